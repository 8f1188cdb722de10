package report

import (
	"strings"
	"testing"

	"github.com/fixpoint/fixpoint/engines"
)

func TestVisible(t *testing.T) {
	for line, want := range map[string]string{
		"\ta b  \r\n":           "→   a b··␍",
		"\x1b[2J\u009b\u202e\a": `\x1b[2J\u009b\u202e\a`,
		"caf\xe9 é世 👩\u200d💻\n": "caf\\xe9 é世 👩\u200d💻",
	} {
		if got := Visible(line); got != want {
			t.Errorf("%q: got %q", line, got)
		}
	}
}

func TestTheCaretAllowsForWideAndHiddenCharacters(t *testing.T) {
	for _, c := range []struct {
		line           string
		column, indent int
	}{{"ab", 2, 1}, {"世界: x", 5, 6}, {"e\u0301x", 3, 1}, {"\tx", 2, 4}, {"\x1bx", 2, 4}, {"a\n", 9, 1}} {
		if _, indent := excerpt([]byte(c.line), c.column); indent != c.indent {
			t.Errorf("%q, column %d: the caret is after %d cells, want %d", c.line, c.column, indent, c.indent)
		}
	}
	shown, indent := excerpt([]byte(strings.Repeat("a", 5000)+"X"+strings.Repeat("b", 5000)), 5001)
	if runes := []rune(shown); len(runes) != 202 || runes[indent] != 'X' {
		t.Errorf("a long line gives %q with the caret at %d", shown, indent)
	}
}

func TestNothingInAnAnnotationEndsItsCommand(t *testing.T) {
	finding := engines.Finding{Rule: "a/b", Severity: engines.Error, Line: 2, Column: 3, EndLine: 2, Message: "100%\n::error::x ##[group]"}
	got := Annotation{Path: "a,b%:\n.toon", Finding: finding}.Command()
	if want := "::error file=a%2Cb%25%3A%0A.toon,line=2,endLine=2,col=3,title=a/b::100%25\\n::error::x ##\u200b[group]"; got != want {
		t.Errorf("got %q", got)
	}
}

func TestShellWord(t *testing.T) {
	for path, want := range map[string]string{"a/b.toon": "a/b.toon", "-x.toon": "./-x.toon", "a $(b)'c": `'a $(b)'\''c'`, "a;b": "'a;b'"} {
		if got := ShellWord(path); got != want {
			t.Errorf("%q: got %s", path, got)
		}
	}
}
