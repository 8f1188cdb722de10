package githubtest

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	rest "github.com/google/go-github/v60/github"
)

// parsed returns an event as go-github reads it from a signed webhook.
func parsed[T any](s *scene, e Event) *T {
	s.Helper()
	req := e.Webhook("http://127.0.0.1/webhook", "secret")
	payload, err := rest.ValidatePayload(req, []byte("secret"))
	s.gh.must(err)
	event, err := rest.ParseWebHook(rest.WebHookType(req), payload)
	s.gh.must(err)
	s.is(strings.Contains(string(payload), "https://api.github.com"), false)
	s.usesGitHubsKeys(e)
	return event.(*T)
}

// usesGitHubsKeys guards against a misspelt key, which would leave the
// example's value in force.
func (s *scene) usesGitHubsKeys(e Event) {
	s.Helper()
	examples, err := loadExamples()
	s.gh.must(err)
	known := []string{"issue.pull_request"} // no example is about a pull request
	for _, example := range examples[e.Name] {
		known = append(known, s.keysOf(example)...)
	}
	for _, key := range s.keysOf(e.Payload) {
		if shared, _, _ := strings.Cut(key, "."); len(examples) > 0 && !slices.Contains(known, key) &&
			!slices.Contains([]string{"installation", "repository", "inputs"}, shared) {
			s.Errorf("no example of %s has %s", e.Name, key)
		}
	}
}

// keysOf goes two levels deep.
func (s *scene) keysOf(payload []byte) (keys []string) {
	var top map[string]any
	s.gh.must(json.Unmarshal(payload, &top))
	for key, value := range top {
		keys = append(keys, key)
		inner, _ := value.(map[string]any)
		for below := range inner {
			keys = append(keys, key+"."+below)
		}
	}
	return keys
}

func TestPullRequestEvents(t *testing.T) {
	s := newScene(t, Options{})
	before, after := s.pull.Head(), s.repo.Commit("topic", Files{"g": ""})
	event := s.pull.Event("synchronize")
	got := parsed[rest.PullRequestEvent](s, event)
	s.is([]any{got.GetAction(), got.GetNumber(), got.GetBefore(), got.PullRequest.Head.GetSHA(), got.PullRequest.Head.Repo.GetFullName(), got.Installation},
		[]any{"synchronize", 1, before, after, "acme/widgets", nil})
	s.is(s.repo.Log(event.SHA)[0].Parents, []string{s.repo.Head("main"), after})

	env := event.RunnerEnv()
	s.contains(strings.Join(env, " "), "GITHUB_REF=refs/pull/1/merge ", "GITHUB_REF_NAME=1/merge ", "GITHUB_HEAD_REF=topic ", "GITHUB_API_URL=http://127.0.0.1:")
	for _, entry := range env {
		if path, found := strings.CutPrefix(entry, "GITHUB_EVENT_PATH="); found {
			written, err := os.ReadFile(path)
			s.gh.must(err)
			s.is(written, event.Payload)
		}
	}

	target := s.pull.TargetEvent("opened")
	s.is([]any{parsed[rest.PullRequestTargetEvent](s, target).GetAction(), target.SHA}, []any{"opened", s.repo.Head("main")})
	group := parsed[rest.MergeGroupEvent](s, s.pull.MergeGroupEvent()).MergeGroup
	s.is([]string{group.GetBaseSHA(), group.GetHeadSHA()}, []string{s.repo.Head("main"), s.repo.resolve(group.GetHeadRef())})
	comment := parsed[rest.IssueCommentEvent](s, s.pull.CommentEvent(Outsider, "/fixpoint fix"))
	s.is([]any{comment.Issue.IsPullRequest(), comment.Comment.User.GetLogin(), comment.Comment.GetID()}, []any{true, Outsider, s.pull.Comments()[0].ID})

	s.is(len(parsed[rest.WorkflowRunEvent](s, s.pull.WorkflowRunEvent()).WorkflowRun.PullRequests), 1)
	fork := s.repo.Fork(Outsider)
	theirs := fork.Commit("theirs", Files{"h": ""})
	run := parsed[rest.WorkflowRunEvent](s, s.repo.OpenPullWith(NewPull{From: fork, Head: "theirs"}).WorkflowRunEvent()).WorkflowRun
	s.is([]any{run.HeadRepository.GetFullName(), run.GetHeadSHA(), len(run.PullRequests)}, []any{"stranger/widgets", theirs, 0})
}

func TestPushEvents(t *testing.T) {
	s := newScene(t, Options{})
	push := func(ref string) []any {
		e := parsed[rest.PushEvent](s, s.repo.PushEvent(ref))
		return []any{e.GetBefore(), e.GetAfter(), e.GetCreated(), e.GetForced(), e.GetDeleted(), e.HeadCommit.GetID()}
	}
	first := s.pull.Head()
	s.is(push("topic"), []any{zeros, first, true, false, false, first})
	second := s.repo.Amend("topic", Files{"g": ""})
	s.is(push("topic"), []any{first, second, false, true, false, second})
	tag := s.repo.Tag("v1", "topic")
	s.is(push("refs/tags/v1"), []any{zeros, tag, true, false, false, second})
	s.is(parsed[rest.WorkflowDispatchEvent](s, s.repo.DispatchEvent("topic", nil)).GetRef(), "refs/heads/topic")
	s.repo.DeleteBranch("topic")
	s.is(push("topic"), []any{second, zeros, false, false, true, ""})
	s.is(s.repo.ScheduleEvent().SHA, s.repo.Head("main"))
}

func TestAppEvents(t *testing.T) {
	s := newScene(t, Options{})
	app := s.gh.CreateApp("tidy", ReadWrite)
	in := app.Install(s.repo)
	s.token = in.Token()
	s.contains(s.post("/check-runs", `{"name": "n", "external_id": "ours", "conclusion": "failure", "head_sha": "`+s.pull.Head()+`"}`), "HTTP 201")
	run := s.repo.CheckRuns("")[0]

	button := parsed[rest.CheckRunEvent](s, s.repo.ButtonEvent(run, "fix", Maintainer))
	s.is([]any{button.RequestedAction.Identifier, button.CheckRun.GetExternalID(), button.CheckRun.App.GetID(), button.Installation.GetID(), button.Sender.GetLogin()},
		[]any{"fix", "ours", app.ID, in.ID, Maintainer})
	s.is(parsed[rest.CheckRunEvent](s, s.repo.RerunEvent(run, Maintainer)).CheckRun.PullRequests[0].GetNumber(), 1)
	s.is(parsed[rest.CheckSuiteEvent](s, s.repo.RerunAllEvent(run, Maintainer)).CheckSuite.GetHeadBranch(), "topic")

	s.is(parsed[rest.InstallationEvent](s, in.CreatedEvent()).Repositories[0].GetID(), s.repo.ID())
	other := s.gh.CreateRepo("acme/other", nil)
	s.is(parsed[rest.InstallationRepositoriesEvent](s, in.Add(other)).RepositoriesAdded[0].GetFullName(), "acme/other")
	s.is(parsed[rest.InstallationRepositoriesEvent](s, in.Remove(other)).RepositoriesRemoved[0].GetFullName(), "acme/other")
	s.is(parsed[rest.InstallationEvent](s, in.Uninstall()).GetAction(), "deleted")
}
