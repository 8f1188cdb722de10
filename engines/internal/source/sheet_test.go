package source

import (
	"bytes"
	"slices"
	"testing"
)

// printLines prints text on a sheet, and returns also the longest that out became in each pass.
func printLines(src, text []byte) (printed []byte, ok bool, held []int) {
	printed, ok = PrintOnSheet(src, len(src), func(out []byte, sheet *Sheet) []byte {
		held = append(held, 0)
		for line := range slices.Chunk(text, 100) {
			out = append(sheet.Spill(out), line...)
			held[len(held)-1] = max(held[len(held)-1], len(out))
		}
		if sheet.Length(out) != len(text) {
			panic("the sheet has lost count")
		}
		return out
	})
	return printed, ok, held
}

func TestALongTextThatIsItsSourceIsNeverHeld(t *testing.T) {
	src := bytes.Repeat([]byte("abc"), sheetSize)
	printed, ok, held := printLines(src, bytes.Clone(src))
	if !ok || len(printed) != len(src) || &printed[0] != &src[0] || slices.Max(held) > sheetSize+100 {
		t.Errorf("got %d bytes (%v), having held %v", len(printed), ok, held)
	}
}

func TestAnyDifferenceFromTheSourceIsKept(t *testing.T) {
	src := bytes.Repeat([]byte("abc"), sheetSize)
	firstSpill := (sheetSize/100 + 1) * 100
	texts := [][]byte{nil, src[:10], src[:firstSpill], src[:firstSpill+1], src[:len(src)-1], slices.Concat(src, []byte("a")), slices.Concat(src, src)}
	for _, at := range []int{0, firstSpill - 1, firstSpill, len(src) / 2, len(src) - 1} {
		texts = append(texts, slices.Concat(src[:at], []byte("x"), src[at+1:]))
	}
	for i, text := range texts {
		if printed, ok, _ := printLines(src, text); !ok || !bytes.Equal(printed, text) {
			t.Errorf("text %d, of %d bytes, comes out as %d other bytes (%v)", i, len(text), len(printed), ok)
		}
	}
}

func TestATextPastTheLimitIsRefusedUnprinted(t *testing.T) {
	src := make([]byte, 1000)
	const limit = 8*1000 + 4<<20
	if printed, ok, _ := printLines(src, make([]byte, limit)); !ok || len(printed) != limit {
		t.Errorf("a text at the limit gives %d bytes (%v)", len(printed), ok)
	}
	for _, size := range []int{limit + 1, 2 * limit} {
		if _, ok, held := printLines(src, make([]byte, size)); ok || slices.Max(held) > sheetSize+100 {
			t.Errorf("a text of %d bytes gives %v, having held %v", size, ok, held)
		}
	}
}

func TestAPrintersOwnPanicIsNoHold(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "a fault" {
			t.Errorf("recovered %v", cause)
		}
	}()
	PrintOnSheet(nil, 0, func([]byte, *Sheet) []byte { panic("a fault") })
}
