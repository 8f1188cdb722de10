package review

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"strings"
)

// Markers are the hidden first line of each comment of ours. They are all the
// state there is, so every later release must read them: add fields, and never
// change what one means or how a digest is made. A marker counts only on a
// comment that we wrote, and only on the first line, where no file text can be.
const (
	markerOpening = "<!-- fixpoint:v1 "
	markerClosing = " -->"
	summaryMarker = markerOpening + "summary" + markerClosing
	curedMarker   = markerOpening + "cured" + markerClosing
)

// A marker ties an inline comment to a finding.
type marker struct {
	finding string // the finding's identity
	span    string // a digest of the lines that the suggestion replaces; "" if there is none
}

func (m marker) String() string {
	if m.span == "" {
		return markerOpening + "finding=" + m.finding + markerClosing
	}
	return fmt.Sprintf("%sfinding=%s span=%s%s", markerOpening, m.finding, m.span, markerClosing)
}

func parseMarker(body string) (m marker, ok bool) {
	line, _, _ := strings.Cut(body, "\n")
	fields, ok := strings.CutPrefix(line, markerOpening)
	for field := range strings.FieldsSeq(fields) {
		switch key, value, _ := strings.Cut(field, "="); key {
		case "finding":
			m.finding = value
		case "span":
			m.span = value
		}
	}
	return m, ok && m.finding != ""
}

func digest(parts ...[]byte) string {
	hash := sha256.New()
	for _, part := range parts {
		hash.Write(binary.AppendUvarint(nil, uint64(len(part))))
		hash.Write(part)
	}
	return hex.EncodeToString(hash.Sum(nil)[:8])
}
