package source

import (
	"unsafe"

	"github.com/fixpoint/fixpoint/engines"
)

// The canonical text may be maxGrowth times the source, and freeGrowth bytes
// more. Deep nesting on one line could otherwise make it hundreds of times as large.
const (
	maxGrowth  = 16
	freeGrowth = 4 << 20
)

// A Print appends a canonical text to out. Once that is longer than room, it
// only counts the bytes of indentation, and returns them as skipped.
type Print func(out []byte, room int) (text []byte, skipped int)

// PrintInProportion returns the text that write makes of a source of size bytes,
// or false if that is too large. The text is expected to fit in capacity; one
// that is far larger is measured before it is written.
func PrintInProportion(size, capacity int, write Print) ([]byte, bool) {
	text, skipped := write(make([]byte, 0, capacity), 2*size+1<<16)
	if skipped == 0 {
		return text, true
	}
	limit, needed := int(min(maxGrowth*int64(size)+freeGrowth, 1<<31-1)), len(text)+skipped
	if needed > limit || needed < 0 {
		return nil, false
	}
	text, skipped = write(make([]byte, 0, needed+needed/64), limit)
	return text, skipped == 0
}

// HoldOutOfProportion is the output, under rule, of a file for which [PrintInProportion] fails.
func HoldOutOfProportion(src []byte, rule engines.RuleID) engines.Output {
	return engines.Output{Text: src, Holds: []engines.Finding{{
		Rule: rule, Line: 1, Column: 1, EndLine: 1,
		Message: "the file is left as it is: indentation would make its canonical text more than 16 times as large; nest it less deeply",
	}}}
}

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
