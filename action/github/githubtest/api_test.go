package githubtest

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v4"
)

func TestPagesLinkToEachOther(t *testing.T) {
	s := newScene(t, Options{})
	for i := range 130 {
		s.pull.Comment(Maintainer, fmt.Sprint(i))
	}
	for query, want := range map[string]int{"": 30, "per_page=1000": 100, "per_page=100&page=2": 30, "page=9": 0} {
		s.is(strings.Count(s.send(s.token, "GET", widgets+"/issues/1/comments?"+query, ""), `"body"`), want)
	}
	s.contains(s.send(s.token, "GET", widgets+"/issues/1/comments?page=2", ""),
		`page=3>; rel="next"`, `page=5>; rel="last"`, `page=1>; rel="prev"`, `"body":"30"`)
}

func TestEachTokenHasItsOwnReach(t *testing.T) {
	s := newScene(t, Options{})
	other := s.gh.CreateRepo("acme/other", nil)
	for token, want := range map[string]string{
		"unknown":                     "HTTP 401",
		other.ActionsToken(ReadWrite): "HTTP 404",
		s.gh.PersonToken(Outsider):    "HTTP 404",
		s.repo.ActionsToken(ReadOnly): "HTTP 403",
		s.gh.PersonToken(Maintainer):  "HTTP 201",
	} {
		s.contains(s.send(token, "POST", widgets+"/issues/1/comments", `{"body": "x"}`), want)
	}
	s.contains(s.send(s.repo.ActionsToken(Permissions{Contents: Write}), "GET", widgets+"/pulls/1", ""), "HTTP 403")
	s.contains(s.send(s.token, "GET", "/user", ""), "HTTP 403")
}

func (s *scene) signJWT(app *App, issuer int64, issued, expires time.Duration) string {
	claims := jwt.MapClaims{"iss": issuer, "iat": time.Now().Add(issued).Unix(), "exp": time.Now().Add(expires).Unix()}
	token, err := jwt.NewWithClaims(jwt.SigningMethodRS256, claims).SignedString(app.key)
	s.gh.must(err)
	return token
}

func TestInstallationTokens(t *testing.T) {
	s := newScene(t, Options{})
	app, rival := s.gh.CreateApp("tidy", Permissions{Contents: Read, PullRequests: Write}), s.gh.CreateApp("rival", ReadWrite)
	in := app.Install(s.repo, s.gh.CreateRepo("acme/other", nil))
	path, valid := fmt.Sprintf("/app/installations/%d/access_tokens", in.ID), s.signJWT(app, app.ID, -time.Minute, time.Minute)
	for token, want := range map[string]string{
		s.signJWT(rival, app.ID, -time.Minute, time.Minute):   "HTTP 401",
		s.signJWT(app, app.ID, -time.Hour, -time.Minute):      "HTTP 401",
		s.signJWT(app, app.ID, time.Minute, 2*time.Minute):    "HTTP 401",
		s.signJWT(app, app.ID, -time.Minute, 11*time.Minute):  "too far in the future",
		s.signJWT(rival, rival.ID, -time.Minute, time.Minute): "HTTP 404",
		in.Token(): "HTTP 401",
	} {
		s.contains(s.send(token, "POST", path, ""), want)
	}
	s.contains(s.send(valid, "POST", path, `{"repositories": ["unknown"]}`), "HTTP 422")
	s.contains(s.send(valid, "POST", path, `{"permissions": {"contents": "write"}}`), "HTTP 422")

	issued := s.send(valid, "POST", path, `{"repositories": ["widgets"], "permissions": {"pull_requests": "read"}}`)
	narrow := regexp.MustCompile(`ghs_\w+`).FindString(issued)
	s.contains(s.send(narrow, "GET", widgets+"/pulls/1", ""), "HTTP 200")
	s.contains(s.send(narrow, "POST", widgets+"/issues/1/comments", `{"body": "x"}`), "HTTP 403")
	s.contains(s.send(narrow, "GET", "/repos/acme/other", ""), "HTTP 404")
	in.Remove(s.repo)
	s.contains(s.send(narrow, "GET", widgets, ""), "HTTP 404")
	in.Uninstall()
	s.contains(s.send(narrow, "GET", widgets, ""), "HTTP 401")
}

