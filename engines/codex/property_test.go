package codex_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/codex"
)

// A twin writes one random document twice: canonically, and with its layout scrambled.
type twin struct {
	random           *rand.Rand
	modern           bool
	unit             string // one level of the scrambled text's indentation
	odds             int    // one choice in this many is scrambled
	tidy, scrambled  strings.Builder
	hasShownIndented bool
}

func (w *twin) pick(choices ...string) string { return choices[w.random.IntN(len(choices))] }

// either returns tidy, or now and then one of the others.
func (w *twin) either(tidy string, others ...string) string {
	if w.random.IntN(w.odds) > 0 {
		return tidy
	}
	return w.pick(others...)
}

func (w *twin) write(tidy, scrambled string) {
	w.tidy.WriteString(tidy)
	w.scrambled.WriteString(scrambled)
}

func (w *twin) both(text string) { w.write(text, text) }

func (w *twin) endLine() { w.write("\n", w.either("", " ", "\t ")+"\n") }

// indent starts a line and returns its level in the scrambled text. The file's
// first indentation is left true, since it says how wide a level is.
func (w *twin) indent(depth int) int {
	level := depth
	if w.hasShownIndented && w.random.IntN(w.odds) == 0 {
		level = w.random.IntN(5)
	}
	w.hasShownIndented = w.hasShownIndented || depth > 0
	w.write(strings.Repeat("\t", depth), strings.Repeat(w.unit, level))
	return level
}

func (w *twin) concept(depth int) {
	for range w.random.IntN(3) {
		w.indent(depth)
		space := w.either(" ", "  ", "\t")
		if !w.modern {
			space = w.either(space, "\n", " \n\n \t")
		}
		w.write(`[a \] note]`, "["+w.either("", " ")+"a"+space+`\] note`+w.either("", "\t")+"]")
		w.endLine()
	}
	name, level := w.pick("Recipe", "Step", "Note2"), w.indent(depth)
	selfClosing := w.random.IntN(4) < depth
	w.marker(name, depth, selfClosing)
	if selfClosing {
		return
	}
	if w.random.IntN(3) == 0 {
		w.content(depth+1, level+1)
		w.write(strings.Repeat("\t", depth), strings.Repeat(w.unit, w.random.IntN(level+1)))
	} else {
		w.children(depth + 1)
		w.indent(depth)
	}
	w.both("</" + name + ">")
	w.endLine()
}

func (w *twin) children(depth int) {
	for i := range 1 + w.random.IntN(3) {
		switch {
		case w.modern && i > 0:
			w.write("\n", w.either("\n", "", "\n\n\n", " \n"))
		case w.modern:
			w.write("", w.either("", "\n", "\t\n\n"))
		case w.random.IntN(2) == 0:
			w.write("\n", w.either("\n", "\n\n\n", " \n"))
		}
		w.concept(depth)
	}
}

// content is the same in both texts, past its margin.
func (w *twin) content(depth, level int) {
	lines := []string{"", " \t", "text  ", "\t  set in", `a \< b [c] \\`, strings.Repeat("long ", 30)}
	if !w.modern {
		lines = append(lines, "<Step  a = 1>", "[ not an annotation")
	}
	w.hasShownIndented = true
	for i, line := 0, "First  line"; i == 0 || w.random.IntN(4) > 0; i, line = i+1, w.pick(lines...) {
		if strings.TrimSpace(line) != "" {
			w.write(strings.Repeat("\t", depth), strings.Repeat(w.unit, level))
		}
		w.both(line + "\n")
	}
}

// traits returns the same Traits in canonical and in scrambled form.
func (w *twin) traits() (tidy, scrambled []string) {
	values := [][]string{ // a spelling that edition 1.0 keeps, then one that it changes to that
		{`"a b"`, "` a\n\tb`"}, {`"é \"x\""`, `"\u00e9  \"x\""`}, {"[1, [2]]", "[ 1,\n[2] ]"}, {"#abc", "#ABC"}, {"0..9s3", "0 .. 9 s 3"},
		{"urn:example:recipe:a-long-name-to-fill-the-line", "urn:example:recipe:a-long-name-to-fill-the-line"},
	}
	for _, name := range []string{"a", "id", "s", "s2", "title"} {
		if w.random.IntN(2) == 0 {
			continue
		}
		value := values[w.random.IntN(len(values))]
		tidy = append(tidy, name+"="+value[0])
		if w.modern {
			scrambled = append(scrambled, name+"="+w.either(value[0], value[1]))
		} else {
			scrambled = append(scrambled, name+w.either("=", " =", " = ")+value[0])
		}
	}
	if w.random.IntN(w.odds) == 0 {
		slices.Reverse(scrambled)
		if !w.modern {
			slices.Reverse(tidy)
		}
	}
	return tidy, scrambled
}

