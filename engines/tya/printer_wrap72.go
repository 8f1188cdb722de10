package tya

import (
	"bytes"
	"strings"
)

// This file has the multi-line forms of edition 0.72. Where `tya format` needs
// a second run to settle, they are what the last run prints.

// simple72 writes, in u, a statement that is not control flow or a declaration.
func (p *printer) simple72(u unit, n *node, c context) {
	if result := p.returned(n); n.kind == kExpr || result != nil && c.final && len(p.commentsOf(n)) == 0 {
		p.lone72(p.child(n), c)
		p.closeData(u, n)
		return
	}
	switch value := p.lead(n); {
	case value == nil:
	case value.next != 0 || n.token == tRaise:
		p.flatItems(value, true)
	case value.kind == kString:
		p.string72(value, n.kind == kAssign)
	case n.kind == kJump:
		p.wrap72(value)
	case value.kind == kFunc:
		p.binding72(u, n, value, c)
		return
	case value.kind == kControl:
		p.losesNilAssign(n)
		if p.pending != nil {
			p.harms(harmComment)
		}
		p.control(u, value, context{forgetful: true})
		return
	case value.kind != kArray && value.kind != kDict:
		p.wrap72(value)
	case !p.tryFlat(value, 0):
		p.losesNilAssign(n)
		p.unwrite()
		p.dataBlock72(value)
	}
	p.closeData(u, n)
}

// closeData ends a statement whose source may have had a block of elements or entries.
func (p *printer) closeData(u unit, n *node) {
	if len(p.commentsIn(n.start+1, n.end)) > 0 {
		p.harms(harmComment)
	}
	p.close(u, n.end)
}

func (p *printer) losesNilAssign(n *node) {
	if n.token == tNilAssign {
		p.harms(harmNilAssign)
	}
}

// lone72 writes an expression that is a statement of its own.
func (p *printer) lone72(n *node, c context) {
	switch {
	case n.kind == kString:
		p.loneString72(n)
	case n.kind != kDict || !c.final:
		p.wrap72(n)
	case !p.tryFlat(n, 0):
		if !c.inBody || n.first == 0 {
			p.harms(harmBlock)
		}
		p.entries72(n)
	}
}

// wrap72 writes all of a statement's value.
func (p *printer) wrap72(n *node) {
	switch {
	case p.tryFlat(n, 0):
	case n.kind == kChain:
		p.chain72(n)
	case n.kind == kPath && p.methodChain72(n):
	case n.kind == kDict:
		p.flat(n)
	default:
		p.opened72(n)
	}
}

// opened72 writes a call, an array or a dictionary with an item on each line, and anything else flat.
func (p *printer) opened72(n *node) {
	switch {
	case n.kind == kPath && p.last(n).kind == kCall:
		p.path(n, p.last(n))
		p.list72(p.last(n))
	case (n.kind == kArray || n.kind == kDict) && n.first != 0:
		p.list72(n)
	default:
		p.flat(n)
	}
}

func (p *printer) list72(n *node) {
	open, closer := brackets(n)
	p.write(open)
	p.indent += 2
	run := commaRun{commasJoin: n.kind != kCall}
	for item := p.child(n); item != nil; item = p.sibling(item) {
		p.breakLine(p.indent)
		p.next(&run, item)
		if p.item72(p.label(item, false)); item.next != 0 {
			p.write(",")
		}
	}
	p.indent -= 2
	p.breakLine(p.indent)
	p.write(closer)
}

// item72 writes an item of an open list or a block. Literals open even if they fit.
func (p *printer) item72(n *node) {
	if n.kind != kPath || !p.tryFlat(n, 0) {
		p.opened72(n)
	}
}

// dataBlock72 writes an array or a dictionary as a block below the current line.
func (p *printer) dataBlock72(n *node) {
	if n.first == 0 {
		p.harms(harmBlock)
	}
	p.indent += 2
	if n.kind == kDict {
		p.breakLine(p.indent)
		p.entries72(n)
	}
	for element := p.child(n); n.kind == kArray && element != nil; element = p.sibling(element) {
		p.breakLine(p.indent)
		p.guardLine(-1, false)
		p.blockItem72(element)
	}
	p.indent -= 2
}

// entries72 writes a dictionary's entries without braces, the first on the current line.
func (p *printer) entries72(n *node) {
	for entry := p.child(n); entry != nil; entry = p.sibling(entry) {
		value := p.label(entry, false)
		if value.kind == kDict && value.first != 0 && !p.tryFlat(value, 0) {
			p.unwrite()
			p.dataBlock72(value)
		} else {
			p.blockItem72(value)
		}
		if entry.next != 0 {
			p.breakLine(p.indent)
		}
	}
}

