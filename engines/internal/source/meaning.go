package source

import (
	"crypto/sha256"
	"encoding/binary"
	"hash"
)

// AppendField appends one tagged value to a document's meaning. The length
// keeps different sequences of values from ever having the same bytes.
func AppendField[Text string | []byte](meaning []byte, tag byte, value Text) []byte {
	meaning = binary.AppendUvarint(append(meaning, tag), uint64(len(value)))
	return append(meaning, value...)
}

// A meaning longer than this is replaced by its SHA-256.
const longestMeaning = 64 << 10

// A Digest keeps the meaning of a large file from taking memory. The result
// depends on the bytes appended, and not on when they are spilled. The zero
// value is ready for use.
type Digest struct {
	hash hash.Hash
}

// NewMeaning returns an empty buffer for a meaning of about size bytes.
func NewMeaning(size int) []byte { return make([]byte, 0, min(size, longestMeaning)+256) }

// Spill returns meaning, emptied into the digest if it has grown long.
func (d *Digest) Spill(meaning []byte) []byte {
	if len(meaning) <= longestMeaning {
		return meaning
	}
	return d.take(meaning)
}

func (d *Digest) take(meaning []byte) []byte {
	if d.hash == nil {
		d.hash = sha256.New()
	}
	d.hash.Write(meaning)
	return meaning[:0]
}

// Finish returns the whole meaning, of which rest is the end.
func (d *Digest) Finish(rest []byte) []byte {
	if rest = d.Spill(rest); d.hash == nil {
		return rest
	}
	d.take(rest)
	return d.hash.Sum(nil)
}
