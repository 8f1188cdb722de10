package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// onTerminal runs a shell command on a pseudo-terminal, in a directory that
// holds files, and returns what the terminal was sent.
func onTerminal(t *testing.T, files map[string]string, command string) string {
	t.Helper()
	require := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	dir := t.TempDir()
	for name, text := range files {
		require(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644))
	}
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Skip("no pseudo-terminals:", err)
	}
	defer screen.Close()
	require(unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	require(err)
	terminal, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	require(err)

	shell := exec.Command("sh", "-c", command)
	shell.Dir, shell.Env, shell.Stdout, shell.Stderr = dir, append(offline(), "TERM=xterm", "NO_COLOR="), terminal, terminal
	require(shell.Start())
	require(terminal.Close())
	sent, _ := io.ReadAll(screen) // it ends with an error, once the other side is closed
	_ = shell.Wait()              // the scripts test exit statuses
	return strings.ReplaceAll(string(sent), "\r\n", "\n")
}

func TestATerminalGetsColourAndVisibleWhitespace(t *testing.T) {
	files := map[string]string{"a.toon": "a[2\t]: 1\t2  \r\n", "esc\x1b[2J.toon": "a[2]: \x1b]0;title\a\u009b\u202e\n"}
	coloured := onTerminal(t, files, "fixpoint check --diff")
	for _, want := range []string{"\x1b[31merror\x1b[0m", "\x1b[31m-a[2→   ]: 1→   2··␍\x1b[0m\n", "\x1b[32m+a[2→   ]: 1→   2\x1b[0m\n", `esc\x1b[2J.toon`} {
		if !strings.Contains(coloured, want) {
			t.Errorf("no %q in %q", want, coloured)
		}
	}
	plain := regexp.MustCompile("\x1b\\[[0-9]+m").ReplaceAllString(coloured, "")
	if strings.ContainsAny(plain, "\x1b\a\r\t\u009b\u202e") {
		t.Errorf("a control character reached the terminal: %q", plain)
	}
	for _, setting := range []string{"NO_COLOR=1", "TERM=dumb"} {
		if got := onTerminal(t, files, setting+" fixpoint check --diff"); got != plain {
			t.Errorf("with %s: got %q, want %q", setting, got, plain)
		}
	}
}

func TestAPatchSentToAFileIsPlainBesideColouredFindings(t *testing.T) {
	got := onTerminal(t, map[string]string{"a.toon": "a: 1 \n"}, "fixpoint check --diff > patch; echo then; cat patch")
	findings, patch, _ := strings.Cut(got, "then\n")
	if !strings.Contains(findings, "\x1b[31merror") || !strings.HasSuffix(patch, "\n@@ -1,1 +1,1 @@\n-a: 1 \n+a: 1\n") {
		t.Errorf("got %q", got)
	}
}

func TestTheProgressBarIsDrawnOnlyOnATerminalAndErased(t *testing.T) {
	files := map[string]string{
		"a.txt": "a\n", "b.toon": "a:  1\n",
		".fixpoint.yml": fmt.Sprintf(`engines: {slow: {command: [sh, -c, "sleep %g; cat"], files: [a.txt]}}`, barDelay.Seconds()),
	}
	const command = "NO_COLOR=1 fixpoint check --allow-commands"
	got := onTerminal(t, files, command)
	if want := "\r[============            ] 1 of 2 files\r\x1b[Kb.toon:1:"; !strings.HasPrefix(got, want) {
		t.Errorf("got %q, want it to start with %q", got, want)
	}
	if !regexp.MustCompile("(\n|\x1b\\[K)Checked 2 files.*\n$").MatchString(got) {
		t.Errorf("the closing line is not alone: %q", got)
	}
	if got := onTerminal(t, files, command+" 2>&1 | cat"); !strings.HasPrefix(got, "b.toon:1:") || strings.ContainsAny(got, "\r\x1b") {
		t.Errorf("through a pipe: %q", got)
	}
}
