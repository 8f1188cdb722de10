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
	targets := make([]nodeID, len(p.references))
	var dependencies []dependency
	chain := ancestry{rootNode}
	for i, id := range p.references {
		targets[i] = p.targetOf(id)
		chain = chain.moveTo(&p.document, id)
		if found, ok := chain.dependencyOn(&p.document, targets[i]); ok && (dependencies == nil || found != dependencies[len(dependencies)-1]) {
			dependencies = append(dependencies, found)
		}
	}
	// Going backwards carries a datatype along a chain of references in one pass.
	for i, id := range slices.Backward(p.references) {
		p.nodes[targets[i]].flags |= p.nodes[id].flags & typed
	}
	p.reorder(dependencies)
}

// targetOf follows a reference. A container counts as defined before its
// contents, and attributes before the value that they describe.
func (p *parser) targetOf(id nodeID) nodeID {
	n := &p.nodes[id]
	refuse := func(message string) {
		p.fail(int(n.valueStart), ruleReferenceTarget, "%s %s", source.Code(p.src[n.valueStart:n.end]), message)
	}
	target := rootNode
	for _, step := range p.pathOf(id) {
		if target = p.follow(target, step); target == noNode {
			noun := [...]string{segmentMember: "key", segmentAttribute: "attribute", segmentIndex: "element"}[step.kind]
			refuse("refers to nothing: there is no " + noun + " " + source.Code(p.text(step.name)) + " at that place")
		}
	}
	switch t := &p.nodes[target]; {
	case p.start(target) > n.valueStart:
		line := source.Line(p.src, int(p.start(target)))
		refuse("refers forward, to line " + strconv.Itoa(line) + "; a target must come before its references")
	case t.valueStart >= n.valueStart || t.kind == kindNode && p.nodes[p.afterHead(target)].end > n.valueStart:
		refuse("refers to the entry that it is part of")
	}
	return target
}

func (d *document) follow(from nodeID, step segment) nodeID {
	name, n := d.text(step.name), &d.nodes[from]
	switch {
	case step.kind == segmentAttribute:
		found := d.attribute(from, name)
		if found == noNode && n.kind == kindNode {
			found = d.attribute(d.afterHead(from), name)
		}
		return found
	case step.kind == segmentMember && n.kind == kindObject:
		found := d.member(from, name)
		if field, ok := bytes.CutPrefix(name, []byte("aeon:")); ok && found == noNode && from == rootNode {
			found = d.member(headerNode, field)
		}
		return found
	case step.kind == segmentIndex && n.kind.isContainer() && n.kind != kindObject:
		if index, err := strconv.Atoi(string(name)); err == nil && index < len(d.indexOf(from)) {
			return d.indexOf(from)[index]
		}
	}
	return noNode
}

func (d *document) attribute(owner nodeID, key []byte) nodeID {
	if !d.nodes[owner].is(hasAttributes) {
		return noNode
	}
	return d.member(owner+1, key)
}

// An ancestry is a node and its ancestors, root first, and so in ascending order.
type ancestry []nodeID

// moveTo makes a the ancestry of id. Keeping the shared part makes a run of
// deeply nested references cost no more than a shallow one.
func (a ancestry) moveTo(d *document, id nodeID) ancestry {
	shared, _ := a.meet(d, id)
	a = a[:shared+1]
	for ; id != a[shared]; id = d.parent(id) {
		a = append(a, id)
	}
	slices.Reverse(a[shared+1:])
	return a
}

// meet returns the place in a of id's nearest ancestor (or of id), and the
// child of that ancestor on the way to id, if there is one.
func (a ancestry) meet(d *document, id nodeID) (place int, child nodeID) {
	for child = noNode; ; child, id = id, d.parent(id) {
		if place, found := slices.BinarySearch(a, id); found {
			return place, child
		}
	}
}

// dependencyOn says which two sibling entries a reference, the last of a, and
// its target hold in order. There are none where their order is fixed anyway.
func (a ancestry) dependencyOn(d *document, target nodeID) (_ dependency, ok bool) {
	place, defining := a.meet(d, target)
	scope := a[place]
	if defining == noNode || defining == headerNode || !d.nodes[scope].kind.isKeyed() || d.nodes[defining].kind == kindAttributes {
		return dependency{}, false
	}
	first, _ := d.rankOf(scope, d.key(defining))
	second, _ := d.rankOf(scope, d.key(a[place+1]))
	return dependency{scope: scope, first: int32(first), second: int32(second)}, true
}
