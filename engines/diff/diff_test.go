package diff_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fixpoint/fixpoint/engines/diff"
)

func ExampleLines() {
	before := diff.Split([]byte("a\nb \nc\nd\n"))
	after := diff.Split([]byte("a\nb\nc\n"))
	fmt.Printf("%+v\n", diff.Lines(before, after))
	// Output: [{OldStart:1 OldEnd:2 NewStart:1 NewEnd:2} {OldStart:3 OldEnd:4 NewStart:3 NewEnd:3}]
}

func TestHunksRebuildTheNewText(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	text := func(size, vocabulary int) [][]byte {
		lines := make([][]byte, random.IntN(size))
		for i := range lines {
			lines[i] = fmt.Appendf(nil, "%d\n", random.IntN(vocabulary))
		}
		return lines
	}
	for round := range 400 {
		size, vocabulary := 30, 1+random.IntN(40)
		if round%100 == 0 {
			size = 3000
		}
		before, after := text(size, vocabulary), text(size, vocabulary)
		var rebuilt [][]byte
		at := 0
		for i, hunk := range diff.Lines(before, after) {
			if i > 0 && hunk.OldStart <= at {
				t.Fatalf("round %d: hunk %+v touches the one before", round, hunk)
			}
			rebuilt = append(append(rebuilt, before[at:hunk.OldStart]...), after[hunk.NewStart:hunk.NewEnd]...)
			at = hunk.OldEnd
		}
		if rebuilt = append(rebuilt, before[at:]...); !slices.EqualFunc(rebuilt, after, bytes.Equal) {
			t.Fatalf("round %d: got %q, want %q", round, rebuilt, after)
		}
	}
}

func TestScatteredEditsStaySmall(t *testing.T) {
	var before, after [][]byte
	for i := range 20000 {
		line := fmt.Appendf(nil, "%d\n", i%7)
		before = append(before, line)
		if i%10 == 0 {
			line = []byte("changed\n")
		}
		after = append(after, line)
	}
	removed := 0
	for _, hunk := range diff.Lines(before, after) {
		removed += hunk.OldEnd - hunk.OldStart
	}
	if removed > 2200 {
		t.Errorf("2000 lines changed, but %d are reported", removed)
	}
}
