package e2e

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fixpoint/fixpoint/action/github/githubtest"
)

type files = githubtest.Files

// One line of TOON in each state.
const (
	tidy    = "a: 1\n"
	untidy  = "a:  1\n"
	invalid = "a[3]: 1,2\n"
	held    = "a:  0e1\n" // a string in some editions, and zero in others
)

const aeonHeader = "aeon:header = {\n  encoding = \"utf-8\"\n  mode = \"transport\"\n  profile = \"core\"\n  version = \"1.0\"\n}\n"

// toon returns count canonical lines, but for one fault on each of the bad ones.
func toon(count int, bad ...int) string {
	var text strings.Builder
	for line := 1; line <= count; line++ {
		gap := " "
		if slices.Contains(bad, line) {
			gap = "  "
		}
		fmt.Fprintf(&text, "key%d:%s%d\n", line, gap, line)
	}
	return text.String()
}

// commandConfig gives *.txt to the test formatter.
func commandConfig(behaviour string) string {
	return fmt.Sprintf("engines:\n  text: {command: [%q, %s], files: ['**/*.txt']}\n", formatter, behaviour)
}

// A scene is a repository on a fake GitHub, and a runner with its token.
type scene struct {
	runner
	gh   *githubtest.Server
	repo *githubtest.Repo
	pull *githubtest.Pull // the last one opened
}

func newScene(t *testing.T, main files) *scene { return newSceneWith(t, githubtest.Options{}, main) }

func newSceneWith(t *testing.T, options githubtest.Options, main files) *scene {
	if main == nil {
		main = files{"README.md": "Widgets\n"}
	}
	gh := githubtest.NewWith(t, options)
	repo := gh.CreateRepo("acme/widgets", main)
	return &scene{gh: gh, repo: repo, runner: runner{t: t, token: repo.ActionsToken(githubtest.ReadWrite), kill: make(chan struct{})}}
}

// open commits to the branch topic and proposes it.
func (s *scene) open(topic files) *scene {
	s.repo.Commit("topic", topic)
	s.pull = s.repo.OpenPull("topic", "main")
	return s
}

// openFromFork is open from a fork's branch topic.
func (s *scene) openFromFork(topic files) (fork *githubtest.Repo) {
	fork = s.repo.Fork(githubtest.Outsider)
	fork.Commit("topic", topic)
	s.pull = s.repo.OpenPullWith(githubtest.NewPull{From: fork, Head: "topic"})
	return fork
}

func (s *scene) permit(permissions githubtest.Permissions) {
	s.token = s.repo.ActionsToken(permissions)
}

// on runs the Action for an event. The server's calls are then those of this run.
func (s *scene) on(event githubtest.Event, inputs ...string) run {
	s.t.Helper()
	s.gh.ResetCalls()
	return s.step(event.RunnerEnv(), inputs...)
}

// onPull runs the Action for the pull request as it is now.
func (s *scene) onPull(inputs ...string) run {
	s.t.Helper()
	return s.on(s.pull.Event("synchronize"), inputs...)
}

func (s *scene) onPush(ref string, inputs ...string) run {
	s.t.Helper()
	return s.on(s.repo.PushEvent(ref), inputs...)
}

// cli runs a command as from a laptop.
func (s *scene) cli(args ...string) run {
	s.t.Helper()
	s.gh.ResetCalls()
	return s.exec(s.t.TempDir(), append(s.gh.Env(), "GITHUB_TOKEN="+s.token), args...)
}

// wrote checks the writes that the last run asked for, in order.
func (s *scene) wrote(want ...githubtest.Op) {
	s.t.Helper()
	var got []githubtest.Op
	for _, call := range s.gh.Writes() {
		got = append(got, call.Op)
	}
	equal(s.t, got, want)
}

// commentsAt checks where the pull request's threads are, as "path:line" or "path:first-last".
func (s *scene) commentsAt(want ...string) {
	s.t.Helper()
	var got []string
	for _, c := range s.pull.ReviewComments() {
		switch {
		case c.InReplyTo != 0:
		case c.StartLine == c.Line:
			got = append(got, fmt.Sprintf("%s:%d", c.Path, c.Line))
		default:
			got = append(got, fmt.Sprintf("%s:%d-%d", c.Path, c.StartLine, c.Line))
		}
	}
	equal(s.t, got, want)
}

// fail spoils every call of these kinds until mend is called.
func (s *scene) fail(fault githubtest.Fault, ops ...githubtest.Op) (mend func()) {
	return s.gh.Intercept(func(call githubtest.Call) githubtest.Fault {
		if slices.Contains(ops, call.Op) {
			return fault
		}
		return githubtest.Fault{}
	})
}

// withField returns the event with one top-level field of its payload replaced.
func withField(t *testing.T, event githubtest.Event, name, value string) githubtest.Event {
	var payload map[string]json.RawMessage
	must(t, json.Unmarshal(event.Payload, &payload))
	payload[name] = json.RawMessage(value)
	var err error
	event.Payload, err = json.Marshal(payload)
	must(t, err)
	return event
}
