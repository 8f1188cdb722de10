package aeon

import (
	"bytes"
	"iter"
	"slices"
)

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
	post int32 // its owner, then two bits for its placement
}

func (c comment) owner() nodeID        { return nodeID(c.post >> 2) }
func (c comment) placement() placement { return placement(c.post & 3) }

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

// A commentIndex links the comments of each owner in source order. The zero value has none.
type commentIndex struct {
	first nodeMap
	next  []int32 // for each comment
}

const noComment = -1

// indexComments returns d.byOwner, and makes it if it is not there yet.
func (d *document) indexComments() commentIndex {
	if len(d.byOwner.next) == len(d.comments) {
		return d.byOwner
	}
	index := commentIndex{next: make([]int32, len(d.comments)), first: d.newNodeMap(func(add func(nodeID)) {
		for _, c := range d.comments {
			add(c.owner())
		}
	})}
	for i := range index.first.values {
		index.first.values[i] = noComment
	}
	for i, c := range slices.Backward(d.comments) {
		first := index.first.at(c.owner())
		index.next[i], *first = *first, int32(i)
	}
	d.byOwner = index
	return index
}

// ownedBy yields the indices of those of comments that owner has in one place.
func (x *commentIndex) ownedBy(comments []comment, owner nodeID, place placement) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		first := x.first.at(owner)
		if first == nil {
			return
		}
		for i := *first; i != noComment; i = x.next[i] {
			if comments[i].placement() == place && !yield(i) {
				return
			}
		}
	}
}
