package e2e

import (
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/fixpoint/fixpoint/action/github/githubtest"
	"github.com/fixpoint/fixpoint/gitops/gittest"
)

// bothWays runs a test with commits pushed by git, and made through the API.
func bothWays(t *testing.T, test func(t *testing.T, sign string)) {
	t.Parallel()
	for _, sign := range []string{"sign=false", "sign=true"} {
		parallel(t, sign, func(t *testing.T) { test(t, sign) })
	}
}

func TestFixIsOneCommitOfTheFixableFilesAndTheRestIsReviewed(t *testing.T) {
	bothWays(t, func(t *testing.T, sign string) {
		s := newSceneWith(t, githubtest.Options{Quirks: githubtest.Quirks{ClockedCommits: true}}, files{"old.toon": untidy})
		head := s.repo.CommitWith(githubtest.Commit{
			Branch: "topic", Modes: map[string]string{"run.toon": "100755", "link.toon": "120000"},
			Files: files{"a.toon": untidy, "run.toon": untidy, "link.toon": "a:  1", "held.toon": held, "invalid.toon": invalid},
		})
		s.pull = s.repo.OpenPull("topic", "main")
		s.onPull()
		old := s.pull.Event("opened")

		got := s.on(old, "mode=fix", sign, "commit-message=Tidy up").is("findings")
		fix := s.repo.Log("topic")[0]
		equal(t, fix.Parents, []string{head})
		equal(t, fix.Signed, sign == "sign=true")
		equal(t, strings.TrimSpace(fix.Message), "Tidy up\n\nFixpoint: "+fix.Tree)
		equal(t, []string{got.outputs["commit"], got.outputs["fixed-files"]}, []string{fix.SHA, "2"})
		equal(t, s.repo.Git("diff", "--name-only", "--summary", head, fix.SHA), "a.toon\nrun.toon")
		contains(t, s.repo.Git("ls-tree", "topic", "run.toon"), "100755")
		s.repo.Git("fsck", "--strict")
		for _, comment := range s.pull.ReviewComments() {
			contains(t, "held.toon invalid.toon", comment.Path)
		}
		equal(t, only(t, s.repo.CheckRuns(fix.SHA)).Conclusion, "failure")

		for _, event := range []githubtest.Event{old, s.pull.Event("synchronize")} {
			equal(t, s.on(event, "mode=fix", sign).is("findings").outputs["commit"], "")
			s.wrote()
		}
	})
}

func TestActionAndCommandLineMakeTheSameCommit(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": untidy, "b/c.aeon": "b = 1\na = 2\n"})
	clone := gittest.New(t)
	clone.Git("fetch", "--quiet", "--update-head-ok", s.repo.Git("rev-parse", "--absolute-git-dir"), "main:main", "topic:topic")
	s.exec(clone.Dir, []string{"TZ=Asia/Tokyo"}, "fix", "--range", "main...topic", "--commit").exits(0)
	equal(t, s.onPull("mode=fix").is("fixed").outputs["commit"], clone.Git("rev-parse", "topic"))
}

func TestUsersCloneIsNeverAltered(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": untidy})
	s.workspace = s.pull.Checkout()
	state := func() map[string]string {
		found := map[string]string{}
		must(t, filepath.WalkDir(s.workspace, func(name string, _ fs.DirEntry, err error) error {
			info, statErr := os.Stat(name)
			must(t, statErr)
			content, _ := os.ReadFile(name) // a directory has none
			found[name] = info.Mode().String() + info.ModTime().String() + string(content)
			return err
		}))
		return found
	}
	before := state()
	s.onPull().is("findings")
	s.on(s.repo.DispatchEvent("topic", nil), "mode=normalize").is("fixed")
	s.onPull("mode=fix").is("fixed")
	equal(t, state(), before)
}

func TestRefusedFixFallsBackToReviewWithTheReason(t *testing.T) {
	bothWays(t, func(t *testing.T, sign string) {
		for reason, refuse := range map[string]func(*scene){
			"not protected": func(s *scene) { s.repo.Protect("topic") },
			"contents: write": func(s *scene) {
				s.permit(githubtest.Permissions{Contents: githubtest.Read, PullRequests: githubtest.Write})
			},
		} {
			s := newScene(t, nil).open(files{"a.toon": untidy})
			refuse(s)
			head := s.pull.Head()
			s.onPull("mode=fix", sign).is("findings").annotates("a.toon:1").notices("No fix was pushed", reason)
			equal(t, s.pull.Head(), head)
			s.commentsAt("a.toon:1")
			contains(t, only(t, s.pull.Comments()).Body, reason)
			before := s.gh.Snapshot()
			s.onPull("mode=fix", sign).is("findings")
			equal(t, s.gh.Snapshot(), before)
		}
	})
}

