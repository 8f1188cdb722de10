package aeon

import "iter"

// A nodeID indexes document.nodes, which is in source order: a node is followed
// by its attribute block, its tag and its items, each with all that it holds.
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
	labelled                         // the head is in document.labels
	indexed                          // the container's items are listed in document.indexes
)

// A node is one entry: a head (key, attributes and datatype, each optional) and
// a value. An attribute block and the tag of a node literal are nodes too.
// A dense file has one for every two bytes, so they are kept small.
type node struct {
	valueStart, end int32 // offsets in the source
	labelOrLink     int32 // an index in document.labels if the node is labelled, or else its [document.link]
	kind            kind
	flags           flags
	// A short head with a bare key and no datatype needs no label.
	headLength, keyLength uint8
}

// A label is a head that its node has no room for.
type label struct {
	start    int32 // of the head
	key      span  // decoded
	datatype span  // without spaces and comments
	link     int32 // the node's own
}

func (n *node) is(flag flags) bool { return n.flags&flag != 0 }

// hasHead reports whether anything stands before the value.
func (n *node) hasHead() bool { return n.headLength != 0 || n.is(labelled) }

// link returns what leads from n to the rest of its value:
//   - of a container, the node after all that it holds or, if it is indexed, its index;
//   - of a reference, its first segment counting from 1, or 0 if it is just `~` and a bare key;
//   - of a string or a null, its place in document.texts, or 0 if its text is just what its quotes enclose.
func (d *document) link(n *node) *int32 {
	if n.is(labelled) {
		return &d.labels[n.labelOrLink].link
	}
	return &n.labelOrLink
}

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
	last bool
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
	if n.is(labelled) {
		return d.labels[n.labelOrLink].start
	}
	return n.valueStart - int32(n.headLength)
}

func (d *document) extent(id nodeID) span { return span{d.start(id), d.nodes[id].end} }

func (d *document) keySpan(n *node) span {
	if n.is(labelled) {
		return d.labels[n.labelOrLink].key
	}
	start := n.valueStart - int32(n.headLength)
	return span{start, start + int32(n.keyLength)}
}

func (d *document) key(id nodeID) []byte { return d.text(d.keySpan(&d.nodes[id])) }

func (d *document) datatype(id nodeID) []byte {
	if n := &d.nodes[id]; n.is(labelled) {
		return d.text(d.labels[n.labelOrLink].datatype)
	}
	return nil
}

// textOf returns a literal as it is written, or a string decoded.
func (d *document) textOf(n *node) []byte {
	switch link := *d.link(n); {
	case link != 0:
		return d.text(d.texts[link])
	case n.kind == kindString:
		return d.src[n.valueStart+1 : n.end-1]
	}
	return d.src[n.valueStart:n.end]
}

// pathOf yields the segments of a reference, numbered from 0.
func (d *document) pathOf(id nodeID) iter.Seq2[int, segment] {
	return func(yield func(int, segment) bool) {
		n := &d.nodes[id]
		path := []segment{{name: span{n.valueStart + int32(len("~")), n.end}, last: true}}
		if link := *d.link(n); link != 0 {
			path = d.segments[link-1:]
		}
		for i, step := range path {
			if !yield(i, step) || step.last {
				return
			}
		}
	}
}
