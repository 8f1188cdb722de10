package codex

import (
	"bytes"
	"encoding/binary"
	"math"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/internal/source"
)

// decode returns src in UTF-8, with LF line endings and no byte-order mark.
// Lines and columns in the result are those that an editor shows for src.
func decode(src []byte, allowUTF16 bool) ([]byte, *engines.Refusal) {
	decoded := bytes.TrimPrefix(src, []byte(source.BOM))
	if bytes.HasPrefix(src, []byte("\xff\xfe\x00\x00")) {
		return nil, fault{rule: ruleEncoding, message: "the file is UTF-32; save it as UTF-8"}.refusal(src)
	}
	if allowUTF16 && source.IsUTF16(src) {
		var ok bool
		if decoded, ok = fromUTF16(src); !ok {
			refusal := fault{at: len(decoded), rule: ruleEncoding, message: "this is not valid UTF-16; save the file as UTF-8"}
			return nil, refusal.refusal(decoded)
		}
	} else if refusal := source.RequireUTF8(decoded, ruleEncoding); refusal != nil {
		refusal.Finding.Message = parseError.prefix() + refusal.Finding.Message
		return nil, refusal
	}
	if len(decoded) > math.MaxInt32 {
		return nil, fault{rule: ruleSyntax, message: "the file is past the limit of 2 GiB; split it"}.refusal(nil)
	}
	if bytes.IndexByte(decoded, '\r') < 0 {
		return decoded, nil
	}
	decoded = bytes.ReplaceAll(decoded, []byte("\r\n"), []byte("\n"))
	if at := bytes.IndexByte(decoded, '\r'); at >= 0 {
		return nil, fault{at: at, rule: ruleLineEnding, message: "a carriage return stands alone; end lines with LF"}.refusal(decoded)
	}
	return decoded, nil
}

// fromUTF16 decodes src, which starts with a byte-order mark, as far as it is valid.
func fromUTF16(src []byte) (decoded []byte, ok bool) {
	var order binary.ByteOrder = binary.LittleEndian
	if src[0] == 0xfe {
		order = binary.BigEndian
	}
	decoded = make([]byte, 0, len(src)/2)
	for src = src[2:]; len(src) >= 2; src = src[2:] {
		r := rune(order.Uint16(src))
		if utf16.IsSurrogate(r) {
			if len(src) < 4 {
				return decoded, false
			}
			src = src[2:]
			if r = utf16.DecodeRune(r, rune(order.Uint16(src))); r == unicode.ReplacementChar {
				return decoded, false
			}
		}
		decoded = utf8.AppendRune(decoded, r)
	}
	return decoded, len(src) == 0
}
