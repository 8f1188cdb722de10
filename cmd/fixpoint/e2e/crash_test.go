package e2e

import (
	"fmt"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/fixpoint/fixpoint/action/github/githubtest"
)

// A story sets a scene in which one run has every kind of write to make.
type story func(t *testing.T) (s *scene, event githubtest.Event, inputs []string)

func pullRequestStory(inputs ...string) story {
	return func(t *testing.T) (*scene, githubtest.Event, []string) {
		s := newScene(t, files{".fixpoint.yml": "max-comments: 2\n"}).open(files{"a.toon": toon(9, 1, 3, 5)})
		s.onPull()
		s.pull.Reply(s.pull.ReviewComments()[0].ID, "mona", "Done")
		s.repo.Commit("topic", files{"a.toon": toon(9, 5, 7), "b.toon": invalid})
		return s, s.pull.Event("synchronize"), inputs
	}
}

// normalizeStory proposes a.toon first if there is a later change to the base.
func normalizeStory(later files) story {
	return func(t *testing.T) (*scene, githubtest.Event, []string) {
		s := newScene(t, files{"a.toon": untidy})
		if later != nil {
			s.onSchedule()
			s.repo.Commit("main", later)
		}
		return s, s.repo.ScheduleEvent(), nil
	}
}

// A mishap befalls one call of a run.
type mishap struct {
	name  string
	fault githubtest.Fault
	kill  bool
}

var mishaps = []mishap{
	{"killed after", githubtest.DropAfter, true},
	{"502 after", githubtest.FailAfter, false},
	{"dropped after", githubtest.DropAfter, false},
	{"503 before", githubtest.FailBefore, false},
	{"dropped before", githubtest.DropBefore, false},
	{"killed before", githubtest.DropBefore, true},
}

// Every call meets one mishap, chosen by the seed, and after every write the
// run is also killed. With FIXPOINT_EXHAUSTIVE set, every call meets them all.
func TestRunCutShortAtAnyCallEndsAsAnUndisturbedOne(t *testing.T) {
	t.Parallel()
	for name, tell := range map[string]story{
		"review":              pullRequestStory(),
		"fix":                 pullRequestStory("mode=fix"),
		"signed fix":          pullRequestStory("mode=fix", "sign=true"),
		"normalize":           normalizeStory(nil),
		"normalize again":     normalizeStory(files{"b.toon": untidy}),
		"normalize no longer": normalizeStory(files{"a.toon": tidy}),
	} {
		parallel(t, name, func(t *testing.T) {
			s, event, inputs := tell(t)
			start := s.gh.Snapshot()
			exit := s.on(event, inputs...).exit
			calls, want := s.gh.Calls(), s.gh.Snapshot()
			if exit > 1 || want == start {
				t.Fatalf("the undisturbed run exited with %d after %v", exit, calls)
			}
			random := rand.New(rand.NewPCG(1, uint64(len(name))))
			for _, call := range calls {
				chosen := 1 + random.IntN(len(mishaps)-1)
				for i, m := range mishaps {
					if i == chosen || i == 0 && call.Write || os.Getenv("FIXPOINT_EXHAUSTIVE") != "" {
						parallel(t, fmt.Sprint(call.Seq, " ", call.Op, " ", m.name), func(t *testing.T) { m.befall(t, tell, call.Seq, exit, want) })
					}
				}
			}
		})
	}
}

func (m mishap) befall(t *testing.T, tell story, seq, exit int, want string) {
	s, event, inputs := tell(t)
	fault := m.fault
	if m.kill {
		fault.Then = s.killNow
	}
	s.gh.FailCall(seq, fault)
	if first := s.on(event, inputs...); m.kill {
		first.exits(killed)
		s.on(event, inputs...).exits(exit)
	} else {
		first.exits(exit) // one passing failure must not even need a second run
	}
	if got := s.gh.Snapshot(); got != want {
		t.Fatalf("after %v there is\n%s\nwant\n%s", s.gh.Calls(), got, want)
	}
}
