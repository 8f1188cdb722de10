package engines

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"hash"
	"iter"
)

// An essence is what no fix may change.
type essence struct {
	meaning  []byte
	comments commentDigest
}

// prove reads fix back, and says how it fails to keep original or to settle.
// The cause is "" if it passes.
func (s subject) prove(fix Result, original essence) (reread Document, cause string) {
	s.collect()
	reread, refusal := s.parse(fix.Fixed, fix.Edition)
	switch {
	case refusal != nil:
		cause = "its fix does not parse (" + refusal.Error() + ")"
	case !bytes.Equal(s.format(reread).Text, fix.Fixed):
		cause = "its fix never settles: a second run changes it again"
	case !bytes.Equal(original.meaning, reread.Meaning()):
		cause = "its fix changes the meaning"
	case original.comments != s.comments(reread):
		cause = "its fix loses, alters or moves a comment"
	}
	return reread, cause
}

// comments returns the comments that a fix must keep.
func (s subject) comments(document Document) commentDigest {
	if _, stripped := s.stripper(document); stripped {
		return commentDigest{}
	}
	return digestOf(document.Comments())
}

// A commentDigest stands for a document's comments. It is zero if there are none.
type commentDigest [sha256.Size]byte

func digestOf(comments iter.Seq[Comment]) (digest commentDigest) {
	const batch = 512 // bytes; hashing each short comment alone is slow
	var sum hash.Hash
	var records []byte
	for comment := range comments {
		if sum == nil {
			sum, records = sha256.New(), make([]byte, 0, 2*batch)
		}
		for _, field := range [...][]byte{comment.Anchor, comment.Text} {
			records = append(binary.AppendUvarint(records, uint64(len(field))), field...)
		}
		if len(records) > batch {
			sum.Write(records)
			records = records[:0]
		}
	}
	if sum == nil {
		return digest
	}
	sum.Write(records)
	return commentDigest(sum.Sum(records[:0]))
}

// Equivalent returns a test of whether another text is valid and has the
// meaning and the comments of src: under the pinned edition, or else under
// every edition that reads src. It is how a part of a fix is proved.
func Equivalent(engine Engine, src []byte, options Options) func(text []byte) bool {
	file := subject{engine: engine, src: src, options: options}
	editions := []Edition{options.Edition}
	if options.Edition == Auto {
		editions = engine.Info().Editions
	}
	originals := map[Edition]essence{}
	for _, edition := range editions {
		if original, ok := file.essence(src, edition); ok {
			originals[edition] = original
		}
	}
	return func(text []byte) bool {
		for edition, original := range originals {
			other, ok := file.essence(text, edition)
			if !ok || !bytes.Equal(other.meaning, original.meaning) || other.comments != original.comments {
				return false
			}
		}
		return len(originals) > 0
	}
}

func (s subject) essence(text []byte, edition Edition) (_ essence, ok bool) {
	defer func() { ok = recover() == nil && ok }()
	s.collect()
	document, refusal := s.parse(text, edition)
	if refusal != nil {
		return essence{}, false
	}
	return essence{meaning: document.Meaning(), comments: digestOf(document.Comments())}, true
}
