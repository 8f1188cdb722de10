// Fixpoint keeps AEON, Codex, TOON and Tya files in canonical form. It is the
// command line and the GitHub Action; `fixpoint --help` lists its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/fixpoint/fixpoint/action/report"
)

// An exitStatus ends a command that has already said all there is to say.
type exitStatus int

const (
	exitFindings exitStatus = 1 // findings remain
	exitTrouble  exitStatus = 2 // the job could not be done
)

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

func main() {
	paceCollector()
	os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRoot(&app{stdin: stdin, stdout: stdout, stderr: stderr})
	root.SetArgs(args)
	command, err := root.ExecuteC()
	if err == nil {
		return 0
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	if _, ok := errors.AsType[usageError](err); ok {
		err = fmt.Errorf("%w (see `%s --help`)", err, command.CommandPath())
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	printError(stderr, err)
	return int(exitTrouble)
}

func printError(stderr io.Writer, err error) {
	fmt.Fprintln(stderr, "fixpoint:", report.Printable(strings.NewReplacer("\n\n", " ", "\n\t", " ", "\n", "; ").Replace(strings.TrimSpace(err.Error()))))
}

// A usageError is a mistake in the command line itself.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// interruptible lets a command that writes end its step and tidy up on the
// first signal. A second one kills it. A closed pipe is then a failed write, and
// does not end it half-way.
func interruptible() (context.Context, context.CancelFunc) {
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // unlike Ignore, not inherited
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}
