package aeon

import (
	"bytes"
	"strconv"
	"unicode/utf8"

	"github.com/fixpoint/fixpoint/engines/internal/source"
)

// retargetedComments finds the structured comments that canonical form would
// bind to another entry. The proof reads the fix itself, so a mistake here
// could cost a fix or its explanation, but could not move a comment.
func (p *printer) retargetedComments() source.Faults {
	holds := source.NewFaults(p.src)
	f := forecast{printer: p, written: p.targets()}
	if f.written == nil {
		return holds
	}
	f.file()
	names := p.describe(f.moves)
	for _, m := range f.moves {
		holds.Add(m.start, m.end, ruleCommentTarget, "the file is left as it is: this structured comment binds to "+names[m.from]+
			", and in canonical form would bind to "+names[m.to]+
			"; make it a plain comment, or put it, as one comment, directly above the entry that it describes")
	}
	return holds
}

// A forecast applies a [binder]'s rules to the text that the printer lays out,
// which spares a second tree.
type forecast struct {
	*printer
	written []nodeID // each comment's target in the source
	moves   []move
}

// A move is a comment whose target would change.
type move struct {
	span
	from, to nodeID
}

func (f *forecast) bind(index int32, target nodeID) {
	if c := f.comments[index]; target != f.written[index] && f.isStructured(c) && len(f.moves) < source.MaxFindings {
		f.moves = append(f.moves, move{c.span, f.written[index], target})
	}
}

func (f *forecast) bindAll(owner nodeID, place placement, target nodeID) {
	for index := range f.commentsOf(owner, place) {
		f.bind(index, target)
	}
}

// file takes the header's fields and the body as one run of entries.
func (f *forecast) file() {
	body := f.nextOr(f.asPrinted(rootNode), noNode)
	f.bindAll(headerNode, leading, f.nextOr(f.asPrinted(headerNode), body))
	f.topLevel(headerNode, 1, body)
	f.bindAll(headerNode, trailing, body)
	f.topLevel(rootNode, 0, noNode)
}

func (f *forecast) nextOr(items walk, otherwise nodeID) nodeID {
	if items.more() {
		return f.step(&items)
	}
	return otherwise
}

// topLevel binds the comments among the items of id, which the entry following comes after.
func (f *forecast) topLevel(id nodeID, level int, following nodeID) {
	for items := f.asPrinted(id); items.more(); {
		item := f.step(&items)
		f.bindAll(item, leading, item)
		f.within(item, level+1)
		target := item
		for index := range f.commentsOf(item, trailing) {
			f.bind(index, target)
			if bytes.IndexByte(f.text(f.comments[index].span), '\n') >= 0 {
				target = f.nextOr(items, following) // the comments after this one are no longer on the item's line
			}
		}
	}
	f.bindAll(id, closing, following)
}

// within binds the comments between the brackets of id, whose items are indented to level.
func (f *forecast) within(id nodeID, level int) {
	if !f.nodes[id].is(holdsComments) {
		return
	}
	previous := id
	for items := f.asPrinted(id); items.more(); {
		item := f.step(&items)
		if previous == id {
			f.bindAll(item, leading, item)
		} else {
			f.between(f.nodes[id].kind, previous, item, level)
		}
		f.within(item, level+1)
		previous = item
	}
	if previous != id {
		f.bindAll(previous, trailing, previous)
	}
	f.bindAll(id, closing, previous)
}

// between binds each comment between two items of a container to the nearer one.
func (f *forecast) between(container kind, previous, next nodeID, level int) {
	newLine := len("\n") + 2*level
	// layOut gives visit the place of each comment in characters, and returns the width of the gap.
	layOut := func(visit func(index int32, start, end int)) (at int) {
		pass := func(owner nodeID, place placement, space int) {
			for index := range f.commentsOf(owner, place) {
				start := at + space
				at = start + utf8.RuneCount(f.commentText(f.comments[index]))
				visit(index, start, at)
			}
		}
		if container != kindObject {
			at = len(",")
		}
		pass(previous, trailing, len(" "))
		pass(next, leading, newLine)
		return at + newLine
	}
	width := layOut(func(int32, int, int) {})
	layOut(func(index int32, start, end int) {
		if start < width-end {
			f.bind(index, previous)
		} else {
			f.bind(index, next)
		}
	})
}

// describe names the entries of moves for a message.
func (d *document) describe(moves []move) map[nodeID]string {
	names, hasElements := map[nodeID]string{noNode: "nothing"}, false
	for _, m := range moves {
		for _, id := range [...]nodeID{m.from, m.to} {
			if id != noNode {
				names[id] = source.Code(d.key(id))
				hasElements = hasElements || len(d.key(id)) == 0
			}
		}
	}
	for id := nodeID(0); hasElements && int(id) < len(d.nodes); id++ {
		if kind := d.nodes[id].kind; !kind.isContainer() || kind.isKeyed() {
			continue
		}
		for index, items := 0, d.asWritten(id); items.more(); index++ {
			if item := d.step(&items); names[item] != "" {
				names[item] = "the element `[" + strconv.Itoa(index) + "]`"
			}
		}
	}
	return names
}
