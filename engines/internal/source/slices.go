package source

import "unsafe"

// SizeOf returns the bytes that items take.
func SizeOf[Item any](items []Item) int { return len(items) * int(unsafe.Sizeof(*new(Item))) }

// Grow returns items with room for one more. They came from the first read bytes
// of a text, and if they have to move, it is with room for the left bytes to come.
func Grow[Item any](items []Item, read, left int) []Item {
	if len(items) < cap(items) {
		return items
	}
	return Regrow(items, read, left)
}

// Regrow is [Grow] for a caller that needs more room than there is, though there may be some.
func Regrow[Item any](items []Item, read, left int) []Item {
	return append(make([]Item, 0, roomFor(len(items), read, left)), items...)
}

// roomFor judges by the rate so far, which keeps a large tree from being copied
// again and again. A step is bounded, since the start may not be typical and
// the text may yet be refused.
func roomFor(items, read, left int) int {
	count := int64(items)
	expected := count * int64(left) / int64(read+1) * 9 / 8
	step := expected
	if bound := max(32*count, 2048); expected > bound {
		step = min(bound, expected/16) // the last step copies what this one holds, so stop well short
	}
	return int(count + max(step, count/4, 32))
}
