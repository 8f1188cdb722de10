package github_test

import (
	"testing"

	"github.com/fixpoint/fixpoint/action/github/githubtest"
)

func TestOnlyTheFirstCallWaitsForAServerThatIsNotThere(t *testing.T) {
	s := newScene(t, githubtest.Options{})
	s.gh.Close()
	mentions(t, call(s.Repository(t.Context())).err, "tried 5 times")
	mentions(t, call(s.PullRequest(t.Context(), 1)).err, "refused")
	equal(t, len(s.pauses), 4)
}