func TestInstallationTokensExpire(t *testing.T) {
	s := newScene(t, Options{TokenLifetime: -time.Second})
	s.contains(s.send(s.gh.CreateApp("tidy", ReadWrite).Install(s.repo).Token(), "GET", widgets, ""), "HTTP 401")
}

func TestCheckRunLimits(t *testing.T) {
	s := newScene(t, Options{})
	run := func(rest string) string {
		return s.post("/check-runs", `{"name": "n", "conclusion": "success", "head_sha": "`+s.pull.Head()+`", `+rest+`}`)
	}
	annotated := func(annotations string) string {
		return `"output": {"title": "t", "summary": "s", "annotations": [` + annotations + `]}`
	}
	const annotation = `{"path": "f", "annotation_level": "failure", "message": "m", "start_line": 2, "end_line": 3`
	for _, rest := range []string{
		annotated(strings.Repeat(annotation+"},", 50) + annotation + "}"),
		annotated(annotation + `, "start_column": 1}`),
		annotated(annotation + `, "end_line": 1}`),
		annotated(annotation + `, "annotation_level": "error"}`),
		`"output": {"title": "t", "summary": "` + strings.Repeat("é", 40000) + `"}`,
		`"actions": [{"label": "a label that is too long", "description": "d", "identifier": "i"}]`,
		`"conclusion": "fine"`,
		`"head_sha": "` + zeros + `"`,
	} {
		s.contains(run(rest), "HTTP 422")
	}
	for range 2 {
		s.contains(run(annotated(annotation+"}")), "HTTP 201")
	}
	s.contains(s.send(s.token, "GET", widgets+"/commits/topic/check-runs", ""), `"total_count":1`)
}

func TestGitDataTraps(t *testing.T) {
	s := newScene(t, Options{Quirks: Quirks{ClockedCommits: true}})
	tree, blob := s.repo.resolve("topic^{tree}"), s.repo.resolve("topic:f")
	entry := `"tree": [{"path": "f", "mode": "100644", "type": "blob", "sha": %s}]}`
	s.is(strings.Count(s.post("/git/trees", fmt.Sprintf("{"+entry, `"`+blob+`"`)), `"path"`), 1)
	s.contains(s.post("/git/trees", fmt.Sprintf(`{"base_tree": "`+tree+`", `+entry, "null")), `"tree":[{"mode":"100644","path":"binary"`)
	s.contains(s.post("/git/trees", fmt.Sprintf("{"+entry, `"`+tree+`"`)), "HTTP 422")

	commit := `{"message": "m", "tree": "` + tree + `"`
	s.contains(s.post("/git/commits", commit+`}`), `"verified":true`)
	s.contains(s.post("/git/commits", commit+`, "author": {"name": "n", "email": "e"}}`), `"verified":false`)
	s.is(len(s.repo.signed), 2)
	s.contains(s.post("/git/commits", commit+`}`), "HTTP 201")
	s.is(len(s.repo.signed), 3) // a repeat has a new id
}

func TestFaultsAndTheLog(t *testing.T) {
	s := newScene(t, Options{})
	var commentsWhenKilled atomic.Int64 // a dropped connection orders nothing for the race detector
	killed := DropAfter
	killed.Then = func() { commentsWhenKilled.Store(int64(len(s.pull.Comments()))) }
	for i, fault := range []Fault{FailBefore, FailAfter, DropBefore, killed} {
		s.gh.FailCall(i+1, fault)
	}
	for _, want := range []string{"HTTP 503", "HTTP 502", "dropped", "dropped", "HTTP 201"} {
		s.contains(s.post("/issues/1/comments", `{"body": "x"}`), want)
	}
	var log []string
	for _, call := range s.gh.Writes() {
		log = append(log, fmt.Sprint(call.Status, call.Applied))
	}
	s.is(log, "[503 false 502 true 0 false 0 true 201 true]")
	s.is([]int{len(s.pull.Comments()), int(commentsWhenKilled.Load())}, []int{3, 2})

	s.gh.ResetCalls()
	remove := s.gh.Intercept(func(Call) Fault { return PrimaryLimit(http.StatusTooManyRequests, time.Hour) })
	s.contains(s.send(s.token, "GET", widgets, ""), "HTTP 429")
	remove()
	s.contains(s.send(s.token, "GET", widgets, ""), "HTTP 200")
	s.is(s.gh.Calls()[1], "2 repos/get: GET /repos/acme/widgets -> 200")
}