func TestForkNeverCausesAWriteToARef(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil)
	s.repo.Commit("topic", files{"ours.toon": untidy}) // named like the fork's
	s.openFromFork(files{"a.toon": untidy})
	s.on(s.pull.TargetEvent("opened"), "mode=fix").is("findings").notices("fork")
	s.wrote(githubtest.OpCreateReview, githubtest.OpCreateComment)
	for _, event := range []githubtest.Event{s.pull.Event("opened"), s.pull.WorkflowRunEvent(), s.pull.CommentEvent("mona", "/fix")} {
		s.on(event, "mode=fix", "sign=true").is("findings").notices("fork")
		s.wrote()
	}
}

func TestRewoundCommitIsNotRevived(t *testing.T) {
	bothWays(t, func(t *testing.T, sign string) {
		s := newScene(t, nil).open(files{"a.toon": tidy})
		kept := s.pull.Head()
		s.repo.Commit("topic", files{"secret.toon": untidy})
		rewind := map[string]githubtest.Op{"sign=false": githubtest.OpPush, "sign=true": githubtest.OpUpdateRefs}[sign]
		s.gh.Before(rewind, func() { s.repo.ForcePush("topic", kept) })
		s.onPull("mode=fix", sign).is("clean")
		equal(t, s.repo.Head("topic"), kept)
	})
}

func TestDeletedBranchIsNotRevived(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": untidy})
	s.gh.Before(githubtest.OpPush, func() { s.repo.DeleteBranch("topic") })
	s.onPull("mode=fix").is("findings").notices("no longer exists")
	equal(t, s.repo.Head("topic"), "")
}

func TestClosedPullRequestIsOnlyChecked(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": untidy})
	old := s.pull.Event("opened")
	s.pull.Merge()
	for _, event := range []githubtest.Event{old, s.pull.Event("closed")} {
		s.on(event, "mode=fix").is("findings").annotates("a.toon:1").notices("closed")
		s.wrote()
	}
}

func TestBranchThatKeepsMovingIsGivenUp(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": untidy})
	s.gh.Intercept(func(call githubtest.Call) githubtest.Fault {
		if call.Op == githubtest.OpPush {
			s.repo.Commit("topic", files{"notes.md": call.String()})
		}
		return githubtest.Fault{}
	})
	s.onPull("mode=fix").is("findings").notices("kept moving")
	equal(t, []int{len(s.gh.Calls(githubtest.OpPush)), len(s.repo.Log("main..topic"))}, []int{4, 5})
	equal(t, s.repo.File("topic", "a.toon"), untidy)
}

func TestPushThatKeepsFailingIsAnError(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": untidy})
	s.fail(githubtest.FailBefore, githubtest.OpPush)
	s.onPull("mode=fix").fails("the push failed", "503").annotates("a.toon:1")
}

func TestNoFightWithAnotherBot(t *testing.T) {
	bothWays(t, func(t *testing.T, sign string) {
		s := newScene(t, nil).open(files{"a.toon": untidy})
		s.onPull("mode=fix", sign).is("fixed")
		theirs := s.repo.CommitWith(githubtest.Commit{Branch: "topic", Author: "prettier[bot]", Files: files{"a.toon": untidy}})
		s.onPush("topic", "mode=fix", sign).is("findings").notices("`a.toon` was undone")
		s.onPull("mode=fix", sign).is("findings")
		equal(t, s.repo.Head("topic"), theirs)
		contains(t, only(t, s.pull.Comments()).Body, "was undone")
	})
}

func TestBotThatAnswersEveryFixDifferentlyIsLeftAlone(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": untidy})
	for round := range 3 {
		s.onPull("mode=fix").is("fixed")
		s.repo.CommitWith(githubtest.Commit{Branch: "topic", Author: "stamp[bot]", Files: files{"a.toon": toon(round+1, 1)}})
	}
	s.onPull("mode=fix").is("findings").notices("another bot")
	s.repo.Commit("topic", files{"b.toon": tidy})
	s.onPull("mode=fix").is("fixed")
}

