package aeon

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/fixpoint/fixpoint/engines/internal/source"
)

// resolveReferences refuses the illegal references, and works out what the
// legal ones demand of the order of keys and of the kind of strings.
func (p *parser) resolveReferences() {
	if len(p.references) == 0 {
		return
	}
	var dependencies []dependency
	reference, target := ancestry{rootNode}, ancestry{}
	for i, id := range p.references {
		reference, target = reference.moveTo(&p.document, id), p.targetOf(id, target)
		if found, ok := reference.dependencyOn(&p.document, target); ok {
			dependencies = addDependency(dependencies, found, i, len(p.references)-i)
		}
	}
	// Going backwards carries a datatype along a chain of references in one pass.
	for _, id := range slices.Backward(p.references) {
		if p.nodes[id].is(typed) {
			target = p.targetOf(id, target)
			p.nodes[target.last()].flags |= typed
		}
	}
	p.reorder(dependencies)
}

// targetOf follows a reference, and reuses the memory of way. A container counts as
// defined before its contents, and attributes before the value that they describe.
func (p *parser) targetOf(id nodeID, way ancestry) ancestry {
	n := &p.nodes[id]
	refuse := func(message string) {
		p.fail(int(n.valueStart), ruleReferenceTarget, "%s %s", source.Code(p.src[n.valueStart:n.end]), message)
	}
	way = append(way[:0], rootNode)
	for _, step := range p.pathOf(id) {
		if way = way.follow(&p.document, step); way.last() == noNode {
			noun := [...]string{segmentMember: "key", segmentAttribute: "attribute", segmentIndex: "element"}[step.kind]
			refuse("refers to nothing: there is no " + noun + " " + source.Code(p.text(step.name)) + " at that place")
		}
	}
	target := way.last()
	switch t := &p.nodes[target]; {
	case p.start(target) > n.valueStart:
		line := source.Line(p.src, int(p.start(target)))
		refuse("refers forward, to line " + strconv.Itoa(line) + "; a target must come before its references")
	case t.valueStart >= n.valueStart || t.kind == kindNode && p.nodes[p.afterHead(target)].end > n.valueStart:
		refuse("refers to the entry that it is part of")
	}
	return way
}

// An ancestry is a node and its ancestors, root first. An attribute block, a tag
// and the header count as ancestors too.
type ancestry []nodeID

func (a ancestry) last() nodeID { return a[len(a)-1] }

// follow extends a to the node that step names, or to noNode.
func (a ancestry) follow(d *document, step segment) ancestry {
	from := a.last()
	name, n := d.text(step.name), &d.nodes[from]
	switch {
	case step.kind == segmentAttribute:
		found := d.attribute(from, name)
		if found == noNode && n.kind == kindNode {
			tag := d.afterHead(from)
			return append(a, tag, tag+1, d.attribute(tag, name))
		}
		return append(a, from+1, found)
	case step.kind == segmentMember && n.kind == kindObject:
		found := d.member(from, name)
		if field, ok := bytes.CutPrefix(name, []byte("aeon:")); ok && found == noNode && from == rootNode {
			return append(a, headerNode, d.member(headerNode, field))
		}
		return append(a, found)
	case step.kind == segmentIndex && n.kind.isContainer() && n.kind != kindObject:
		if index, err := strconv.Atoi(string(name)); err == nil {
			return append(a, d.element(from, index))
		}
	}
	return append(a, noNode)
}

func (d *document) attribute(owner nodeID, key []byte) nodeID {
	if !d.nodes[owner].is(hasAttributes) {
		return noNode
	}
	return d.member(owner+1, key)
}

// moveTo makes a the ancestry of id, which is in a or comes after its last node.
// Going on from there, a file's references take one pass over the tree in all.
func (a ancestry) moveTo(d *document, id nodeID) ancestry {
	next := a.last() + 1
	for a.last() > id || d.after(a.last()) <= id {
		next, a = d.after(a.last()), a[:len(a)-1]
	}
	for a.last() != id {
		if after := d.after(next); after <= id {
			next = after
		} else {
			next, a = next+1, append(a, next)
		}
	}
	return a
}

// dependencyOn says which two sibling entries a reference, the last of a, and
// its target hold in order. There are none where their order is fixed anyway.
func (a ancestry) dependencyOn(d *document, target ancestry) (_ dependency, ok bool) {
	shared := 1
	for shared < min(len(a), len(target)) && a[shared] == target[shared] {
		shared++
	}
	if shared == len(target) {
		return dependency{}, false
	}
	scope, defining := target[shared-1], target[shared]
	if defining == headerNode || !d.nodes[scope].kind.isKeyed() || d.nodes[defining].kind == kindAttributes {
		return dependency{}, false
	}
	first, _ := d.rankOf(scope, d.key(defining))
	second, _ := d.rankOf(scope, d.key(a[shared]))
	return dependency{scope: scope, first: int32(first), second: int32(second)}, true
}