func (p *printer) blockItem72(n *node) {
	if n.kind == kDict && n.first != 0 {
		p.harms(harmBlock) // its braces would span lines
		return
	}
	p.item72(n)
}

// chain72 breaks at the last operator of a chain, and at the like ones before it.
func (p *printer) chain72(n *node) {
	operator, rest := p.last(n).joiner, p.second(n)
	for operand := rest; operand != nil; operand = p.sibling(operand) {
		if operand.joiner != operator {
			rest = p.sibling(operand)
		}
	}
	if operator == tCoalesce {
		p.harms(harmCoalesce)
	}
	bare := func(operand *node) {
		needed, _ := p.grouping(n, operand)
		p.operand(operand, needed, true)
	}
	if rest == p.second(n) {
		bare(p.child(n))
	} else {
		p.operands(n, rest)
	}
	for ; rest != nil; rest = p.sibling(rest) {
		p.breakLine(p.indent + 2)
		p.write(operator.spelling())
		p.write(" ")
		bare(rest)
	}
}

// methodChain72 gives a line to each method call, if n ends in two or more.
func (p *printer) methodChain72(n *node) bool {
	var first *node
	calls := 0
	for suffix := p.second(n); suffix != nil; suffix = p.sibling(suffix) {
		if !p.isCalled(suffix) {
			calls = 0
			continue
		}
		if calls++; calls == 1 {
			first = suffix
		}
		suffix = p.sibling(suffix)
	}
	if calls < 2 {
		p.checkHiddenChain(n)
		return false
	}
	if first == p.second(n) && isLoose(p.child(n)) {
		p.harms(harmParentheses)
	}
	p.path(n, first)
	for suffix := first; suffix != nil; suffix = p.sibling(suffix) {
		if suffix.kind == kDot {
			p.breakLine(p.indent + 2)
		}
		p.flat(suffix)
	}
	return true
}

// checkHiddenChain looks for a `.call` whose removal would make a method chain of n.
func (p *printer) checkHiddenChain(n *node) {
	afterCall := false
	for suffix := p.second(n); suffix.next != 0; suffix = p.sibling(suffix) {
		next := p.sibling(suffix)
		if afterCall && suffix.kind == kDot && p.isCalled(next) && p.text(next) == "call" {
			p.harms(harmCall)
		}
		afterCall = afterCall || suffix.kind == kCall
	}
}

// binding72 writes, in u, the function that the statement n assigns.
func (p *printer) binding72(u unit, n, function *node, c context) {
	body := p.second(function)
	if body.kind == kString && strings.Contains(p.literal(body).value, "\n") {
		if p.tryFlat(function, 0) {
			p.close(u, n.end)
			return
		}
		p.head(function, false)
		p.body72(u, n, function, context{final: true, forgetful: c.forgetful})
		return
	}
	p.head(function, false)
	if p.join72(function, body.kind == kBlock, false) {
		p.close(u, n.end)
	} else {
		p.body72(u, n, function, context{final: true, forgetful: c.forgetful})
	}
}

// method72 writes, in u, the function of the member n of a class or an interface.
func (p *printer) method72(u unit, n, function *node, owner tokenKind) {
	if owner == tInterface && p.hasDefault(function) {
		p.harms(harmDefault)
	}
	if p.head(function, false); p.second(function) == nil || p.join72(function, true, owner == tClass) {
		p.close(u, n.end)
	} else {
		p.body72(u, n, function, context{final: owner == tClass, forgetful: true})
	}
}

// join72 writes a function's body after its arrow, if it belongs there. If
// fussy, one that shows a `\n` does not; a string of several lines only if triples.
func (p *printer) join72(function *node, fussy, triples bool) bool {
	value, isBlock := p.soleValue(function), p.second(function).kind == kBlock
	if value == nil || isBlock && p.harm != "" {
		return false
	}
	m := p.mark()
	p.write(" ")
	var fits bool
	if value.kind == kString && canBeTriple(p.literal(value)) {
		p.checkString(value)
		fits = triples && p.tryTriple(p.literal(value))
	} else {
		fits = p.tryFlat(value, 0)
	}
	if !fits || fussy && bytes.Contains(p.out[m.size:], []byte(`\n`)) || isBlock && p.harm != "" {
		p.rewind(m)
		return false
	}
	return true
}

// body72 writes a function's body as a block, and closes u.
func (p *printer) body72(u unit, n, function *node, c context) {
	c.inBody, c.snug = true, true
	body := p.second(function)
	if body.kind == kBlock {
		if p.pending != nil {
			p.harms(harmComment)
		}
		p.close(u, body.start)
		p.block(body, c)
		return
	}
	p.indent += 2
	p.breakLine(p.indent)
	p.guardLine(-1, true)
	p.lone72(body, c)
	p.indent -= 2
	p.close(u, n.end)
}
