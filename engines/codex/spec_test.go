package codex_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/codex"
	"github.com/fixpoint/fixpoint/engines/internal/enginetest"
)

// reveal turns the signs that the cases use into what an editor would hide.
// A case that ends with ∎ has no final line break.
var reveal = strings.NewReplacer("·", " ", "␍", "\r", "⟨BOM⟩", "\ufeff", "⟨E9⟩", "\xe9", "∎\n", "")

func check(t *testing.T, edition engines.Edition, src string) engines.Result {
	t.Helper()
	return enginetest.Check(t, codex.New(), []byte(src), engines.Options{Edition: edition})
}

// verdict is the status, the class of a refusal, and each finding's rule and place.
func verdict(result engines.Result) string {
	words := []string{string(result.Status)}
	for _, finding := range result.Findings {
		if result.Status == engines.Invalid {
			class, _, _ := strings.Cut(finding.Message, ":")
			words = append(words, class)
		}
		words = append(words, enginetest.Place(finding))
	}
	return strings.Join(words, " ")
}

// TestCases runs testdata/EDITION/*.txtar. A case is two files: its title over
// its input, then its verdict over its fix.
func TestCases(t *testing.T) {
	for folder, edition := range map[string]engines.Edition{"0.1": codex.Edition0_1, "1.0": codex.Edition1_0, "auto": engines.Auto} {
		for _, c := range enginetest.Cases(t, filepath.Join("testdata", folder, "*.txtar"), nil) {
			t.Run(folder+"/"+c.Title, func(t *testing.T) { runCase(t, edition, reveal.Replace(c.Input), c.Outcomes[0]) })
		}
	}
}

func runCase(t *testing.T, edition engines.Edition, src string, outcome enginetest.Section) {
	enginetest.CheckAll(t, codex.New(), []byte(src))
	result := check(t, edition, src)
	if got := verdict(result); got != outcome.Name {
		t.Errorf("want %s\ngot  %s\n%+v", outcome.Name, got, result.Findings)
	}
	if want := reveal.Replace(outcome.Text); string(result.Fixed) != want {
		t.Errorf("want %q\ngot  %q", want, result.Fixed)
	}
	if result.Status == engines.Invalid && result.Findings[0].Severity != engines.Error {
		t.Errorf("a refusal is never a warning: %+v", result.Findings)
	}
}

// TestValues runs testdata/EDITION/values.txt. A line is a value that is
// canonical, or "VALUE => FIX", or "VALUE => !RULE" for one that is refused.
func TestValues(t *testing.T) {
	for _, edition := range codex.New().Info().Editions {
		table, err := os.ReadFile(filepath.Join("testdata", string(edition), "values.txt"))
		if err != nil {
			t.Fatal(err)
		}
		for line := range strings.SplitSeq(string(table), "\n") {
			if line != "" && !strings.HasPrefix(line, "// ") {
				t.Run(string(edition)+"/"+line, func(t *testing.T) { runValue(t, edition, line) })
			}
		}
	}
}

func runValue(t *testing.T, edition engines.Edition, line string) {
	file := func(value string) string { return "<A v=" + value + " w=1 />\n" }
	value, want, changes := strings.Cut(line, " => ")
	enginetest.CheckAll(t, codex.New(), []byte(file(value)))
	result := check(t, edition, file(value))
	switch rule, refused := strings.CutPrefix(want, "!"); {
	case !changes && result.Status == engines.Canonical:
	case refused && result.Status == engines.Invalid && string(result.Findings[0].Rule) == "codex/"+rule:
	case changes && string(result.Fixed) == file(want):
	default:
		t.Errorf("got %s %q: %+v", result.Status, result.Fixed, result.Findings)
	}
}
