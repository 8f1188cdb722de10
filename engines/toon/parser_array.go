package toon

import (
	"bytes"
	"slices"

	"github.com/fixpoint/fixpoint/engines"
)

// A role is where a value stands, which limits the forms that it can take.
type role uint8

const (
	roleRoot role = iota
	roleField
	roleFirstField // of an object in a list, so on the hyphen line
	roleItem
)

// A place is a value's role, and the depth of the lines that it holds.
type place struct {
	depth int
	role  role
}

// sharesDepth reports whether an array's rows stand at the depth of the fields after it.
func (g *grammar) sharesDepth(at place) bool {
	return at.role == roleFirstField && g.has(shallowItemArray)
}

// rowDepth returns the depth of the rows or items of an array.
func (g *grammar) rowDepth(at place) int {
	if g.sharesDepth(at) {
		return at.depth - 1
	}
	return at.depth
}

// array reads a header, which starts at its bracket, and all that belongs to it.
func (p *parser) array(key, text span, at place) *engines.Refusal {
	index, refusal := p.open(node{key: key, value: text})
	if refusal != nil {
		return refusal
	}
	h, refusal := p.header(text, at)
	if refusal != nil {
		return refusal
	}
	n := &p.nodes[index]
	n.kind, n.delimiter, n.marker = h.kind, h.delimiter, h.marker
	var count int32
	if h.kind == kindInline {
		count, refusal = p.countCells(h.values, h.delimiter)
	} else {
		count, refusal = p.arrayLines(&h, at)
	}
	if refusal != nil {
		return refusal
	}
	if int(count) != h.length {
		return p.wrongLength(&h, count, at)
	}
	p.close(index, count)
	if h.kind == kindKeyed {
		return p.requireDistinctKeys(index)
	}
	return nil
}

// arrayLines reads the items, rows or entries under a header, and counts them.
func (p *parser) arrayLines(h *header, at place) (count int32, refusal *engines.Refusal) {
	depth := p.rowDepth(at)
	if h.kind == kindKeyed || h.kind == kindItemTable {
		p.detachColumns(h, depth)
	}
	for ; p.depth == depth && p.continues(h, at); count++ {
		content, refusal := p.take()
		if refusal != nil {
			return 0, refusal
		}
		if count == 0 {
			p.openArrays++
		}
		if refusal := p.arrayLine(h, content, depth); refusal != nil {
			return 0, refusal
		}
	}
	if count > 0 {
		p.openArrays--
	}
	switch {
	case p.depth == depth+1 && count == 0 && p.sharesDepth(at):
		return 0, p.otherEdition(p.ahead.content.start,
			"in edition 1 the rows or items of an array on a hyphen line stand one level past the hyphen; two levels is edition 3.0 and later")
	case p.depth > depth:
		return 0, p.misplaced()
	case p.depth == depth && (!p.sharesDepth(at) || p.keyEnd(p.ahead.content) == p.ahead.content.end):
		return 0, p.strayInArray(h)
	}
	return count, nil
}

// continues reports whether the line ahead has the look of the array's next line.
func (p *parser) continues(h *header, at place) bool {
	content := p.ahead.content
	switch h.kind {
	case kindList:
		return p.src[content.start] == '-' && (content.end == content.start+1 || p.src[content.start+1] == ' ')
	case kindKeyed:
		return p.findUnquoted(content, ':') < content.end
	}
	if p.find(content, ':') == content.end {
		return true
	}
	keyEnd := p.findUnquoted(content, ':')
	if p.sharesDepth(at) {
		keyEnd = p.keyEnd(content) // the next field's header may hold the delimiter
	}
	return keyEnd == content.end || p.cellAt(content.start, content, h.delimiter).end < keyEnd
}

func (p *parser) arrayLine(h *header, content span, depth int) *engines.Refusal {
	switch h.kind {
	case kindList:
		return p.item(content, depth)
	case kindTable:
		return p.checkRow(h, content)
	case kindItemTable:
		return p.expandRow(h, span{}, content)
	}
	colon := p.findUnquoted(content, ':')
	key, refusal := p.keyToken(span{content.start, colon})
	if refusal != nil {
		return refusal
	}
	return p.expandRow(h, key, p.afterMark(span{colon, content.end}))
}

