package toon

import (
	"bytes"
	"encoding/binary"
	"strconv"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/internal/source"
)

// Meaning is the JSON value, with exact numbers and with keys in order. It
// erases one thing: the key order of a table's rows after the first.
func (d *document) Meaning() []byte {
	if d.meaning == nil {
		d.meaning = encodeMeaning(d.tree, d.nestedTables)
	}
	return d.meaning
}

// Comments are anchored to the content line that they precede, by its number.
func (d *document) Comments() []engines.Comment {
	comments := make([]engines.Comment, len(d.commentLines))
	for i, c := range d.commentLines {
		comments[i] = engines.Comment{Anchor: strconv.Itoa(int(c.before)), Text: string(d.text(c.text))}
	}
	return comments
}

// An encoder writes a meaning. It finds tables and reads numbers in its own
// way, so that a mistake of the printer's is not repeated here.
type encoder struct {
	*tree
	nested bool // rows may hold objects, and an object's values may be rows
	out    []byte
}

func encodeMeaning(t *tree, nested bool) []byte {
	e := encoder{tree: t, nested: nested, out: make([]byte, 0, len(t.src)+len(t.src)/8+16)}
	e.value(0, false)
	return e.out
}

func (e *encoder) begin(tag byte, count int32) {
	e.out = binary.AppendUvarint(append(e.out, tag), uint64(count))
}

func (e *encoder) name(field int32) { e.out = source.AppendField(e.out, 'k', e.key(field)) }

func (e *encoder) value(index int32, isItem bool) {
	n := &e.nodes[index]
	switch {
	case n.kind == kindScalar:
		e.scalar(e.text(n.value))
	case n.isObject():
		e.begin('{', n.count)
		e.children(index, !isItem && e.nested && n.count > 1)
	case n.count == 0:
		e.begin('[', 0)
	case n.kind == kindInline:
		e.begin('[', n.count)
		e.cells(e.inlineValues(n), n.delimiter)
	case n.kind == kindTable:
		e.begin('[', n.count)
		e.columns(index + 1)
		for row := range e.rows(n) {
			e.cells(row, n.delimiter)
		}
	default:
		e.begin('[', n.count)
		e.children(index, !isItem)
	}
}

func (e *encoder) children(parent int32, mayBeTable bool) {
	n, first := &e.nodes[parent], parent+1
	isTable := mayBeTable
	for child := first; isTable && child < n.next; child = e.nodes[child].next {
		isTable = child == first && n.count > 1 || e.alike(first, child)
	}
	if isTable {
		e.columns(first)
	}
	for child := first; child < n.next; child = e.nodes[child].next {
		if n.isObject() {
			e.name(child)
		}
		if isTable {
			e.leaves(first, child)
		} else {
			e.value(child, !n.isObject())
		}
	}
}

// alike reports whether two objects have the same keys, over values that a row can hold.
func (e *encoder) alike(a, b int32) bool {
	if !e.nodes[a].isObject() || !e.nodes[b].isObject() || e.nodes[a].count != e.nodes[b].count {
		return false
	}
	fields := fieldFinder{tree: e.tree, object: b, next: b + 1}
	for x := a + 1; x < e.nodes[a].next; x = e.nodes[x].next {
		y := fields.find(x)
		if y == 0 {
			return false
		}
		if bothScalars := e.nodes[x].kind == kindScalar && e.nodes[y].kind == kindScalar; !bothScalars && (!e.nested || !e.alike(x, y)) {
			return false
		}
	}
	return e.nodes[a].count > 0
}

func (e *encoder) columns(model int32) {
	e.begin('c', e.nodes[model].count)
	for column := model + 1; column < e.nodes[model].next; column = e.nodes[column].next {
		e.name(column)
		if e.nodes[column].isObject() {
			e.columns(column)
		}
	}
}

// leaves writes the primitives under row in the order that model has them.
func (e *encoder) leaves(model, row int32) {
	if e.nodes[row].kind == kindScalar {
		e.scalar(e.text(e.nodes[row].value))
		return
	}
	fields := fieldFinder{tree: e.tree, object: row, next: row + 1}
	for column := model + 1; column < e.nodes[model].next; column = e.nodes[column].next {
		e.leaves(column, fields.find(column))
	}
}

// A fieldFinder looks up the fields of an object, cheaply while they are asked for in order.
type fieldFinder struct {
	*tree
	object, next int32
	byKey        map[string]int32
}

// find returns the field that has the key of other, or 0.
func (f *fieldFinder) find(other int32) int32 {
	if field := f.next; f.byKey == nil && f.sameKey(other, field) {
		f.next = f.nodes[field].next
		return field
	}
	if f.byKey == nil {
		f.byKey = make(map[string]int32, f.nodes[f.object].count)
		for field := f.object + 1; field < f.nodes[f.object].next; field = f.nodes[field].next {
			f.byKey[string(f.key(field))] = field
		}
	}
	return f.byKey[string(f.key(other))]
}

func (e *encoder) cells(row span, delimiter byte) {
	for at := row.start; at <= row.end; {
		cell := e.cellAt(at, row, delimiter)
		e.scalar(e.text(e.trim(cell)))
		at = cell.end + 1
	}
}

func (e *encoder) scalar(token []byte) {
	switch {
	case isQuoted(token):
		e.out = source.AppendField(e.out, 's', unquote(token))
	case numeralOf(token) == jsonNumeral:
		e.number(token)
	case isLiteral(token):
		e.out = source.AppendField(e.out, 'l', token)
	default:
		e.out = source.AppendField(e.out, 's', token)
	}
}

// number writes the sign, the significant digits and the power of ten of the last of them.
func (e *encoder) number(token []byte) {
	start, sign := len(e.out), byte('+')
	if token[0] == '-' {
		sign, token = '-', token[1:]
	}
	e.out = append(e.out, sign)
	var power int64
	at, inFraction := 0, false
	for ; at < len(token) && token[at] <= '9'; at++ {
		if token[at] == '.' {
			inFraction = true
			continue
		}
		if inFraction {
			power--
		}
		if token[at] != '0' || len(e.out) > start+1 {
			e.out = append(e.out, token[at])
		}
	}
	digits := len(e.out)
	e.out = bytes.TrimRight(e.out, "0")
	power += int64(digits - len(e.out))
	if len(e.out) == start+1 {
		e.out[start] = 'z'
		return
	}
	if at < len(token) {
		exponent, err := strconv.ParseInt(string(token[at+1:]), 10, 62)
		if err != nil { // too large to add to, and never rewritten
			e.out = source.AppendField(e.out, 'E', token[at+1:])
		}
		power += exponent
	}
	e.out = binary.AppendVarint(append(e.out, 'e'), power)
}
