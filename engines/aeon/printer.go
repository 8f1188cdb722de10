package aeon

import "github.com/fixpoint/fixpoint/engines/internal/source"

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
	sheet        *source.Sheet
	withComments bool
	printable    commentIndex // empty if no comment is printed
}

// printDocument returns a printer that has printed d, or nil if indentation
// would take the text past all proportion.
func printDocument(d *document, withComments bool) *printer {
	p, size := &printer{document: d, withComments: withComments}, len(d.src)
	if withComments {
		p.printable = d.indexComments()
	}
	text, ok := source.PrintOnSheet(d.src, size+max(size/4, len(d.nodes))+len(defaultHeader), func(out []byte, sheet *source.Sheet) []byte {
		p.out, p.sheet = out, sheet
		p.file()
		return p.out
	})
	if !ok {
		return nil
	}
	p.out = text
	return p
}

func (p *printer) file() {
	p.aboveHeader()
	if p.header == headerAbsent {
		p.write(defaultHeader)
	} else {
		p.write("aeon:header = ")
		p.value(headerNode, asBinding, 0)
	}
	p.trailingComments(headerNode)
	p.lines(rootNode, 0)
	p.write("\n")
}

func (p *printer) write(text string) { p.out = append(p.out, text...) }

func (p *printer) newLine(level int) {
	const spaces = "                                "
	p.out = append(p.sheet.Spill(p.out), '\n')
	for width := 2 * level; width > 0; width -= len(spaces) {
		p.write(spaces[:min(width, len(spaces))])
	}
}

// lines prints a container's items, each on a new line, with their comments.
func (p *printer) lines(id nodeID, level int) {
	kind := p.nodes[id].kind
	where := settingWithin(kind, asBinding)
	for items := p.asPrinted(id); items.more(); {
		item := p.step(&items)
		p.commentLines(item, leading, level)
		p.newLine(level)
		p.entry(item, where, level)
		if kind != kindObject && items.more() {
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
	p.keyOf(id)
	if p.nodes[id].is(hasAttributes) {
		p.value(id+1, inAttributes, 0)
	}
	p.datatypeOf(id)
}

func (p *printer) datatypeOf(id nodeID) {
	if datatype := p.datatype(id); len(datatype) > 0 {
		p.out = append(append(p.out, ':'), datatype...)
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
		p.head(p.afterHead(id))
		if !block && p.isEmpty(id) {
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
	for items := p.asPrinted(id); items.more(); {
		if p.entry(p.step(&items), where, 0); items.more() {
			p.out = append(p.sheet.Spill(p.out), ", "...)
		}
	}
	p.write(padding)
}

// padding is what stands just inside the brackets of a container on one line.
func (p *printer) padding(id nodeID) string {
	if p.nodes[id].kind == kindObject && !p.isEmpty(id) {
		return " "
	}
	return ""
}

// isBlock reports whether a container takes a line for each item.
func (p *printer) isBlock(id nodeID, where setting) bool {
	n := &p.nodes[id]
	switch {
	case where == inAttributes:
		return false
	case n.kind == kindObject || p.withComments && n.is(holdsComments):
		return true
	case n.kind == kindNode && p.isEmpty(id):
		return false
	case where == asElement || n.kind == kindNode && where == asBinding:
		return true
	}
	for items := p.asWritten(id); items.more(); {
		if n := &p.nodes[p.step(&items)]; n.kind.isContainer() || p.isTextBlock(n) {
			return true
		}
	}
	return false
}
