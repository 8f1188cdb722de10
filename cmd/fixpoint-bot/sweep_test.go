package main

import (
	"net/http"
	"strings"
	"testing"

	"github.com/fixpoint/fixpoint/action/bot/bottest"
	"github.com/fixpoint/fixpoint/action/github/githubtest"
)

const weekly = "normalize: {schedule: '0 4 * * 1'}\n"

func TestMissedPullRequestsAreFoundAtStartAndLater(t *testing.T) {
	s := newScene(t, "")
	before := untidyPull(s.repo, "before")
	s.start()
	s.settle()
	s.wantReviewed(before)

	s.bot.Kill()
	s.start("--sweep-interval", "1s")
	const sweeps = `fixpoint_jobs_total{kind="sweep-repository"`
	s.await("the first sweep ends", func() bool { return s.metric(sweeps) > 0 })
	after := untidyPull(s.repo, "after")
	s.await("a sweep finds it", func() bool { return len(s.repo.CheckRuns(after.Head())) > 0 })
	s.wantReviewed(after)

	awaitSweeps := func() {
		done := s.metric(sweeps)
		s.await("two more sweeps end", func() bool { return s.metric(sweeps) >= done+2 })
	}
	awaitSweeps()
	s.gh.ResetCalls()
	awaitSweeps()
	if calls := s.gh.Calls(githubtest.OpListCheckRuns, githubtest.OpGetPull, githubtest.OpFetch); len(calls) > 0 {
		t.Errorf("a sweep with nothing new called %v", calls)
	}
}

func TestAGitHubWithoutListingsIsSweptFromMemory(t *testing.T) {
	for _, missing := range []githubtest.Op{githubtest.OpListInstallations, githubtest.OpListInstalledRepos} {
		t.Run(string(missing), func(t *testing.T) {
			s := newScene(t, "")
			s.gh.Intercept(func(call githubtest.Call) githubtest.Fault {
				if call.Op == missing {
					return githubtest.Fault{Status: http.StatusNotFound}
				}
				return githubtest.Fault{}
			})
			s.start()
			told := untidyPull(s.repo, "told")
			s.settle(told.Event("opened"))
			s.wantReviewed(told)
			s.bot.Kill()

			missed := untidyPull(s.repo, "missed")
			s.start()
			s.settle()
			s.wantReviewed(missed)
			if !strings.Contains(s.bot.Log(), "sweeping only") {
				t.Error("the missing listing was not logged")
			}
		})
	}
}

func TestAMissedScheduleFiresOnce(t *testing.T) {
	onEachDatabase(t, "", func(s *scene) {
		s.start()
		s.settle()
		s.repo.Commit("main", files{".fixpoint.yml": weekly, "a.toon": untidy})
		s.settle(s.repo.PushEvent("main"))
		s.bot.Kill()
		s.sql(`UPDATE fixpoint_repository SET due_at = due_at - 3 * 7 * 24 * 3600`) // down for three weeks

		s.start()
		s.await("the normalization is proposed", func() bool { return len(s.repo.Pulls()) > 0 })
		s.settle()
		s.wantOneNormalization(s.bot)
	})
}

func (s *scene) wantOneNormalization(bots ...*bottest.Bot) {
	s.Helper()
	var runs float64
	for _, bot := range bots {
		count, err := bot.Metric(`fixpoint_jobs_total{kind="normalize"`)
		s.must(err)
		runs += count
	}
	if pulls := s.repo.Pulls(); runs != 1 || len(pulls) != 1 || s.repo.File("fixpoint/normalize/main", "a.toon") != tidy {
		s.Errorf("%v runs made %d pull requests", runs, len(pulls))
	}
}

func TestAScheduleRemovedDuringDowntimeDoesNotFire(t *testing.T) {
	s := running(t, weekly)
	s.bot.Kill()
	s.repo.Commit("main", files{".fixpoint.yml": "mode: review\n", "a.toon": untidy})
	s.sql(`UPDATE fixpoint_repository SET due_at = 1`)
	_, release := s.hold(githubtest.Fault{}, is(githubtest.OpListInstallations)) // or the sweep might notice first
	s.start()
	s.await("the run is skipped", func() bool { return s.metric(`fixpoint_jobs_total{kind="normalize",outcome="skipped"}`) == 1 })
	release()
	if writes := s.gh.Writes(); len(writes) > 0 {
		t.Errorf("the bot wrote %v", writes)
	}
}
