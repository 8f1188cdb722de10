package github_test

import (
	"errors"
	"net/http"
	"testing"
	"time"

	"github.com/bradleyfalzon/ghinstallation/v2"

	"github.com/fixpoint/fixpoint/action/github"
	"github.com/fixpoint/fixpoint/action/github/githubtest"
)

func TestAppThroughGhinstallation(t *testing.T) {
	s, ctx := newScene(t, githubtest.Options{PageSize: 1, Enterprise: true}), t.Context()
	endpoints := s.gh.Endpoints()
	registered, archived := s.gh.CreateApp("tidy", githubtest.ReadWrite), s.gh.CreateRepo("acme/old", nil)
	archived.Archive()
	active, suspended := registered.Install(s.repo, archived), registered.Install(s.gh.CreateRepo("other/thing", nil))
	suspended.Suspend()

	signing := call(ghinstallation.NewAppsTransport(github.NewTransport(github.Options{Endpoints: endpoints}), registered.ID, registered.PrivateKeyPEM())).ok(t)
	signing.BaseURL = endpoints.API
	app := github.NewApp(endpoints, signing)
	equal(t, call(app.Installations(ctx)).ok(t), []github.Installation{
		{ID: active.ID, Account: "acme"}, {ID: suspended.ID, Account: "other", Suspended: true},
	})

	s.gh.FailNext(githubtest.OpCreateToken, githubtest.FailAfter)
	options := github.Options{Endpoints: endpoints, Token: ghinstallation.NewFromAppsTransport(signing, active.ID).Token}
	equal(t, call(github.InstallationRepositories(ctx, options)).ok(t), []github.InstalledRepository{
		{ID: s.repo.ID(), Repo: s.repo.Name(), DefaultBranch: "main"},
		{ID: archived.ID(), Repo: archived.Name(), DefaultBranch: "main", Archived: true},
	})
	equal(t, call(s.with(options).Viewer(ctx)).ok(t), "tidy[bot]")

	s.gh.FailNext(githubtest.OpCreateToken, githubtest.PrimaryLimit(http.StatusForbidden, time.Hour))
	options.Token = ghinstallation.NewFromAppsTransport(signing, active.ID).Token
	if err := call(s.with(options).Repository(ctx)).err; !errors.As(err, new(*github.RateLimitError)) {
		t.Fatalf("got %v, want a rate limit", err)
	}
}
