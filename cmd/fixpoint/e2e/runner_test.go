package e2e

import (
	"context"
	"encoding/base64"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fixpoint/fixpoint/gitops/gittest"
)

// A runner starts the binary as a step of a job.
type runner struct {
	t         *testing.T
	token     string
	workspace string // empty if nothing was checked out
	// kill ends the run in progress at once.
	kill chan struct{}
}

// A run is what the runner saw of a step.
type run struct {
	t        *testing.T
	exit     int // or killed
	log      string
	summary  string
	outputs  map[string]string
	commands []command
}

const killed = -1

// A command is a workflow command that the runner obeyed.
type command struct {
	name       string
	properties map[string]string
	message    string
}

// step runs the Action with inputs given as "name=value".
func (r *runner) step(env []string, inputs ...string) run {
	r.t.Helper()
	dir := r.t.TempDir()
	temp, workspace := filepath.Join(dir, "temp"), r.workspace
	must(r.t, os.Mkdir(temp, 0o755))
	if workspace == "" {
		workspace = r.t.TempDir()
	}
	env = append(slices.Clone(env), "GITHUB_WORKSPACE="+workspace, "RUNNER_TEMP="+temp, "INPUT_TOKEN="+r.token,
		"GITHUB_STEP_SUMMARY="+filepath.Join(dir, "summary"), "GITHUB_OUTPUT="+filepath.Join(dir, "output"))
	for _, input := range inputs {
		name, value, _ := strings.Cut(input, "=")
		env = append(env, "INPUT_"+strings.ToUpper(strings.ReplaceAll(name, "-", "_"))+"="+value)
	}
	// The Action needs no git program.
	got := r.exec(workspace, append(env, "PATH="), "action")
	summary, _ := os.ReadFile(filepath.Join(dir, "summary")) // a run that fails early writes neither
	outputs, _ := os.ReadFile(filepath.Join(dir, "output"))
	got.summary, got.outputs, got.commands = string(summary), map[string]string{}, obeyed(got.log)
	for line := range strings.Lines(string(outputs)) {
		name, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "=")
		got.outputs[name] = value
	}
	r.wantNoToken(got.summary + string(outputs))
	if left, err := os.ReadDir(temp); got.exit != killed && (err != nil || len(left) > 0) {
		r.t.Fatalf("RUNNER_TEMP holds %v (%v)", left, err)
	}
	return got
}

// exec runs the binary with nothing of the machine's own GitHub settings.
func (r *runner) exec(dir string, env []string, args ...string) run {
	r.t.Helper()
	must(r.t, noteSources())
	ctx, cancel := context.WithTimeout(r.t.Context(), 3*time.Minute)
	defer cancel()
	process := exec.CommandContext(ctx, binary, args...)
	process.Dir = dir
	inherited := slices.DeleteFunc(gittest.Env(), func(variable string) bool {
		prefix, _, _ := strings.Cut(variable, "_")
		return slices.Contains([]string{"GITHUB", "GH", "INPUT", "RUNNER"}, prefix)
	})
	const nowhere = "http://127.0.0.1:1" // in place of the default, github.com
	process.Env = slices.Concat(inherited, []string{"GITHUB_API_URL=" + nowhere, "GITHUB_GRAPHQL_URL=" + nowhere, "GITHUB_SERVER_URL=" + nowhere}, env)
	var log strings.Builder
	process.Stdout, process.Stderr = &log, &log
	must(r.t, process.Start())
	ended := make(chan struct{})
	go func() {
		_ = process.Wait() // the exit status says it all
		close(ended)
	}()
	exit := killed
	select {
	case <-ended:
		exit = process.ProcessState.ExitCode()
	case r.kill <- struct{}{}:
		cancel()
		<-ended
		<-r.kill
	}
	r.wantNoToken(log.String())
	return run{t: r.t, exit: exit, log: log.String()}
}

// killNow returns once the run in progress is dead.
func (r *runner) killNow() {
	<-r.kill
	r.kill <- struct{}{}
}

func (r *runner) wantNoToken(text string) {
	r.t.Helper()
	if r.token != "" {
		lacks(r.t, text, r.token, base64.StdEncoding.EncodeToString([]byte("x-access-token:"+r.token)))
	}
}

// obeyed reads a log as the runner does: `::` after leading spaces, `##[`
// anywhere, and nothing between stop-commands and its token.
func obeyed(log string) []command {
	unescape := strings.NewReplacer("%0D", "\r", "%0A", "\n", "%3A", ":", "%2C", ",", "%25", "%").Replace
	var commands []command
	resume := ""
	for _, line := range strings.FieldsFunc(log, func(r rune) bool { return r == '\n' || r == '\r' }) {
		rest, starts := strings.CutPrefix(strings.TrimSpace(line), "::")
		head, message, ends := strings.Cut(rest, "::")
		if !starts || !ends {
			_, rest, starts = strings.Cut(line, "##[")
			head, message, ends = strings.Cut(rest, "]")
		}
		name, properties, _ := strings.Cut(head, " ")
		switch {
		case !starts || !ends, resume != "" && name != resume:
		case resume != "":
			resume = ""
		case name == "stop-commands":
			resume = message
		default:
			c := command{name: name, message: unescape(message), properties: map[string]string{}}
			for property := range strings.SplitSeq(properties, ",") {
				key, value, _ := strings.Cut(property, "=")
				c.properties[key] = unescape(value)
			}
			commands = append(commands, c)
		}
	}
	return commands
}

func (r run) exits(want int) run {
	r.t.Helper()
	if r.exit != want {
		r.t.Fatalf("exit status %d, want %d:\n%s", r.exit, want, r.log)
	}
	return r
}

// is checks the status output, and the exit status that goes with it.
func (r run) is(status string) run {
	r.t.Helper()
	if r.outputs["status"] != status {
		r.t.Fatalf("status %q, want %q:\n%s", r.outputs["status"], status, r.log)
	}
	return r.exits(map[string]int{"findings": 1}[status])
}

// annotates checks every annotation, as "path:line" or "warning path:line".
func (r run) annotates(want ...string) run {
	r.t.Helper()
	var got []string
	for _, c := range r.commands {
		if file, placed := c.properties["file"]; placed {
			got = append(got, strings.TrimPrefix(fmt.Sprintf("%s %s:%s", c.name, file, c.properties["line"]), "error "))
		}
	}
	if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		r.t.Fatalf("annotations %q, want %q:\n%s", got, want, r.log)
	}
	return r
}

func (r run) messages(name string) string {
	var text strings.Builder
	for _, c := range r.commands {
		if c.name == name {
			text.WriteString(c.message + "\n")
		}
	}
	return text.String()
}

func (r run) notices(parts ...string) run {
	r.t.Helper()
	contains(r.t, r.messages("notice"), parts...)
	return r
}

// fails checks that the job could not be done, and that an error says why.
func (r run) fails(parts ...string) run {
	r.t.Helper()
	contains(r.t, r.exits(2).messages("error"), parts...)
	return r
}

func (r run) prints(parts ...string) run {
	r.t.Helper()
	contains(r.t, r.log, parts...)
	return r
}
