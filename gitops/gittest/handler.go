package gittest

import (
	"bytes"
	"io"
	"net/http"
	"net/http/cgi"
	"os/exec"
)

// Handler serves the repositories under root over git's smart HTTP, pushes
// included, with `git http-backend`: the URL path /a/b.git is root/a/b.git. It
// asks for no credentials. Each of config is a setting such as
// "uploadpack.allowFilter=true".
func Handler(root string, config ...string) http.Handler {
	args := []string{"-c", "http.receivepack=true"}
	for _, setting := range config {
		args = append(args, "-c", setting)
	}
	args = append(args, "http-backend")
	env := append(isolation(), "GIT_PROJECT_ROOT="+root, "GIT_HTTP_EXPORT_ALL=1")
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		program, err := exec.LookPath("git")
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		// CGI cannot take the chunked bodies in which git sends large packs.
		body, err := io.ReadAll(r.Body)
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		r = r.Clone(r.Context())
		r.Body, r.ContentLength, r.TransferEncoding = io.NopCloser(bytes.NewReader(body)), int64(len(body)), nil
		backend := cgi.Handler{Path: program, Dir: root, Args: args, Env: env, Stderr: io.Discard}
		backend.ServeHTTP(w, r)
	})
}

// LikeGitHub returns the settings for [Handler] under which it serves commits
// by id and filtered packs, as GitHub does.
func LikeGitHub() []string {
	return []string{"uploadpack.allowAnySHA1InWant=true", "uploadpack.allowFilter=true"}
}
