package aeon

import (
	"bytes"
	"slices"

	"github.com/fixpoint/fixpoint/engines/internal/source"
)

// An index lists the items of a container: by key if they have keys, and otherwise one
// in every [elementStride]. Only a container that is unsorted, or that is searched, has one.
type index struct {
	items span   // in document.items
	after nodeID // the node after all that the container holds
}

// after returns the node that follows id and all that it holds.
func (d *document) after(id nodeID) nodeID {
	n := &d.nodes[id]
	if !n.kind.isContainer() {
		if !n.is(hasAttributes) {
			return id + 1
		}
		n = &d.nodes[id+1]
	}
	if n.is(indexed) {
		return d.indexes[*d.link(n)].after
	}
	return nodeID(*d.link(n))
}

// afterHead returns the node that follows id and its attribute block. In a node literal that is the tag.
func (d *document) afterHead(id nodeID) nodeID {
	if d.nodes[id].is(hasAttributes) {
		return d.after(id + 1)
	}
	return id + 1
}

// firstItem returns where a container's entries, elements or children start.
func (d *document) firstItem(id nodeID) nodeID {
	switch {
	case id == rootNode:
		return d.after(headerNode)
	case d.nodes[id].kind == kindNode:
		return d.afterHead(d.afterHead(id))
	}
	return d.afterHead(id)
}

func (d *document) isEmpty(id nodeID) bool { return d.firstItem(id) == d.after(id) }

// A walk is the items of a container that are still to come: those that are
// listed, or else the siblings from next up to end.
type walk struct {
	listed    []nodeID
	next, end nodeID
}

func (w *walk) more() bool { return w.next < w.end || len(w.listed) > 0 }

// step takes the next item from w.
func (d *document) step(w *walk) (item nodeID) {
	if len(w.listed) > 0 {
		source.ReadAhead(w.listed, d.firstByte)
		item, w.listed = w.listed[0], w.listed[1:]
		return item
	}
	item, w.next = w.next, d.after(w.next)
	return item
}

func (d *document) firstByte(id nodeID) byte { return d.src[d.start(id)] }

// asWritten walks the items of id, if it has any, in source order.
func (d *document) asWritten(id nodeID) walk { return walk{next: d.firstItem(id), end: d.after(id)} }

// byKey walks the items of id by key if they have keys, and otherwise as written.
func (d *document) byKey(id nodeID) walk {
	if n := &d.nodes[id]; n.is(indexed) && n.kind.isKeyed() {
		return walk{listed: d.indexOf(id)}
	}
	return d.asWritten(id)
}

// appendItems appends the first item of w, and then one in every stride.
func (d *document) appendItems(items []nodeID, w walk, stride int) []nodeID {
	count := 0
	for counted := w; counted.more(); count++ {
		d.step(&counted)
	}
	for items = slices.Grow(items, (count+stride-1)/stride); w.more(); {
		items = append(items, d.step(&w))
		for skipped := 1; skipped < stride && w.more(); skipped++ {
			d.step(&w)
		}
	}
	return items
}

// indexOf returns a container's index, and makes it from the items as written if there is none.
func (d *document) indexOf(id nodeID) []nodeID {
	n := &d.nodes[id]
	if !n.is(indexed) {
		start, written, stride := len(d.items), d.asWritten(id), elementStride
		if n.kind.isKeyed() {
			stride = 1
		}
		read := int(d.nodes[written.end-1].valueStart)
		if start >= cap(d.items)-cap(d.items)/64 { // a large index that does not fit makes its own room
			d.items = source.Regrow(d.items, read, len(d.src)-read)
		}
		d.items = d.appendItems(d.items, written, stride)
		d.indexes = append(source.Grow(d.indexes, read, len(d.src)-read), index{spanOf(start, len(d.items)), written.end})
		*d.link(n) = int32(len(d.indexes) - 1)
		n.flags |= indexed
	}
	items := d.indexes[*d.link(n)].items
	return d.items[items.start:items.end]
}

// rankOf finds key among the sorted items of an object or attribute block.
func (d *document) rankOf(scope nodeID, key []byte) (rank int, found bool) {
	return slices.BinarySearchFunc(d.indexOf(scope), key, func(id nodeID, key []byte) int {
		return bytes.Compare(d.key(id), key)
	})
}

func (d *document) member(scope nodeID, key []byte) nodeID {
	if rank, found := d.rankOf(scope, key); found {
		return d.indexOf(scope)[rank]
	}
	return noNode
}

// elementStride is how far apart the elements in an index are. One for each
// would take a quarter as much again as the tree.
const elementStride = 8

// element returns the item of a list, tuple or node at a position, or noNode.
func (d *document) element(container nodeID, position int) nodeID {
	marks := d.indexOf(container)
	if position/elementStride >= len(marks) {
		return noNode
	}
	item, end := marks[position/elementStride], d.after(container)
	for range position % elementStride {
		if item = d.after(item); item == end {
			return noNode
		}
	}
	return item
}
