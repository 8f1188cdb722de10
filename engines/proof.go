package engines

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
)

// An essence is what no fix may change.
type essence struct {
	meaning  []byte
	comments []Comment
}

// prove reads fix back, and says how it fails to keep original or to settle.
// The cause is "" if it passes.
func (s subject) prove(fix Result, original essence) (reread Document, cause string) {
	reread, refusal := s.parse(fix.Fixed, fix.Edition, nil)
	switch {
	case refusal != nil:
		cause = "its fix does not parse (" + refusal.Error() + ")"
	case !bytes.Equal(s.format(reread).Text, fix.Fixed):
		cause = "its fix never settles: a second run changes it again"
	case !bytes.Equal(original.meaning, reread.Meaning()):
		cause = "its fix changes the meaning"
	case !sameComments(original.comments, s.comments(reread)):
		cause = "its fix loses, alters or moves a comment"
	}
	return reread, cause
}

// comments returns the comments that a fix must keep.
func (s subject) comments(document Document) []Comment {
	if _, stripped := s.stripper(document); stripped {
		return nil
	}
	return document.Comments()
}

// sameComments lets an entry move together with its comments, but does not let
// two comments on one entry swap.
func sameComments(a, b []Comment) bool {
	return slices.Equal(a, b) ||
		slices.EqualFunc(orderByAnchor(a), orderByAnchor(b), func(i, j int) bool { return a[i] == b[j] })
}

// orderByAnchor returns the indexes of comments, sorted stably by anchor.
func orderByAnchor(comments []Comment) []int {
	order := make([]int, len(comments))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(strings.Compare(comments[i].Anchor, comments[j].Anchor), i-j) })
	return order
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
			if !ok || !bytes.Equal(other.meaning, original.meaning) || !sameComments(other.comments, original.comments) {
				return false
			}
		}
		return len(originals) > 0
	}
}

func (s subject) essence(text []byte, edition Edition) (_ essence, ok bool) {
	defer func() { ok = recover() == nil && ok }()
	document, refusal := s.parse(text, edition, nil)
	if refusal != nil {
		return essence{}, false
	}
	return essence{meaning: document.Meaning(), comments: document.Comments()}, true
}
