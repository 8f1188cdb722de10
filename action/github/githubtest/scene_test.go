package githubtest

import (
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
)

const widgets = "/repos/acme/widgets"

// scene is a pull request that changes lines e and x of a file of the letters
// a to z, so that its hunks are lines 2-8 and 21-26.
type scene struct {
	*testing.T
	gh         *Server
	repo       *Repo
	pull       *Pull
	token      string
	violations chan error // what would have failed the test
}

func newScene(t *testing.T, options Options) *scene {
	t.Parallel()
	s := &scene{T: t, violations: make(chan error, 100)}
	options.OnViolation = func(err error) {
		if strings.Contains(err.Error(), "the fake's reply") {
			t.Error(err)
		}
		s.violations <- err
	}
	s.gh = NewWith(t, options)
	s.repo = s.gh.CreateRepo("acme/widgets", Files{"f": letters("abcdefghijklmnopqrstuvwxyz")})
	s.repo.Commit("topic", Files{"f": letters("abcdEfghijklmnopqrstuvwXyz"), "binary": "\x00"})
	s.pull, s.token = s.repo.OpenPull("topic", "main"), s.repo.ActionsToken(ReadWrite)
	return s
}

func letters(text string) string { return strings.Join(strings.Split(text, ""), "\n") + "\n" }

// send calls the API, and returns the status, the Link header and the body as one text.
func (s *scene) send(token, method, path, body string) string {
	s.Helper()
	req, err := http.NewRequestWithContext(s.Context(), method, s.gh.Endpoints().API+path, strings.NewReader(body))
	s.gh.must(err)
	req.Header.Set("Authorization", "Bearer "+token)
	req.Header.Set("Content-Type", "application/json")
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		return "dropped"
	}
	defer resp.Body.Close()
	content, err := io.ReadAll(resp.Body)
	s.gh.must(err)
	return fmt.Sprintf("HTTP %d %s %s", resp.StatusCode, resp.Header.Get("Link"), content)
}

func (s *scene) post(path, body string) string {
	return s.send(s.token, http.MethodPost, widgets+path, body)
}

func (s *scene) review(comments ...string) string {
	return s.post("/pulls/1/reviews", `{"event": "COMMENT", "comments": [{`+strings.Join(comments, "}, {")+`}]}`)
}

// commentOn posts a review comment on lines of f, and returns its id.
func (s *scene) commentOn(first, last int, body string) int64 {
	s.Helper()
	comment := fmt.Sprintf(`"path": "f", "body": %q, "line": %d`, body, last)
	if first != last {
		comment += fmt.Sprintf(`, "start_line": %d`, first)
	}
	s.contains(s.review(comment), "HTTP 200")
	all := s.pull.ReviewComments()
	return all[len(all)-1].ID
}

// git returns "ok", or git's complaint.
func (s *scene) git(dir, token string, args ...string) string {
	config := []string{"-c", "http.proxy="}
	if token != "" {
		config = append(config, "-c", "http.extraHeader=Authorization: Basic "+base64.StdEncoding.EncodeToString([]byte("x-access-token:"+token)))
	}
	if _, err := runGit(dir, "", append(config, args...)...); err != nil {
		return err.Error()
	}
	return "ok"
}

func (s *scene) contains(got string, parts ...string) {
	s.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			s.Errorf("%q is not in: %.600s", part, got)
		}
	}
}

// is compares how values print.
func (s *scene) is(got, want any) {
	s.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		s.Errorf("got  %q\nwant %q", fmt.Sprint(got), fmt.Sprint(want))
	}
}
