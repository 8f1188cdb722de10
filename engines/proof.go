package engines

import (
	"bytes"
	"slices"
	"strings"
)

// prove says how reading's output fails the proof, or returns "".
func (s subject) prove(reading Reading) string {
	fixed := reading.Output.Text
	reread, refusal := s.parse(fixed, reading.Edition)
	if refusal != nil {
		return "its fix does not parse (" + refusal.Error() + ")"
	}
	if !bytes.Equal(s.format(reread).Text, fixed) {
		return "its fix never settles: a second run changes it again"
	}
	if !bytes.Equal(reading.Document.Meaning(), reread.Meaning()) {
		return "its fix changes the meaning"
	}
	_, stripped := s.stripper(reading.Document)
	if !stripped && !slices.Equal(commentsByAnchor(reading.Document), commentsByAnchor(reread)) {
		return "its fix loses, alters or moves a comment"
	}
	return ""
}

// commentsByAnchor orders comments so that moving an entry together with its
// comments makes no difference, while swapping two comments on one entry does.
func commentsByAnchor(document Document) []Comment {
	comments := slices.Clone(document.Comments())
	slices.SortStableFunc(comments, func(a, b Comment) int { return strings.Compare(a.Anchor, b.Anchor) })
	return comments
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
			if !ok || !bytes.Equal(other.meaning, original.meaning) || !slices.Equal(other.comments, original.comments) {
				return false
			}
		}
		return len(originals) > 0
	}
}

// An essence is what no fix may change.
type essence struct {
	meaning  []byte
	comments []Comment
}

func (s subject) essence(text []byte, edition Edition) (_ essence, ok bool) {
	defer func() { ok = recover() == nil && ok }()
	document, refusal := s.parse(text, edition)
	if refusal != nil {
		return essence{}, false
	}
	return essence{meaning: document.Meaning(), comments: commentsByAnchor(document)}, true
}
