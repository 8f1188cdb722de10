package command

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/internal/source"
)

const defaultTimeout = 30 * time.Second

// run returns what the formatter prints for src, or an [*engines.Refusal].
func (e engine) run(src []byte) ([]byte, error) {
	if len(e.Command) == 0 {
		return nil, source.Refuse(src, 0, ruleFailed, e.Name+" has no command")
	}
	timeout := cmp.Or(e.Timeout, defaultTimeout)
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	go func() {
		select {
		case <-e.Cancel:
			cancel()
		case <-ctx.Done():
		}
	}()
	stdout := &boundedBuffer{limit: 16*len(src) + 1<<20, onOverflow: cancel}
	stderr := &boundedBuffer{limit: 4096, onOverflow: func() {}}

	process := exec.CommandContext(ctx, e.Command[0], e.arguments()...)
	process.Dir, process.Env = e.Dir, withoutCredentials(os.Environ())
	process.Stdin, process.Stdout, process.Stderr = bytes.NewReader(src), stdout, stderr
	process.WaitDelay = time.Second // a child that it left behind may hold the pipes open
	killAsGroup(process)

	err := process.Run()
	switch {
	case stdout.overflowed:
		return nil, source.Refuse(src, 0, ruleLimit, fmt.Sprintf("%s printed more than the limit of %d bytes", e.Name, stdout.limit))
	case err == nil:
		return stdout.data, nil
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return nil, source.Refuse(src, 0, ruleLimit, fmt.Sprintf("%s timed out: it did not end within %s (`timeout`)", e.Name, timeout))
	case errors.Is(err, exec.ErrWaitDelay):
		return nil, source.Refuse(src, 0, ruleFailed, e.Name+" ended, but left a process behind that holds its output open")
	}
	return nil, e.failure(src, err, stderr.data)
}

func (e engine) arguments() []string {
	path := e.Path
	if strings.HasPrefix(path, "-") {
		path = "./" + path // a file's name must not become an option
	}
	var arguments []string
	for _, word := range e.Command[1:] {
		arguments = append(arguments, strings.ReplaceAll(word, "{path}", path))
	}
	return arguments
}

// failure quotes the formatter's complaint, at the place that it names if any.
func (e engine) failure(src []byte, err error, stderr []byte) *engines.Refusal {
	refusal := source.Refuse(src, 0, ruleFailed, fmt.Sprintf("%s failed (%v)", e.Name, err))
	complaint, _, _ := bytes.Cut(bytes.TrimSpace(stderr), []byte("\n"))
	if len(complaint) == 0 {
		return refusal
	}
	finding := &refusal.Finding
	finding.Message += ": " + strings.ToValidUTF8(string(bytes.TrimSpace(complaint[:min(len(complaint), 300)])), "\ufffd")
	if place := regexp.MustCompile(`[:(](\d{1,9}):(\d{1,9})\b`).FindSubmatch(complaint); place != nil {
		line, _ := strconv.Atoi(string(place[1]))
		if line <= bytes.Count(src, []byte("\n"))+1 {
			finding.Line = line
			finding.Column, _ = strconv.Atoi(string(place[2]))
		}
	}
	return refusal
}

// A boundedBuffer keeps what is written to it up to a limit.
type boundedBuffer struct {
	data       []byte
	limit      int
	overflowed bool
	onOverflow func()
}

func (b *boundedBuffer) Write(p []byte) (int, error) {
	room := b.limit - len(b.data)
	b.data = append(b.data, p[:min(len(p), room)]...)
	if len(p) > room {
		b.overflowed = true
		b.onOverflow()
	}
	return len(p), nil
}
