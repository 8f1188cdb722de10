package toon

import (
	"bytes"
	"cmp"

	"github.com/fixpoint/fixpoint/engines/internal/source"
)

// Veto refuses a fix that the decoder in use, whichever it is, might see as a change.
func (d *document) Veto() string { return string(cmp.Or(d.hazard, d.printout().hazard)) }

// Value looks past the further tables that edition 4 sees, which are no difference in value.
func (d *document) Value() []byte { return d.with(d.features &^ nestedTables).Meaning() }

// A hazard is the first reason found to think that a released decoder, or the
// file's author, reads the file otherwise than every edition does.
type hazard string

const trimmedByOlder = "without quotes is trimmed by older decoders and not by newer ones"

func (h *hazard) note(text []byte, reason string) {
	if *h == "" {
		*h = hazard(source.Code(text) + " " + reason)
	}
}

// checkKey looks at a key that has no quotes.
func (h *hazard) checkKey(key []byte) {
	switch {
	case looksLikeItem(key):
		h.note(key, "is a key to TOON but looks like a YAML list item (a list needs a header, as in `key[2]:`)")
	case bytes.IndexByte(key, '"') >= 0:
		h.note(key, "is a key with a quote inside, and decoders disagree on where it ends")
	case hasSpaceAtEdge(key):
		h.note(key, trimmedByOlder)
	}
}

// checkZero looks at a zero that is about to be written `0`.
func (h *hazard) checkZero(token []byte) {
	if token[0] == '0' && token[1] != '.' {
		h.note(token, "is a string to older decoders and zero to newer ones")
	}
}

// checkRequoted looks at a string that is about to gain or lose its quotes.
func (h *hazard) checkRequoted(text []byte) {
	switch {
	case *h != "":
	case isLooseNumber(text):
		h.note(text, "without quotes is a number to older decoders and a string to newer ones")
	case hasSpaceAtEdge(text):
		h.note(text, trimmedByOlder)
	case holdsHeader(text):
		h.note(text, "without quotes is an array header to older decoders and a string to newer ones")
	}
}

// isLooseNumber reports whether text is a number to JavaScript and not to JSON.
// No decoder ever took `05` for one.
func isLooseNumber(text []byte) bool {
	form := numeralOf(text)
	return form != notNumeral && form != jsonNumeral && (text[0] != '0' || text[1] == '.')
}

// holdsHeader reports whether text has `[N]` and then a colon.
func holdsHeader(text []byte) bool {
	for {
		var found bool
		if _, text, found = bytes.Cut(text, []byte("[")); !found {
			return false
		}
		if text = bytes.TrimLeft(text, " #+-"); len(text) > 0 && isDigit(text[0]) {
			_, after, _ := bytes.Cut(text, []byte("]"))
			return bytes.IndexByte(after, ':') >= 0
		}
	}
}