func (w *twin) marker(name string, depth int, selfClosing bool) {
	tidy, scrambled := w.traits()
	end, beforeEnd := ">", ""
	if selfClosing {
		end, beforeEnd = "/>", " "
	}
	inline := strings.Join(append([]string{"<" + name}, tidy...), " ") + beforeEnd + end
	stacked := 2*depth+len([]rune(inline)) > 100
	followsAuthor := !w.modern && !selfClosing
	if followsAuthor {
		stacked = len(tidy) > 0 && w.random.IntN(2) == 0
	}
	gap := func(depth int, space string) {
		broken := "\n" + strings.Repeat(w.unit, depth)
		switch {
		case stacked && followsAuthor:
			w.write("\n"+strings.Repeat("\t", depth), w.either(broken, " \n"+broken))
		case stacked:
			w.write("\n"+strings.Repeat("\t", depth), w.either(broken, " ", "\n"+broken))
		case followsAuthor:
			w.write(space, w.either(space, "  ", "\t"))
		default:
			w.write(space, w.either(space, "  ", broken))
		}
	}
	w.both("<" + name)
	for i := range tidy {
		gap(depth+1, " ")
		w.write(tidy[i], scrambled[i])
	}
	gap(depth, beforeEnd)
	w.both(end)
	w.endLine()
}

func newTwin(seed uint64, edition engines.Edition) (tidy, scrambled string) {
	w := twin{random: rand.New(rand.NewPCG(seed, 0)), modern: edition == codex.Edition1_0, unit: "\t"}
	w.odds = 1 << w.random.IntN(6)
	if !w.modern {
		w.unit = w.either("\t", "  ", "    ")
	}
	w.write("", w.either("", "\n", " \n\n"))
	w.concept(0)
	w.write("", w.either("", "\n", "\t"))
	return w.tidy.String(), strings.ReplaceAll(w.scrambled.String(), "\n", w.either("\n", "\r\n"))
}

func TestScrambledLayoutComesBack(t *testing.T) {
	for _, edition := range codex.New().Info().Editions {
		for seed := range uint64(1500) {
			tidy, scrambled := newTwin(seed, edition)
			if got := check(t, edition, tidy); got.Status != engines.Canonical {
				t.Fatalf("edition %s, seed %d: %q is %s: %+v", edition, seed, tidy, got.Status, got.Findings)
			}
			check(t, engines.Auto, scrambled)
			result := check(t, edition, scrambled)
			if scrambled != tidy && string(result.Fixed) != tidy {
				t.Fatalf("edition %s, seed %d: %q\nwant %q\ngot  %q\n%+v", edition, seed, scrambled, tidy, result.Fixed, result.Findings)
			}
		}
	}
}

// A review hangs each part of a fix on a finding, so a line without one must not change.
func TestEveryChangedLineHasAFinding(t *testing.T) {
	for _, edition := range codex.New().Info().Editions {
		for seed := range uint64(1500) {
			tidy, scrambled := newTwin(seed, edition)
			findings := check(t, edition, scrambled).Findings
			rest := slices.Collect(strings.Lines(tidy))
			for i, line := range slices.Collect(strings.Lines(scrambled)) {
				if slices.ContainsFunc(findings, func(f engines.Finding) bool { return f.Line <= i+1 && i+1 <= f.EndLine }) {
					continue
				}
				at := slices.Index(rest, line)
				if at < 0 {
					t.Fatalf("edition %s, seed %d: line %d of %q changes, but the findings are %+v", edition, seed, i+1, scrambled, findings)
				}
				rest = rest[at+1:]
			}
		}
	}
}
