package aeon

import (
	"bytes"
	"slices"
)

// A nodeID indexes document.nodes, which is in source order.
type nodeID int32

const (
	noNode     nodeID = -1
	rootNode   nodeID = 0 // an object of the body's bindings
	headerNode nodeID = 1 // an object of the header's fields; not an item of the root
)

type headerForm uint8

const (
	headerAbsent    headerForm = iota
	headerShorthand            // aeon:mode = ...
	headerBlock                // aeon:header = { ... }
)

type kind uint8

const (
	kindVerbatim kind = iota // a literal with one spelling: keyword, sentinel, temporal, separator
	kindNumber
	kindHex
	kindRadix
	kindBase64
	kindString
	kindTrimtick
	kindNullReason // !"reason"
	kindClone
	kindPointer
	kindTag // the head of a node literal; it has no value

	kindObject
	kindAttributes
	kindList
	kindTuple
	kindNode
)

func (k kind) isContainer() bool { return k >= kindObject }
func (k kind) isKeyed() bool     { return k == kindObject || k == kindAttributes }

// noun names a container in a message.
func (k kind) noun() string {
	return [...]string{"object", "attribute block", "list", "tuple", "node"}[k-kindObject]
}

// closer is the bracket that ends a container's items.
func (k kind) closer() byte { return "}}]))"[k-kindObject] }

type flags uint8

const (
	hasAttributes  flags = 1 << iota // the next node is this one's attribute block
	bareKey                          // the key is written without quotes
	needsNoEscapes                   // the string has no control, quote or backslash
	typed                            // a datatype, its own or a reference's, constrains the value
	holdsComments                    // a comment stands between this container's brackets
)

// A node is one entry: a head (key, attributes and datatype, each optional) and
// a value. An attribute block and the tag of a node literal are nodes too.
type node struct {
	valueStart, end int32 // offsets in the source
	label           int32 // indexes document.labels; 0 if there is no head
	// body is a scalar's text (decoded, for a string), a reference's range of
	// segments, or a container's range of items. Keyed items are sorted by key.
	// A node literal's first item is its tag.
	body  span
	kind  kind
	flags flags
}

// A label is a head. It is kept apart from its node because the elements of a long list have none.
type label struct {
	start    int32 // of the head
	key      span  // decoded
	datatype span  // without spaces and comments
}

func (n *node) is(flag flags) bool { return n.flags&flag != 0 }

// hasHead reports whether anything stands before the value.
func (n *node) hasHead() bool { return n.label != 0 }

// A span is a range of indices. As text, it counts through the source and then
// on into document.decoded.
type span struct{ start, end int32 }

func spanOf(start, end int) span { return span{int32(start), int32(end)} }

func (s span) isEmpty() bool { return s.start == s.end }

type segmentKind uint8

const (
	segmentMember segmentKind = iota
	segmentAttribute
	segmentIndex
)

// A segment is one step of a reference's path.
type segment struct {
	name span // the decoded key, or the index's digits
	kind segmentKind
}

// A placement says where a comment is printed in relation to its owner.
type placement uint8

const (
	inPreamble placement = iota // the shebang or the host directive; the header owns it
	leading                     // on a line of its own above the owner
	closing                     // on a line of its own after the owner's last item
	trailing                    // after the owner, on its last line
)

type comment struct {
	span
	owner     nodeID
	placement placement
}

func (d *document) text(s span) []byte {
	if size := int32(len(d.src)); s.end > size {
		return d.decoded[s.start-size : s.end-size]
	}
	return d.src[s.start:s.end]
}

// start returns the offset of an entry's head, or of its value if it has none.
func (d *document) start(id nodeID) int32 {
	n := &d.nodes[id]
	if n.hasHead() {
		return d.labels[n.label].start
	}
	return n.valueStart
}

func (d *document) extent(id nodeID) span { return span{d.start(id), d.nodes[id].end} }

// parent returns the entry that id is an item, the tag or the attribute block of.
func (d *document) parent(id nodeID) nodeID {
	if d.parents == nil {
		d.findParents()
	}
	return d.parents[id]
}

func (d *document) findParents() {
	d.parents = make([]nodeID, len(d.nodes))
	d.parents[rootNode], d.parents[headerNode] = noNode, rootNode
	for i := range d.nodes {
		n := &d.nodes[i]
		if n.is(hasAttributes) {
			d.parents[i+1] = nodeID(i)
		}
		if n.kind.isContainer() {
			for _, item := range d.items[n.body.start:n.body.end] {
				d.parents[item] = nodeID(i)
			}
		}
	}
}

func (d *document) key(id nodeID) []byte { return d.text(d.labels[d.nodes[id].label].key) }

func (d *document) datatype(id nodeID) []byte { return d.text(d.labels[d.nodes[id].label].datatype) }

// itemsOf returns a container's entries, elements or children: by key if they
// have keys, and otherwise in order.
func (d *document) itemsOf(id nodeID) []nodeID {
	n := &d.nodes[id]
	switch {
	case n.kind == kindNode:
		return d.items[n.body.start+1 : n.body.end]
	case n.kind.isContainer():
		return d.items[n.body.start:n.body.end]
	}
	return nil
}

// itemsAsWritten returns a container's items in source order.
func (d *document) itemsAsWritten(id nodeID) []nodeID {
	items := d.itemsOf(id)
	if !slices.IsSorted(items) {
		items = slices.Clone(items)
		slices.Sort(items)
	}
	return items
}

// topLevel returns the given header entries followed by the body's, as written.
func (d *document) topLevel(header ...nodeID) []nodeID {
	return slices.Concat(header, d.itemsAsWritten(rootNode))
}

func (d *document) tagOf(id nodeID) nodeID { return d.items[d.nodes[id].body.start] }

func (d *document) pathOf(id nodeID) []segment {
	body := d.nodes[id].body
	return d.segments[body.start:body.end]
}

// rankOf finds key among the sorted items of an object or attribute block.
func (d *document) rankOf(scope nodeID, key []byte) (rank int, found bool) {
	return slices.BinarySearchFunc(d.itemsOf(scope), key, func(id nodeID, key []byte) int {
		return bytes.Compare(d.key(id), key)
	})
}

func (d *document) member(scope nodeID, key []byte) nodeID {
	if rank, found := d.rankOf(scope, key); found {
		return d.itemsOf(scope)[rank]
	}
	return noNode
}

// isLineComment reports whether c is a // comment or the shebang.
func (d *document) isLineComment(c comment) bool {
	return d.src[c.start+1] == '/' || d.src[c.start] == '#'
}

// isStructured reports whether c is on a channel that binds it to a path.
func (d *document) isStructured(c comment) bool {
	marker := d.src[c.start+1 : c.end]
	if marker[0] == '/' {
		marker = marker[1:]
	}
	return len(marker) > 0 && channelCloser(marker[0]) != 0
}

// looksLikeDirective reports whether c would be the host directive if it stood
// in that slot.
func (d *document) looksLikeDirective(c comment) bool {
	return bytes.HasPrefix(d.src[c.start:c.end], []byte("//!"))
}
