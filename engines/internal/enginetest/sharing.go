package enginetest

import (
	"reflect"
	"slices"
	"testing"

	"github.com/fixpoint/fixpoint/engines"
)

// An account is all that a document tells.
type account struct {
	Output   engines.Output
	Meaning  []byte
	Comments []engines.Comment
	Findings []engines.Finding
}

func accountOf(document engines.Document) account {
	output := document.Format()
	var comments []engines.Comment
	for c := range document.Comments() {
		comments = append(comments, engines.Comment{Anchor: slices.Clone(c.Anchor), Text: slices.Clone(c.Text)})
	}
	return account{output, document.Meaning(), comments, document.Explain(output.Text)}
}

// checkSharing asserts that a document which stands in for another edition's
// reading tells just what that edition would have read by itself.
func checkSharing(tb testing.TB, engine engines.Engine, src []byte) {
	tb.Helper()
	editions := engine.Info().Editions
	for _, first := range editions {
		document, _ := engine.Parse(src, engines.Dialect{Edition: first})
		sharer, ok := document.(interface {
			ReadAs(engines.Dialect) engines.Document
		})
		if !ok {
			continue
		}
		accountOf(document) // so that there is work to share
		for _, second := range editions {
			shared := sharer.ReadAs(engines.Dialect{Edition: second})
			if shared == nil || second == first {
				continue
			}
			own, err := engine.Parse(src, engines.Dialect{Edition: second})
			if err != nil || !reflect.DeepEqual(accountOf(shared), accountOf(own)) {
				tb.Fatalf("edition %s's reading of %q does not serve edition %s (%v)", first, src, second, err)
			}
		}
	}
}
