package aeon

import (
	"cmp"
	"slices"
)

const defaultHeader = `aeon:header = {
  encoding = "utf-8"
  mode = "transport"
  profile = "core"
  version = "1.0"
}`

// A setting is where a value stands, which decides how it is laid out.
type setting uint8

const (
	asBinding setting = iota
	asElement         // of a list or tuple
	asChild           // of a node
	inAttributes
)

// settingWithin returns the setting of the items of a container in setting outer.
func settingWithin(container kind, outer setting) setting {
	switch {
	case outer == inAttributes || container == kindAttributes:
		return inAttributes
	case container == kindObject:
		return asBinding
	case container == kindNode:
		return asChild
	}
	return asElement
}

type printer struct {
	*document
	out          []byte
	withComments bool
	byOwner      []int32 // indices of the comments, by owner and placement
	printed      []int32 // indices of the comments, in the order printed
	// overflowed reports that indentation took the text past all proportion,
	// and was left out from there on.
	overflowed bool
}

func printDocument(d *document, withComments bool) *printer {
	p := &printer{document: d, withComments: withComments, out: make([]byte, 0, len(d.src)+len(d.src)/4+len(defaultHeader))}
	if withComments {
		p.indexComments()
	}
	p.aboveHeader()
	if d.header == headerAbsent {
		p.write(defaultHeader)
	} else {
		p.write("aeon:header = ")
		p.value(headerNode, asBinding, 0)
	}
	p.trailingComments(headerNode)
	p.lines(rootNode, 0)
	p.write("\n")
	return p
}

func (p *printer) write(text string) { p.out = append(p.out, text...) }

func (p *printer) newLine(level int) {
	const spaces = "                                "
	p.out = append(p.out, '\n')
	if len(p.out)>>4 > len(p.src)+1<<18 {
		p.overflowed = true
		return
	}
	for width := 2 * level; width > 0; width -= len(spaces) {
		p.write(spaces[:min(width, len(spaces))])
	}
}

// lines prints a container's items, each on a new line, with their comments.
func (p *printer) lines(id nodeID, level int) {
	kind, items := p.nodes[id].kind, p.canonicalItems(id)
	where := settingWithin(kind, asBinding)
	for i, item := range items {
		p.commentLines(item, leading, level)
		p.newLine(level)
		p.entry(item, where, level)
		if kind != kindObject && i < len(items)-1 {
			p.write(",")
		}
		p.trailingComments(item)
	}
	p.commentLines(id, closing, level)
}

func (p *printer) entry(id nodeID, where setting, level int) {
	if p.nodes[id].hasHead() {
		p.head(id)
		p.write(" = ")
	}
	p.value(id, where, level)
}

func (p *printer) head(id nodeID) {
	n := &p.nodes[id]
	if !n.key.isEmpty() {
		p.keyOf(n)
	}
	if n.is(hasAttributes) {
		p.value(id+1, inAttributes, 0)
	}
	p.datatypeOf(n)
}

func (p *printer) datatypeOf(n *node) {
	if !n.datatype.isEmpty() {
		p.out = append(append(p.out, ':'), p.text(n.datatype)...)
	}
}

func (p *printer) value(id nodeID, where setting, level int) {
	n := &p.nodes[id]
	if !n.kind.isContainer() {
		p.scalar(id, where, level)
		return
	}
	block := p.isBlock(id, where)
	if n.kind == kindNode {
		p.write("<")
		p.head(p.tagOf(id))
		if !block && len(p.itemsOf(id)) == 0 {
			p.write(">")
			return
		}
	}
	p.write([...]string{"{", "@{", "[", "(", "("}[n.kind-kindObject])
	if block {
		p.lines(id, level+1)
		p.newLine(level)
	} else {
		p.inline(id, settingWithin(n.kind, where))
	}
	p.out = append(p.out, n.kind.closer())
	if n.kind == kindNode {
		p.write(">")
	}
}

func (p *printer) inline(id nodeID, where setting) {
	padding := p.padding(id)
	p.write(padding)
	for i, item := range p.canonicalItems(id) {
		if i > 0 {
			p.write(", ")
		}
		p.entry(item, where, 0)
	}
	p.write(padding)
}

// padding is what stands just inside the brackets of a container on one line.
func (p *printer) padding(id nodeID) string {
	if p.nodes[id].kind == kindObject && len(p.itemsOf(id)) > 0 {
		return " "
	}
	return ""
}

// isBlock reports whether a container takes a line for each item.
func (p *printer) isBlock(id nodeID, where setting) bool {
	n, items := &p.nodes[id], p.itemsOf(id)
	switch {
	case where == inAttributes:
		return false
	case n.kind == kindObject || p.withComments && n.is(holdsComments):
		return true
	case n.kind == kindNode && len(items) == 0:
		return false
	case where == asElement || n.kind == kindNode && where == asBinding:
		return true
	}
	for _, item := range items {
		if n := &p.nodes[item]; n.kind.isContainer() || p.isTextBlock(n) {
			return true
		}
	}
	return false
}

func (p *printer) indexComments() {
	indices := make([]int32, 2*len(p.comments))
	p.byOwner, p.printed = indices[:len(p.comments)], indices[len(p.comments):][:0]
	for i := range p.byOwner {
		p.byOwner[i] = int32(i)
	}
	slices.SortFunc(p.byOwner, func(a, b int32) int {
		return cmp.Or(compareHomes(p.comments[a], p.comments[b]), int(a-b))
	})
}

func compareHomes(a, b comment) int {
	return cmp.Or(int(a.owner-b.owner), int(a.placement)-int(b.placement))
}

func (p *printer) commentsOf(owner nodeID, place placement) []int32 {
	if !p.nodes[owner].is(ownsComments) {
		return nil
	}
	home := comment{owner: owner, placement: place}
	start, _ := slices.BinarySearchFunc(p.byOwner, home, func(i int32, home comment) int { return compareHomes(p.comments[i], home) })
	end := start
	for end < len(p.byOwner) && compareHomes(p.comments[p.byOwner[end]], home) == 0 {
		end++
	}
	return p.byOwner[start:end]
}

func (p *printer) comment(index int32) {
	p.out = append(p.out, p.commentText(p.comments[index])...)
	p.printed = append(p.printed, index)
}

func (p *printer) commentLines(owner nodeID, place placement, level int) {
	for _, index := range p.commentsOf(owner, place) {
		p.newLine(level)
		p.comment(index)
	}
}

func (p *printer) trailingComments(owner nodeID) {
	for _, index := range p.commentsOf(owner, trailing) {
		p.write(" ")
		p.comment(index)
	}
}

func (p *printer) aboveHeader() {
	for _, place := range []placement{inPreamble, leading} {
		for _, index := range p.commentsOf(headerNode, place) {
			if p.needsBlankLineAbove(int(index)) {
				p.write("\n")
			}
			p.comment(index)
			p.write("\n")
		}
	}
}

// needsBlankLineAbove reports whether a comment would otherwise move into the
// host directive's slot, and so become one.
func (p *printer) needsBlankLineAbove(index int) bool {
	c := p.comments[index]
	inSlot := index == 0 || index == 1 && p.src[p.comments[0].start] == '#'
	return inSlot && c.owner == headerNode && c.placement == leading && p.looksLikeDirective(c)
}