func (p *parser) item(content span, depth int) *engines.Refusal {
	rest := p.afterMark(content)
	if rest.empty() {
		if p.depth == depth+1 {
			return p.refuse(content.start, ruleListItem, "the first field of a list item stands on the hyphen line, as in `- key: value`")
		}
		return p.object(node{value: content}, depth+1, span{})
	}
	switch mark := p.keyEnd(rest); {
	case mark == rest.end:
		return p.simpleValue(span{}, rest)
	case p.isKeyless(rest, mark):
		return p.array(span{}, rest, place{depth: depth + 1, role: roleItem})
	}
	return p.object(node{value: content}, depth+1, rest)
}

func (p *parser) checkRow(h *header, row span) *engines.Refusal {
	cells, refusal := p.countCells(row, h.delimiter)
	if refusal == nil && cells != h.width {
		return p.wrongWidth(h, row, cells)
	}
	return refusal
}

// countCells checks the cells of a row or inline array, and counts them.
func (p *parser) countCells(row span, delimiter byte) (count int32, refusal *engines.Refusal) {
	if row.empty() {
		return 0, nil
	}
	// Every delimiter before the first quote ends a cell that needs no check.
	plain := p.src[row.start:p.find(row, '"')]
	count = int32(bytes.Count(plain, []byte{delimiter}))
	if len(plain) == len(p.text(row)) {
		return count + 1, nil
	}
	for at := row.start + int32(bytes.LastIndexByte(plain, delimiter)) + 1; at <= row.end; count++ {
		cell := p.cellAt(at, row, delimiter)
		if refusal := p.checkQuoted(p.trim(cell)); refusal != nil {
			return 0, refusal
		}
		at = cell.end + 1
	}
	return count, nil
}

// expansionLimit bounds the text that a file's tables may stand for. A row
// repeats its whole header when written as fields, so without a bound a small
// file could need any amount of memory.
func expansionLimit(size int) int64 { return 32*int64(size) + 32<<20 }

// detachColumns takes the field list out of the tree, to be copied for each row.
func (p *parser) detachColumns(h *header, depth int) {
	const groupCost = 32 // a group takes a node in every row, and no cell
	h.columns = slices.Clone(p.nodes[h.fieldList:])
	p.nodes = p.nodes[:h.fieldList]
	if h.kind == kindKeyed && h.length > 1 {
		depth = 0 // it stays a table, so its fields are never indented
	}
	var groupEnds []int32
	for i := range h.columns {
		column := &h.columns[i]
		column.next -= h.fieldList
		for len(groupEnds) > 0 && groupEnds[len(groupEnds)-1] == int32(i) {
			groupEnds = groupEnds[:len(groupEnds)-1]
		}
		h.rowCost += int64(column.key.end-column.key.start) + int64(depth+len(groupEnds))*int64(max(p.found.indent, defaultIndent))
		if column.isObject() {
			h.rowCost += groupCost
			groupEnds = append(groupEnds, column.next)
		}
	}
}

// expandRow adds a row as the object that it stands for.
func (p *parser) expandRow(h *header, key, row span) *engines.Refusal {
	if refusal := p.checkRow(h, row); refusal != nil {
		return refusal
	}
	if p.expansion -= h.rowCost; p.expansion < 0 {
		return p.refuse(row.start, ruleSizeLimit, "the rows of this table stand for more than 32 times the size of the file; shorten its field list")
	}
	first, at := int32(len(p.nodes)), row.start
	for _, column := range h.columns {
		column.value = row
		if !column.isObject() {
			cell := p.cellAt(at, row, h.delimiter)
			column.value, at = p.token(cell), cell.end+1
		}
		index := p.add(column)
		p.nodes[index].next = first + column.next
	}
	p.nodes[first].key = key
	return nil
}
