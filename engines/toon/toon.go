// Package toon formats TOON, the Token-Oriented Object Notation.
//
// Numbers stay decimal text and keys keep their order, so no value is changed
// by passing through a float or a map. docs/toon.md has the rules and says how
// the editions differ.
package toon

import (
	"bytes"
	"math"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/internal/source"
)

// New returns the TOON engine.
func New(options Options) engines.Engine { return engine{options: options} }

// Format returns the canonical text of src, with the default options and
// whichever edition fits it. See [engines.Format] for what it cannot fix.
func Format(src []byte) ([]byte, error) {
	return engines.Format(New(Options{}), src, engines.Options{})
}

type engine struct {
	options Options
}

var info = engines.Info{
	Name:       "toon",
	Extensions: []string{".toon"},
	Editions:   []engines.Edition{Edition1, Edition3_0, Edition3, Edition4},
}

func (engine) Info() engines.Info { return info }

func (engine) Rules() []engines.Rule { return rules() }

// Foreign returns "": no other text format is known to use the extension.
func (engine) Foreign([]byte) string { return "" }

func (e engine) Parse(src []byte, dialect engines.Dialect) (engines.Document, error) {
	if problem := e.options.problem(dialect.Edition); problem != "" {
		return nil, source.Refuse(src, 0, ruleOptions, problem)
	}
	if len(src) >= math.MaxInt32 {
		return nil, source.Refuse(src, 0, ruleSizeLimit, "a TOON file is smaller than 2 GiB")
	}
	if refusal := source.RequireUTF8(src, ruleEncoding); refusal != nil {
		return nil, refusal
	}
	parsed, refusal := parse(src, grammarOf(dialect))
	if refusal != nil {
		return nil, refusal
	}
	return &document{tree: parsed, style: e.options.styleFor(parsed)}, nil
}

// A document is a tree, and what has been worked out from it so far.
type document struct {
	*tree
	style   style
	printed *printout
	meaning []byte
}

func (d *document) Format() engines.Output {
	printed := d.printout()
	d.releaseNodes()
	if printed.strandsComment {
		return engines.Output{Text: d.src, Holds: d.commentHolds()}
	}
	return engines.Output{Text: printed.text, Holds: d.describe(printed.holds)}
}

// releaseNodes frees a large tree that is about to be proved, keeping its
// meaning. Under auto the documents of every edition are alive at once.
func (d *document) releaseNodes() {
	const many = 4096
	if len(d.nodes) > many && !bytes.Equal(d.printed.text, d.src) {
		d.Meaning()
		d.nodes = nil
	}
}