func TestPersonMayUndoAFixOnceByAccident(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": untidy})
	for range 2 {
		s.onPull("mode=fix").is("fixed")
		s.repo.Commit("topic", files{"a.toon": untidy})
	}
	s.onPull("mode=fix").is("findings").notices("was undone")
}

func TestDependabotKeepsRebasing(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil)
	s.repo.CommitWith(githubtest.Commit{Branch: "bump", Author: "dependabot[bot]", Files: files{"a.toon": untidy}})
	s.onPush("bump", "mode=fix").is("fixed")
	contains(t, s.repo.Log("bump")[0].Message, "[dependabot skip]")

	s.repo.Commit("bump", files{"b.toon": untidy})
	s.pull = s.repo.OpenPullWith(githubtest.NewPull{Head: "bump", Author: "dependabot[bot]"})
	s.onPull("mode=fix").is("fixed")
	contains(t, s.repo.Log("bump")[0].Message, "[dependabot skip]")
}

func TestBranchThatRequiresSignaturesTakesOnlyASignedFix(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": untidy})
	s.repo.RequireSignatures("topic")
	s.onPull("mode=fix").is("findings").notices("signature")
	s.onPull("mode=fix", "sign=true").is("fixed")
	equal(t, len(s.pull.ReviewComments())+len(s.pull.Comments()), 0)
}

func TestUnsignedCommitMovesNoRef(t *testing.T) {
	t.Parallel()
	s := newSceneWith(t, githubtest.Options{Quirks: githubtest.Quirks{UnsignedCommits: true}}, nil).open(files{"a.toon": untidy})
	head := s.pull.Head()
	s.onPull("mode=fix", "sign=true").is("findings").notices("unsigned")
	equal(t, s.repo.Head("topic"), head)
}

func TestOnlyTheWorkflowsOwnInputCommitsToTheDefaultBranch(t *testing.T) {
	t.Parallel()
	s := newScene(t, files{".fixpoint.yml": "mode: fix\n"})
	s.repo.Commit("topic", files{"a.toon": untidy})
	s.onPush("topic").is("fixed")
	s.repo.Commit("main", files{"a.toon": untidy})
	s.onPush("main").is("findings").notices("default branch")
	s.wrote()
	s.onPush("main", "mode=fix").is("fixed")
	equal(t, s.repo.File("main", "a.toon"), tidy)
}

func TestPushOfTheFixDoesNotReplaceItsWiderVerdict(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil)
	s.repo.Commit("topic", files{"a.toon": untidy, "b.toon": invalid})
	s.onPush("topic", "mode=fix").is("findings")
	s.onPush("topic", "mode=fix").is("clean")
	equal(t, only(t, s.repo.CheckRuns("")).Conclusion, "failure")
}

func TestReviewAfterAFixWaitsForGitHubToShowIt(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": untidy, "b.toon": invalid})
	checked := s.pull.Head()
	api, err := url.Parse(s.gh.Endpoints().API)
	must(t, err)
	var reads atomic.Int32
	proxy := httputil.NewSingleHostReverseProxy(api)
	proxy.ModifyResponse = func(reply *http.Response) error {
		if !strings.HasSuffix(reply.Request.URL.Path, "/pulls/1") || reads.Add(1) > 3 {
			return nil
		}
		body, err := io.ReadAll(reply.Body)
		reply.Body = io.NopCloser(strings.NewReader(replace(string(body), s.pull.Head(), checked)))
		return err
	}
	lagging := httptest.NewServer(proxy)
	defer lagging.Close()
	s.step(append(s.pull.Event("opened").RunnerEnv(), "GITHUB_API_URL="+lagging.URL), "mode=fix").is("findings")
	equal(t, reads.Load(), 4)
	equal(t, only(t, s.pull.Reviews()).Commit, s.repo.Log("topic")[0].SHA)
}

func TestFixNeedsOnlyContentsWrite(t *testing.T) {
	t.Parallel()
	s := newScene(t, nil).open(files{"a.toon": untidy})
	s.permit(githubtest.Permissions{Contents: githubtest.Write})
	s.onPull("mode=fix").is("fixed").notices("`checks: write`")
}
