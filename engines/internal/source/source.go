// Package source holds what every engine needs to talk about a file's text.
package source

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fixpoint/fixpoint/engines"
)

// BOM is the UTF-8 byte-order mark.
const BOM = "\ufeff"

// A Locator turns byte offsets into lines and columns. It works from the last
// offset asked for, so asking in order costs one pass over the text in all.
type Locator struct {
	src          []byte
	offset       int
	line, column int
}

// NewLocator returns a Locator for src.
func NewLocator(src []byte) *Locator { return &Locator{src: src, line: 1, column: 1} }

// Locate returns the 1-based line and code-point column of offset.
func (l *Locator) Locate(offset int) (line, column int) {
	offset = min(max(offset, 0), len(l.src))
	between := l.src[min(offset, l.offset):max(offset, l.offset)]
	direction := 1
	if offset < l.offset {
		direction = -1
	}
	if breaks := bytes.Count(between, []byte("\n")); breaks == 0 {
		l.column += direction * utf8.RuneCount(between)
	} else {
		l.line += direction * breaks
		l.column = utf8.RuneCount(l.src[bytes.LastIndexByte(l.src[:offset], '\n')+1:offset]) + 1
	}
	l.offset = offset
	return l.line, l.column
}

// Finding returns a finding at offset.
func (l *Locator) Finding(offset int, rule engines.RuleID, message string) engines.Finding {
	line, column := l.Locate(offset)
	return engines.Finding{Rule: rule, Line: line, Column: column, EndLine: line, Message: message}
}

// Line returns the 1-based line of offset.
func Line(src []byte, offset int) int { return bytes.Count(src[:offset], []byte("\n")) + 1 }

// Refuse returns the refusal of src at offset.
func Refuse(src []byte, offset int, rule engines.RuleID, message string) *engines.Refusal {
	return &engines.Refusal{Finding: NewLocator(src).Finding(offset, rule, message)}
}

// IsUTF16 reports whether src starts with a UTF-16 byte-order mark.
func IsUTF16(src []byte) bool {
	return bytes.HasPrefix(src, []byte("\xff\xfe")) || bytes.HasPrefix(src, []byte("\xfe\xff"))
}

// RequireUTF8 refuses, under rule, text in any other encoding. It returns nil for UTF-8.
func RequireUTF8(src []byte, rule engines.RuleID) *engines.Refusal {
	if utf8.Valid(src) {
		return nil
	}
	if IsUTF16(src) {
		return Refuse(src, 0, rule, "the file is UTF-16; save it as UTF-8")
	}
	at := 0
	for {
		r, size := utf8.DecodeRune(src[at:])
		if r == utf8.RuneError && size == 1 {
			return Refuse(src, at, rule, fmt.Sprintf("byte 0x%02x is not valid UTF-8; save the file as UTF-8", src[at]))
		}
		at += size
	}
}

// Code quotes a piece of the file for a message: in backticks, on one line,
// short, and with what cannot be seen spelled out.
func Code[Text string | []byte](text Text) string {
	const longest = 60 // code points
	if len(text) <= longest && isPrintableASCII(text) {
		return "`" + string(text) + "`"
	}
	var out strings.Builder
	out.WriteByte('`')
	count := 0
	for _, r := range string(text[:min(len(text), (longest+1)*utf8.UTFMax)]) {
		if count++; count > longest {
			out.WriteRune('…')
			break
		}
		if unicode.IsPrint(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	out.WriteByte('`')
	return out.String()
}

func isPrintableASCII[Text string | []byte](text Text) bool {
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return false
		}
	}
	return true
}