func TestSnapshotsCompareAcrossServers(t *testing.T) {
	play := func(comments ...string) string {
		gh, err := Start(t.TempDir(), Options{})
		if err != nil {
			t.Fatal(err)
		}
		defer gh.Close()
		repo := gh.CreateRepo("acme/widgets", nil)
		repo.Commit("topic", Files{"f": "f\n"})
		pull := repo.OpenPull("topic", "main")
		for _, body := range comments {
			pull.Comment(Maintainer, body+repo.URL())
		}
		pull.Merge()
		return gh.Snapshot()
	}
	want := play("a", "b")
	if got := play("b", "a"); got != want {
		t.Errorf("one scenario gave two snapshots:\n%s\n%s", got, want)
	}
	if play("a", "b", "b") == want {
		t.Error("a duplicate does not show")
	}
}

func (s *scene) violation(parts ...string) {
	s.Helper()
	select {
	case err := <-s.violations:
		s.contains(err.Error(), parts...)
	default:
		s.Errorf("no violation mentions %q", parts)
	}
}

func TestUnknownCallsAreViolations(t *testing.T) {
	s := newScene(t, Options{})
	s.contains(s.send(s.token, "GET", widgets+"/releases", ""), "HTTP 404")
	s.violation("/releases")
	s.contains(s.send(s.token, "POST", "/graphql", `{"query": "{ viewer { nickname } }"}`), `"errors"`)
	s.violation("nickname")
}

func TestOpenAPIDescriptionIsEnforced(t *testing.T) {
	s := newScene(t, Options{})
	if s.gh.contract.rest == nil {
		t.Skip("FIXPOINT_OPENAPI is not set")
	}
	s.send(s.token, "GET", widgets+"/pulls?state=merged", "")
	s.violation("the request to pulls/list", "state")

	req, err := http.NewRequest(http.MethodGet, widgets, nil)
	s.gh.must(err)
	r := &request{Request: req, params: map[string]string{"owner": "acme", "repo": "widgets"}}
	s.contains(fmt.Sprint(s.gh.contract.checkREST(r, s.gh.routes()[0], answer(http.StatusOK, s.repo.briefJSON()))), "the fake's reply", "missing")
}

func TestGraphQLSchemaIsEnforced(t *testing.T) {
	s := newScene(t, Options{})
	if s.gh.contract.graphQL == nil {
		t.Skip("FIXPOINT_GRAPHQL_SCHEMA is not set")
	}
	s.send(s.token, "POST", "/graphql", `{"query": "query($n: String) { repository(owner: $n, name: $n) { id } }", "variables": {"n": "x"}}`)
	s.violation(`String!`)
}

func TestSnapshotShowsEachChange(t *testing.T) {
	s := newScene(t, Options{})
	id := s.commentOn(5, 5, "x")
	last := s.gh.Snapshot()
	for i, change := range []func(){
		func() { s.post("/pulls/1/reviews", `{"event": "COMMENT", "body": "x"}`) },
		func() { s.post("/check-runs", `{"name": "n", "head_sha": "`+s.pull.Head()+`"}`) },
		func() { s.pull.Reply(id, Maintainer, "why?") },
		func() { s.pull.Resolve(id, Maintainer) },
		func() { s.pull.Unresolve(id) },
		func() { s.repo.ForcePush("other", "main") },
		s.repo.Pulls()[0].Close,
		s.pull.Reopen,
	} {
		change()
		now := s.gh.Snapshot()
		if now == last {
			t.Errorf("change %d does not show", i)
		}
		last = now
	}
}
