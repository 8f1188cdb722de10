package e2e

import (
	"testing"

	"github.com/fixpoint/fixpoint/action/github/githubtest"
)

func TestPushChecksWhatItChanged(t *testing.T) {
	t.Parallel()
	s := newScene(t, files{"old.toon": untidy})
	s.onPush("main").is("findings").annotates("old.toon:1") // the first commit

	s.repo.Commit("topic", files{"a.toon": untidy})
	s.repo.Commit("topic", files{"b.toon": untidy})
	s.onPush("topic").is("findings").annotates("b.toon:1")

	s.repo.CommitWith(githubtest.Commit{Branch: "pages", Orphan: true, Files: files{"c.toon": untidy}})
	s.onPush("pages").is("findings").annotates("c.toon:1")

	s.repo.DeleteBranch("topic")
	s.onPush("topic", "mode=fix").is("clean").notices("was deleted")
	equal(t, len(s.gh.Calls()), 0)
}

func TestForcedPushIsComparedWithTheDefaultBranch(t *testing.T) {
	t.Parallel()
	for name, gone := range map[string]bool{"the old tip is served": false, "it is gone": true} {
		parallel(t, name, func(t *testing.T) {
			s := newSceneWith(t, githubtest.Options{Quirks: githubtest.Quirks{RefuseUnreachableFetch: gone}}, files{"old.toon": untidy})
			s.repo.Commit("topic", files{"a.toon": untidy})
			s.repo.Commit("topic", files{"b.toon": tidy})
			s.repo.Amend("topic", files{"c.toon": untidy})
			s.onPush("topic").is("findings").annotates("a.toon:1", "c.toon:1")

			s.repo.Commit("main", files{"d.toon": tidy})
			s.repo.Amend("main", files{"d.toon": untidy})
			want := map[bool][]string{false: {"d.toon:1"}, true: {"d.toon:1", "old.toon:1"}}[gone]
			s.onPush("main").is("findings").annotates(want...)
		})
	}
}

func TestPushThatOnlyReportsKeepsToItsOwnCommit(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil)
	s.repo.Commit("topic", files{"a.toon": untidy})
	old := s.repo.PushEvent("topic")
	later := s.repo.Commit("topic", files{"a.toon": tidy, "b.toon": untidy})
	for _, mode := range []string{"", "check", "review"} {
		s.on(old, "mode="+mode).is("findings").annotates("a.toon:1")
	}
	s.on(old, "mode=fix").is("fixed")
	equal(t, s.repo.Log("topic")[0].Parents, []string{later})
}

func TestTagIsPeeledAndNeverCommittedTo(t *testing.T) {
	t.Parallel()
	s := newScene(t, files{"old.toon": untidy})
	s.repo.Commit("topic", files{"a.toon": untidy})
	s.repo.Tag("v1", "topic")
	s.onPush("refs/tags/v1", "mode=fix").is("findings").annotates("a.toon:1").notices("not a branch")
	s.wrote()
	s.onPush("refs/tags/v1", "mode=normalize").is("clean").notices("not a branch")
}

func TestDispatchAndScheduleCheckEveryFile(t *testing.T) {
	t.Parallel()
	s := newScene(t, files{"old.toon": untidy})
	s.repo.Commit("topic", files{"a.toon": untidy})
	s.on(s.repo.DispatchEvent("topic", nil)).is("findings").annotates("a.toon:1", "old.toon:1")
	s.wrote()
	s.onSchedule("mode=check").is("findings").annotates("old.toon:1")
	s.wrote()
	equal(t, s.on(s.repo.DispatchEvent("topic", nil), "mode=fix").is("fixed").outputs["fixed-files"], "2")
}

func TestEventsWithTheRepositorysTokenReviewAFork(t *testing.T) {
	t.Parallel()
	for name, event := range map[string]func(*githubtest.Pull) githubtest.Event{
		"pull_request_target": func(p *githubtest.Pull) githubtest.Event { return p.TargetEvent("opened") },
		"workflow_run":        (*githubtest.Pull).WorkflowRunEvent,
		"issue_comment":       func(p *githubtest.Pull) githubtest.Event { return p.CommentEvent("mona", "/review") },
	} {
		parallel(t, name, func(t *testing.T) {
			s := newScene(t, files{"old.toon": untidy})
			s.openFromFork(files{"a.toon": untidy})
			s.workspace = s.repo.Checkout("main")
			equal(t, s.on(event(s.pull)).is("findings").annotates("a.toon:1").outputs["pull-request"], "1")
			s.commentsAt("a.toon:1")
		})
	}
}

func TestEventsThatAskForNothing(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": untidy})
	s.on(s.pull.CommentEvent(githubtest.Outsider, "/fix"), "mode=fix").is("clean").notices("may not write")
	s.wrote()
	s.on(withField(t, s.pull.CommentEvent("mona", "/fix"), "issue", `{"number": 9}`), "mode=fix").is("clean").notices("not on a pull request")
	old := s.pull.WorkflowRunEvent()
	s.repo.Commit("topic", files{"b.toon": untidy})
	s.on(old).is("clean").notices("No open pull request")
}

func TestPullRequestFromADeletedForkIsStillChecked(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil)
	s.openFromFork(files{"a.toon": untidy}).Delete()
	s.on(s.pull.TargetEvent("edited"), "mode=fix").is("findings").annotates("a.toon:1").notices("fork")
}

func TestEnterpriseServer(t *testing.T) {
	t.Parallel()
	s := newSceneWith(t, githubtest.Options{Enterprise: true}, files{"old.toon": untidy}).open(files{"a.toon": untidy})
	s.onPull().is("findings")
	s.commentsAt("a.toon:1")
	s.onPull("mode=fix", "sign=true").is("fixed")
	s.commentsAt()
	equal(t, s.onSchedule().is("fixed").outputs["pull-request"], "2")
}

func TestFilePastGitHubsListOf3000IsFoundAndFixed(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(manyFiles(3001))
	s.onPull().is("findings").annotates("z.toon:1").prints("Checked 3001 files")
	contains(t, only(t, s.pull.Comments()).Body, "`z.toon:1`")
	s.onPull("mode=fix").is("fixed")
	equal(t, len(s.pull.Comments()), 0)
}
