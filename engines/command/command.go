// Package command makes an engine of any formatter that reads a file on
// standard input and writes its canonical text to standard output.
//
// Only stability is proved for such an engine: formatting its output again
// must change nothing. That the meaning and the comments survive is up to the
// formatter.
package command

import (
	"bytes"
	"fmt"
	"iter"
	"time"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/diff"
	"github.com/fixpoint/fixpoint/engines/internal/source"
)

// Options say how to run a formatter on one file.
type Options struct {
	Name    string        // what findings call the formatter
	Command []string      // the program and its arguments; no shell reads them
	Path    string        // replaces "{path}" in the arguments
	Dir     string        // where the program runs; "" is the current directory
	Timeout time.Duration // for each run; zero means 30 seconds

	// Cancel, once closed, ends the formatter, and the file is refused. A
	// terminal's interrupt does not reach it, as it has its own process group.
	Cancel <-chan struct{}
}

// New returns an engine that runs a formatter. The program gets this process's
// environment, less every variable that looks like a credential.
func New(options Options) engines.Engine { return engine{options} }

type engine struct{ Options }

func (e engine) Info() engines.Info {
	return engines.Info{Name: e.Name, Editions: []engines.Edition{engines.Auto}}
}

func (engine) Foreign([]byte) string { return "" }

func (e engine) Parse(src []byte, _ engines.Dialect) (engines.Document, error) {
	formatted, err := e.run(src)
	if err != nil {
		return nil, err
	}
	emptied := len(src) > 0 && len(formatted) == 0 || len(bytes.TrimSpace(src)) > 0 && len(bytes.TrimSpace(formatted)) == 0
	if emptied {
		refusal := source.Refuse(src, 0, ruleEmpty, e.Name+" printed nothing; it must write the formatted file to standard output")
		refusal.Unsupported = true
		return nil, refusal
	}
	return document{name: e.Name, src: src, formatted: formatted}, nil
}

type document struct {
	name           string
	src, formatted []byte
}

func (d document) Format() engines.Output { return engines.Output{Text: d.formatted} }

// Meaning is all that can be known from outside: two texts that format alike
// are the same to the formatter.
func (d document) Meaning() []byte { return d.formatted }

func (document) Comments() iter.Seq[engines.Comment] { return func(func(engines.Comment) bool) {} }

func (d document) Explain(formatted []byte) []engines.Finding {
	before, after := diff.Split(d.src), diff.Split(formatted)
	var findings []engines.Finding
	for _, hunk := range diff.Lines(before, after) {
		if len(findings) == source.MaxFindings {
			break
		}
		message := d.name + " removes this"
		if hunk.NewEnd > hunk.NewStart {
			message = fmt.Sprintf("%s writes %s here", d.name, source.Code(bytes.TrimSuffix(after[hunk.NewStart], []byte("\n"))))
		}
		if hunk.NewEnd > hunk.NewStart && len(after[hunk.NewStart]) == 1 && after[hunk.NewStart][0] == '\n' {
			message = d.name + " writes a blank line here"
		}
		line := max(min(hunk.OldStart+1, len(before)), 1)
		findings = append(findings, engines.Finding{Rule: ruleFormat, Line: line, Column: 1, EndLine: hunk.OldEnd, Message: message})
	}
	return findings
}
