package tya

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/internal/enginetest"
)

// denseCount is enough items for a tree to be packed.
const denseCount = 12_000

func numbered(line string, number func(i int) int) string {
	var text strings.Builder
	for i := range denseCount {
		fmt.Fprintf(&text, line, number(i))
	}
	return text.String()
}

func TestAPackedTreeIsPrintedLikeAnyOther(t *testing.T) {
	rising, falling := func(i int) int { return i }, func(i int) int { return denseCount - 1 - i }
	for name, c := range map[string]struct{ untidy, canonical string }{
		"statements": {numbered("#%d\na=-b+1\n", rising), numbered("#%d\na = -b + 1\n", rising)},
		"one line":   {"a=[" + strings.Repeat("1,", 3*denseCount) + "2]\n", "a =\n" + strings.Repeat("  1\n", 3*denseCount) + "  2\n"},
		"members":    {"class A\n" + numbered("  a%05d:->b+1\n", falling), "class A\n" + numbered("  a%05d: -> b + 1\n\n", rising)},
	} {
		tree, refusal := parse([]byte(c.untidy), true)
		if refusal != nil || tree.nodes.Size() > 15*tree.nodes.Len() {
			t.Fatalf("%s: the tree is not packed, so nothing is tested (%v)", name, refusal)
		}
		result := enginetest.Check(t, New(), []byte(c.untidy), engines.Options{Edition: Edition0_72})
		if want := strings.TrimRight(c.canonical, "\n") + "\n"; string(result.Fixed) != want {
			t.Errorf("%s: %s, and the fix starts %.60q", name, result.Status, result.Fixed)
		}
	}
}

func TestARunOfBlankLinesIsOneFinding(t *testing.T) {
	text := "a = 1\n" + strings.Repeat("\n", 5000) + "b = 2\n\n\nc = 3\n"
	findings := enginetest.Check(t, New(), []byte(text), engines.Options{Edition: Edition0_72}).Findings
	var lines []string
	for _, finding := range findings {
		lines = append(lines, fmt.Sprint(finding.Rule, " ", finding.Line, "-", finding.EndLine))
	}
	if got, want := strings.Join(lines, ", "), fmt.Sprintf("%[1]s 2-5001, %[1]s 5003-5004", ruleBlankLines); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
