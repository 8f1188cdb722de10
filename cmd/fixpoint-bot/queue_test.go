package main

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/fixpoint/fixpoint/action/github/githubtest"
)

func TestAKilledRunResumesAndDoublesNothing(t *testing.T) {
	onEachDatabase(t, "", func(s *scene) {
		s.start()
		s.settle()
		for i, op := range []githubtest.Op{githubtest.OpPush, githubtest.OpCreateReview, githubtest.OpCreateCheckRun} {
			pull := untidyPull(s.repo, fmt.Sprint("topic", i))
			event := pull.Event("opened")
			if op == githubtest.OpPush {
				event = pull.CommentEvent(githubtest.Maintainer, "/fixpoint fix")
			}
			acknowledged, victim := make(chan struct{}), s.bot
			s.gh.FailNext(op, githubtest.Fault{Drop: true, Apply: true, Then: func() {
				<-acknowledged
				victim.Kill()
			}})
			s.deliver(event)
			close(acknowledged)
			_, _ = victim.Wait() // killed
			s.start()
			s.settle()
			s.await("the stored delivery is answered", func() bool { return strings.Contains(s.bot.Log(), event.Delivery) })
			if op == githubtest.OpPush {
				s.wantFixed(pull)
			} else {
				s.wantReviewed(pull)
			}
		}
	})
}

func TestSIGTERMFinishesTheRunAndKeepsTheRest(t *testing.T) {
	onEachDatabase(t, "", func(s *scene) {
		s.start("--workers", "1", "--drain-timeout", patience.String())
		s.settle()
		pull := untidyPull(s.repo, "topic")
		waiting := s.push("main", "a.toon")
		arrived, release := s.hold(githubtest.Fault{}, is(githubtest.OpCreateReview))
		s.deliver(pull.Event("opened"))
		s.await("the review is on its way", arrived)
		s.deliver(waiting)
		s.terminate()
		s.await("the bot takes no more deliveries", func() bool {
			_, _, err := s.bot.Get("/healthz")
			return err != nil
		})
		release()
		_, err := s.bot.Wait()
		s.must(err)
		s.wantReviewed(pull)
		s.wantRuns(waiting.SHA)

		s.start()
		s.settle()
		s.wantRuns(waiting.SHA, "fixpoint (push): failure a.toon")
	})
}

func TestARunThatOutlastsTheDrainResumes(t *testing.T) {
	s := newScene(t, "")
	s.start("--drain-timeout", "50ms")
	s.settle()
	arrived, release := s.hold(githubtest.DropBefore, is(githubtest.OpFetch))
	pushed := s.push("main", "a.toon")
	s.deliver(pushed)
	s.await("the fetch hangs", arrived)
	s.terminate()
	_, err := s.bot.Wait()
	s.must(err)
	release()
	s.start()
	s.settle()
	s.wantRuns(pushed.SHA, "fixpoint (push): failure a.toon")
}

func TestAFailedRunIsRetriedWithANewToken(t *testing.T) {
	s := running(t, "")
	pull := untidyPull(s.repo, "topic")
	s.gh.ExpireTokens()
	s.gh.FailNext(githubtest.OpFetch, githubtest.FailBefore)
	s.gh.FailNext(githubtest.OpCreateReview, githubtest.FailAfter)
	s.settle(pull.Event("opened"))
	s.wantReviewed(pull)
	if s.metric(`fixpoint_jobs_total{kind="pull",outcome="retried"}`) == 0 {
		t.Error("no retry was counted")
	}
}

func TestARateLimitPausesTheWholeInstallation(t *testing.T) {
	s := running(t, "")
	first, second := untidyPull(s.repo, "first"), untidyPull(s.repo, "second")
	later := second.Event("opened")
	const pause = 2 * time.Second
	calls := make(chan time.Time, 1000)
	s.gh.Intercept(func(githubtest.Call) githubtest.Fault {
		if calls <- time.Now(); len(calls) == 1 {
			return githubtest.SecondaryLimit(http.StatusForbidden, pause)
		}
		return githubtest.Fault{}
	})
	s.deliver(first.Event("opened"))
	s.await("the limit is met", func() bool { return s.metric(`fixpoint_jobs_total{kind="pull",outcome="rate-limited"}`) == 1 })
	s.settle(later)
	s.wantReviewed(first)
	s.wantReviewed(second)
	if limited, next := <-calls, <-calls; next.Sub(limited) < pause {
		t.Errorf("the next call came after %v", next.Sub(limited))
	}
}

func TestWhatGitHubKeepsRefusingIsAbandonedAndCanBeDeliveredAgain(t *testing.T) {
	s := running(t, "")
	pushed := s.push("main", "a.toon")
	allow := s.gh.Intercept(func(call githubtest.Call) githubtest.Fault {
		if call.Op == githubtest.OpCreateCheckRun {
			return githubtest.Forbidden
		}
		return githubtest.Fault{}
	})
	s.settle(pushed)
	s.wantMetric(`fixpoint_jobs_total{kind="push",outcome="abandoned"}`, 1)
	allow()
	s.settle(pushed)
	s.wantRuns(pushed.SHA, "fixpoint (push): failure a.toon")
}

func TestAStuckRepositoryDoesNotStarveTheOthers(t *testing.T) {
	s := newScene(t, "")
	s.start("--workers", "4")
	s.settle()
	stuck := s.gh.CreateRepo("acme/stuck", files{"a.toon": untidy})
	s.installation.Add(stuck)
	arrived, _ := s.hold(githubtest.DropBefore, func(call githubtest.Call) bool { return strings.Contains(call.Path, "acme/stuck") })
	flood := stuck.PushEvent("main")
	for i := range 150 { // more than may wait in the repository's line
		event := flood
		event.Payload = []byte(strings.ReplaceAll(string(flood.Payload), "refs/heads/main", fmt.Sprint("refs/heads/b", i)))
		s.deliver(event)
	}
	s.await("the repository hangs", arrived)
	pull := untidyPull(s.repo, "topic")
	s.deliver(pull.Event("opened"))
	s.await("the other repository is served", func() bool { return s.metric("fixpoint_queue_depth") == 150 })
	s.wantReviewed(pull)
}

func TestARunThatKeepsKillingTheProcessIsHeldBack(t *testing.T) {
	s := running(t, "")
	arrived, release := s.hold(githubtest.DropBefore, is(githubtest.OpFetch))
	deadly := s.push("deadly", "a.toon")
	s.deliver(deadly)
	s.await("the run has begun", arrived)
	s.bot.Kill()
	release()
	s.sql(`UPDATE fixpoint_request SET starts = starts * 20`)
	s.start()
	pull := untidyPull(s.repo, "topic")
	s.deliver(pull.Event("opened"))
	s.await("all else is done", func() bool {
		return s.metric("fixpoint_queue_depth") == 1 && strings.Contains(s.bot.Log(), "held back")
	})
	s.wantReviewed(pull)
	s.wantRuns(deadly.SHA)
}
