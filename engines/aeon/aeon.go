// Package aeon reads AEON v1 and prints its canonical form.
//
// Unlike the official formatter, it keeps every comment with its binding and
// sorts keys only as far as references stay valid. The form without comments,
// for hashing and signing, is [engines.Options.StripComments].
package aeon

import (
	"bytes"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/internal/source"
)

// Edition1 is AEON Core v1.
const Edition1 engines.Edition = "1"

// Options are AEON's three depth limits. Zero means the default, 1.
type Options struct {
	// MaxAttributeDepth limits attributes on attributes: k@{a@{b = 1} = 2} is 2 deep.
	MaxAttributeDepth int
	// MaxSeparatorDepth limits a datatype's separator specs: set[x][y] is 2 deep.
	MaxSeparatorDepth int
	// MaxGenericDepth limits generics inside generics: list<list<n>> is 1 deep.
	MaxGenericDepth int
}

// New returns the AEON engine.
func New(options Options) engines.Engine {
	return engine{limits: Options{
		MaxAttributeDepth: max(options.MaxAttributeDepth, 1),
		MaxSeparatorDepth: max(options.MaxSeparatorDepth, 1),
		MaxGenericDepth:   max(options.MaxGenericDepth, 1),
	}}
}

// Format returns the canonical text of src, comments included, under the
// default options. See [engines.Format] for what it returns when there is none.
func Format(src []byte) ([]byte, error) {
	return engines.Format(New(Options{}), src, engines.Options{})
}

type engine struct{ limits Options }

func (engine) Info() engines.Info {
	return engines.Info{Name: "aeon", Extensions: []string{".aeon"}, Editions: []engines.Edition{Edition1}}
}

func (e engine) Parse(src []byte, dialect engines.Dialect) (engines.Document, error) {
	doc, refusal := parse(src, e.limits, dialect.Pinned)
	if refusal != nil {
		return nil, refusal
	}
	return doc, nil
}

// A document is a parsed file. Its parts refer to each other by index.
type document struct {
	src    []byte
	limits Options
	header headerForm

	nodes    []node
	labels   []label
	indexes  []index
	items    []nodeID     // the items of every index, back to back
	texts    []span       // of the strings and nulls that need one; the first is unused
	segments []segment    // the segments of every reference, back to back
	decoded  []byte       // keys, datatypes and strings whose text is not in src as it is
	comments []comment    // in source order
	byOwner  commentIndex // made when first needed

	// reordered holds the canonical order of each scope in which a reference
	// overrules the order of the keys.
	reordered map[nodeID][]nodeID
	// holds are the constructs that no fix can be trusted with.
	holds source.Faults
}

func (d *document) Format() engines.Output { return d.format(true) }

func (d *document) FormatWithoutComments() engines.Output { return d.format(false) }

func (d *document) format(withComments bool) engines.Output {
	p := printDocument(d, withComments)
	holds := d.holds
	switch {
	case p == nil:
		return source.SheetProportion.Hold(d.src, ruleOutputSize)
	case bytes.Equal(p.out, d.src):
		return engines.Output{Text: d.src} // nothing needs fixing, so nothing is withheld
	case holds.Empty() && withComments:
		holds = p.retargetedComments()
	}
	if !holds.Empty() {
		return engines.Output{Text: d.src, Holds: holds.Findings()}
	}
	return engines.Output{Text: p.out}
}
