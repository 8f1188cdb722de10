package main

import (
	"testing"

	"github.com/fixpoint/fixpoint/action/github/githubtest"
)

// push adds one untidy file to a branch, and returns the event.
func (s *scene) push(branch, name string) githubtest.Event {
	s.repo.Commit(branch, files{name: untidy})
	return s.repo.PushEvent(branch)
}

func TestEachPushIsJudgedByItsOwnFiles(t *testing.T) {
	s := running(t, "")
	first := s.push("main", "a.toon")
	s.settle(first)
	second := s.push("main", "b.toon")
	s.settle(second)
	const failed = "fixpoint (push): failure "
	run := s.wantRuns(first.SHA, failed+"a.toon")[0]
	s.wantRuns(second.SHA, failed+"b.toon")

	s.repo.Tag("v1", "main")
	s.push("gone", "c.toon")
	created := s.repo.PushEvent("gone")
	s.repo.DeleteBranch("gone")
	s.settleQuietly(first, second, s.repo.PushEvent("refs/tags/v1"), s.repo.PushEvent("gone"), created)

	s.settle(s.repo.RerunEvent(run, githubtest.Maintainer))
	if runs := s.repo.CheckRuns(first.SHA); len(runs) != 2 || runs[1].Conclusion != "failure" {
		t.Errorf("running an older commit's check again gave %v", runs)
	}
	s.wantRuns(second.SHA, failed+"b.toon")
}

func TestABurstOfPushesIsOneRunThatCoversThemAll(t *testing.T) {
	onEachDatabase(t, "", func(s *scene) {
		s.start("--workers", "1")
		s.settle()
		arrived, release := s.hold(githubtest.Fault{}, is(githubtest.OpGetPull))
		s.deliver(untidyPull(s.repo, "busy").Event("opened"))
		s.await("the only worker is busy", arrived)

		a, _, c, d := s.push("main", "a.toon"), s.push("main", "b.toon"), s.push("main", "c.toon"), s.push("main", "d.toon")
		s.deliver(c, d, a, c) // out of order, with a gap and a duplicate
		release()
		s.settle()
		s.wantRuns(d.SHA, "fixpoint (push): failure a.toon b.toon c.toon d.toon")
		s.wantMetric(`fixpoint_jobs_total{kind="push"`, 1)
	})
}

func TestAnOvertakenPushDoesNotNarrowTheVerdict(t *testing.T) {
	s := running(t, "")
	first := s.push("main", "a.toon")
	head := s.repo.Commit("main", files{"b.toon": tidy})
	s.settle(first)
	s.wantRuns(head, "fixpoint (push): failure a.toon")
	s.settleQuietly(s.repo.PushEvent("main"))
}

func TestAPushIsFixedOnce(t *testing.T) {
	s := running(t, "mode: fix\n")
	pushed := s.push("topic", "a.toon")
	s.settle(pushed)
	if log := s.repo.Log("main..topic"); len(log) != 2 || s.repo.File("topic", "a.toon") != tidy {
		t.Fatalf("the branch has %v", log)
	}
	s.wantRuns(s.repo.Head("topic"), "fixpoint (push): success")
	s.settleQuietly(s.repo.PushEvent("topic"), pushed)
}
