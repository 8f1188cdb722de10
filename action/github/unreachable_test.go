package github_test

import (
	"errors"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/fixpoint/fixpoint/action/github"
)

// ofClosedServer returns a client whose connections are refused. Its test must
// not be parallel: a process that another test is starting holds the port open.
func ofClosedServer(pause func(time.Duration)) *github.Client {
	server := httptest.NewServer(nil)
	server.Close()
	return clientOf(server, time.Minute, pause)
}

func TestOnlyTheFirstCallWaitsForAServerThatIsNotThere(t *testing.T) {
	pauses := 0
	client := ofClosedServer(func(time.Duration) { pauses++ })
	mentions(t, call(client.Repository(t.Context())).err, "tried 5 times")
	mentions(t, call(client.PullRequest(t.Context(), 1)).err, "refused")
	equal(t, pauses, 4)
}

func TestWriteThatNeverLeftIsNotUncertain(t *testing.T) {
	err := ofClosedServer(func(time.Duration) {}).CreateIssueComment(t.Context(), 1, "x")
	mentions(t, err, "tried 5 times")
	equal(t, errors.Is(err, github.ErrUncertain), false)
}
