// Package diff compares texts line by line. Its answers depend only on its
// input, and its time grows about linearly with it.
package diff

import (
	"bytes"
	"slices"
	"sort"
	"unicode/utf8"

	"github.com/sergi/go-diff/diffmatchpatch"
)

// A Hunk replaces the old lines [OldStart, OldEnd) with the new lines
// [NewStart, NewEnd). Lines count from 0; one of the ranges may be empty.
type Hunk struct {
	OldStart, OldEnd int
	NewStart, NewEnd int
}

// Split cuts text into lines, each with its LF. Only the last can lack one.
func Split(text []byte) [][]byte {
	lines := make([][]byte, 0, bytes.Count(text, []byte("\n"))+1)
	return slices.AppendSeq(lines, bytes.Lines(text))
}

// Lines returns, in order, the hunks that turn before into after. At least one
// unchanged line stands between any two.
func Lines(before, after [][]byte) []Hunk {
	left, right, distinct := sharedLines(before, after)
	var out builder
	leftAt, rightAt := 0, 0
	for _, anchor := range anchors(left, right, distinct) {
		out.matchGap(left[leftAt:anchor.left], right[rightAt:anchor.right])
		out.match(left[anchor.left].index, right[anchor.right].index)
		leftAt, rightAt = anchor.left+1, anchor.right+1
	}
	out.matchGap(left[leftAt:], right[rightAt:])
	out.match(len(before), len(after))
	return out.hunks
}

// A line is a line's place in its text and a number that stands for its content.
type line struct{ index, content int }

// sharedLines drops the lines that the other side lacks. They cannot match,
// and they are what makes a minimal diff of a reformatted file quadratic.
func sharedLines(before, after [][]byte) (left, right []line, distinct int) {
	contents := make(map[string]int, len(before))
	left = make([]line, len(before))
	for i, text := range before {
		content, seen := contents[string(text)]
		if !seen {
			content = len(contents)
			contents[string(text)] = content
		}
		left[i] = line{i, content}
	}
	shared := make([]bool, len(contents))
	for i, text := range after {
		if content, seen := contents[string(text)]; seen {
			shared[content] = true
			right = append(right, line{i, content})
		}
	}
	return slices.DeleteFunc(left, func(l line) bool { return !shared[l.content] }), right, len(contents)
}

type pair struct{ left, right int }

// anchors returns the longest ordered run of lines that stand once on each
// side, as patience diff does. It leaves only short gaps for the exact search.
func anchors(left, right []line, distinct int) []pair {
	type tally struct{ onLeft, onRight, rightAt int }
	tallies := make([]tally, distinct)
	for _, l := range left {
		tallies[l.content].onLeft++
	}
	for i, l := range right {
		tallies[l.content].onRight++
		tallies[l.content].rightAt = i
	}
	var unique []pair
	var previous, tails []int // indexes into unique
	for i, l := range left {
		t := tallies[l.content]
		if t.onLeft != 1 || t.onRight != 1 {
			continue
		}
		length := sort.Search(len(tails), func(n int) bool { return unique[tails[n]].right > t.rightAt })
		if length == len(tails) {
			tails = append(tails, 0)
		}
		tails[length] = len(unique)
		unique, previous = append(unique, pair{i, t.rightAt}), append(previous, tails[max(length-1, 0)])
	}
	run := make([]pair, len(tails))
	for n, at := len(run)-1, 0; n >= 0; n, at = n-1, previous[at] {
		if n == len(run)-1 {
			at = tails[n]
		}
		run[n] = unique[at]
	}
	return run
}

// A builder turns matched lines, given in order, into the hunks between them.
type builder struct {
	hunks          []Hunk
	oldEnd, newEnd int
}

func (b *builder) match(oldLine, newLine int) {
	if oldLine > b.oldEnd || newLine > b.newEnd {
		b.hunks = append(b.hunks, Hunk{b.oldEnd, oldLine, b.newEnd, newLine})
	}
	b.oldEnd, b.newEnd = oldLine+1, newLine+1
}

// exactLimit bounds the lines in one exact search, whose worst case is
// quadratic. A time limit would make the answer depend on the machine's load.
const exactLimit = 1024

func (b *builder) matchGap(left, right []line) {
	for len(left) > 0 && len(right) > 0 && left[0].content == right[0].content {
		b.match(left[0].index, right[0].index)
		left, right = left[1:], right[1:]
	}
	switch {
	case len(left) == 0 || len(right) == 0:
	case len(left)+len(right) > exactLimit:
		b.matchGap(left[:len(left)/2], right[:len(right)/2])
		b.matchGap(left[len(left)/2:], right[len(right)/2:])
	default:
		b.matchExactly(left, right)
	}
}

func (b *builder) matchExactly(left, right []line) {
	symbols := map[int]rune{}
	spell := func(lines []line) []rune {
		text := make([]rune, len(lines))
		for i, l := range lines {
			if symbols[l.content] == 0 {
				symbols[l.content] = rune(len(symbols) + 1)
			}
			text[i] = symbols[l.content]
		}
		return text
	}
	differ := diffmatchpatch.New()
	differ.DiffTimeout = 0
	for _, edit := range differ.DiffMainRunes(spell(left), spell(right), false) {
		count := utf8.RuneCountInString(edit.Text)
		if edit.Type == diffmatchpatch.DiffEqual {
			for i := range count {
				b.match(left[i].index, right[i].index)
			}
		}
		if edit.Type != diffmatchpatch.DiffInsert {
			left = left[count:]
		}
		if edit.Type != diffmatchpatch.DiffDelete {
			right = right[count:]
		}
	}
}
