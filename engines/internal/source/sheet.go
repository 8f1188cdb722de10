package source

import "bytes"

// SheetProportion is the proportion of a text printed by [PrintOnSheet]. It is
// what the bound on peak memory leaves beside the source and a dense tree.
const SheetProportion Proportion = 8

// sheetSize is the longest text that is printed only once.
const sheetSize = 256 << 10

// A Sheet measures a long text, and compares it with its source, without keeping
// it. The zero value keeps all.
type Sheet struct {
	measures bool
	src      []byte
	spilled  int
	differs  bool
}

// outOfProportion is the panic that stops a printer.
type outOfProportion struct{}

// Spill returns out, emptied if it has grown long. A printer calls it at least
// once for each line, at a point past which it will not look back.
func (s *Sheet) Spill(out []byte) []byte {
	if len(out) <= sheetSize || !s.measures {
		return out
	}
	return s.take(out)
}

func (s *Sheet) take(out []byte) []byte {
	s.differs = s.differs || !bytes.HasPrefix(s.src[s.spilled:], out)
	if len(out) > SheetProportion.Limit(len(s.src))-s.spilled {
		panic(outOfProportion{})
	}
	s.spilled += len(out)
	return out[:0]
}

// Length returns how long the text is, of which out is the end.
func (s *Sheet) Length(out []byte) int { return s.spilled + len(out) }

// PrintOnSheet returns the text that write appends to out, or false if that is
// past [SheetProportion]. A long text is measured first: if it is src it takes no
// memory, and otherwise it is printed again, into just the room that it needs.
func PrintOnSheet(src []byte, expected int, write func(out []byte, sheet *Sheet) []byte) (text []byte, ok bool) {
	defer func() {
		if cause := recover(); cause != nil && cause != (outOfProportion{}) {
			panic(cause)
		}
	}()
	sheet := &Sheet{measures: true, src: src}
	text = write(make([]byte, 0, min(expected, sheetSize+sheetSize/16)), sheet)
	if sheet.spilled == 0 && len(text) <= SheetProportion.Limit(len(src)) {
		return text, true
	}
	text = sheet.take(text)
	if !sheet.differs && sheet.spilled == len(src) {
		return src, true
	}
	if cap(text) < sheet.spilled {
		text = make([]byte, 0, sheet.spilled+sheetSize/16) // a printer may try a longer line and take it back
	}
	return write(text, &Sheet{}), true
}
