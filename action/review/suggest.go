package review

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/fixpoint/fixpoint/action/check"
	"github.com/fixpoint/fixpoint/action/github"
	"github.com/fixpoint/fixpoint/engines/diff"
)

const (
	// maxSuggestionBytes leaves room in a comment, which holds 65,536 characters.
	maxSuggestionBytes = 16 << 10
	maxSuggestions     = 100 // in one file
	// everySubsetUpTo is how many suggestions are proved in all their combinations.
	everySubsetUpTo = 6
)

// A prover finds the parts of a file's fix that are safe to apply alone.
type prover struct {
	before, after [][]byte
	equivalent    func([]byte) bool
	trials        int // left to spend; counted, not timed, so that every run agrees
}

// suggestions returns the parts of a fix that GitHub can offer: inside the pull
// request's diff, and proved to keep the file's meaning.
func suggestions(file check.File, before, after [][]byte, hunks []diff.Hunk, lines []github.LineRange) []diff.Hunk {
	// What a suggestion does to line endings is not documented.
	if len(lines) == 0 || bytes.ContainsRune(file.Original, '\r') || !utf8.Valid(file.Original) {
		return nil
	}
	p := prover{before: before, after: after, equivalent: file.Equivalent(), trials: min(1000, (64<<20)/(len(file.Original)+1))}
	var proved []diff.Hunk
	for i := 0; i < len(hunks) && len(proved) < maxSuggestions && p.trials > 0; i++ {
		free := 0
		if len(proved) > 0 {
			free = proved[len(proved)-1].OldEnd
		}
		// A change that is unsafe alone, such as half of a move, grows until it is whole.
		for j := i; j < len(hunks); j++ {
			candidate, ok := p.anchor(joined(hunks[i], hunks[j]), free, lines)
			if !ok {
				break
			}
			if p.safe(candidate) {
				proved, i = append(proved, candidate), j
				break
			}
		}
	}
	return p.independent(proved, lines)
}

func joined(first, last diff.Hunk) diff.Hunk {
	return diff.Hunk{OldStart: first.OldStart, OldEnd: last.OldEnd, NewStart: first.NewStart, NewEnd: last.NewEnd}
}

// anchor returns hunk as a suggestion can express it, using no line before free.
func (p *prover) anchor(hunk diff.Hunk, free int, lines []github.LineRange) (_ diff.Hunk, ok bool) {
	// A suggestion replaces whole lines, so an insertion takes in a neighbour.
	// An empty one deletes them, so a lone blank line needs a neighbour too.
	if hunk.OldStart == hunk.OldEnd || string(p.replacement(hunk)) == "\n" {
		if hunk.OldEnd < len(p.before) {
			hunk.OldEnd++
			hunk.NewEnd++
		} else {
			hunk.OldStart--
			hunk.NewStart--
		}
	}
	inside := func(r github.LineRange) bool { return r.First <= hunk.OldStart+1 && hunk.OldEnd <= r.Last }
	if hunk.OldStart < free || !slices.ContainsFunc(lines, inside) {
		return hunk, false
	}
	old, replacement := bytes.Join(p.before[hunk.OldStart:hunk.OldEnd], nil), p.replacement(hunk)
	return hunk, len(replacement) <= maxSuggestionBytes &&
		ended(old) == ended(replacement) && // no suggestion reliably adds or removes a final newline
		!bytes.HasPrefix(old, []byte("\ufeff")) &&
		!bytes.ContainsFunc(replacement, func(r rune) bool { return r < ' ' && r != '\n' && r != '\t' })
}

func ended(text []byte) bool { return len(text) == 0 || text[len(text)-1] == '\n' }

func (p *prover) replacement(hunk diff.Hunk) []byte {
	return bytes.Join(p.after[hunk.NewStart:hunk.NewEnd], nil)
}

// safe reports whether applying just these hunks keeps the meaning.
func (p *prover) safe(hunks ...diff.Hunk) bool {
	p.trials--
	var lines [][]byte
	at := 0
	for _, hunk := range hunks {
		lines = append(append(lines, p.before[at:hunk.OldStart]...), p.after[hunk.NewStart:hunk.NewEnd]...)
		at = hunk.OldEnd
	}
	text := bytes.Join(append(lines, p.before[at:]...), nil)
	if at == len(p.before) && !ended(text) && !p.equivalent(slices.Concat(text, []byte("\n"))) {
		return false // GitHub may end the last line when it replaces it
	}
	return p.equivalent(text)
}

// independent guards against suggestions that are each safe but not together.
// Those become one, or none.
func (p *prover) independent(proved []diff.Hunk, lines []github.LineRange) []diff.Hunk {
	if !slices.ContainsFunc(combinations(proved), func(some []diff.Hunk) bool { return !p.safe(some...) }) {
		return proved
	}
	if whole, ok := p.anchor(joined(proved[0], proved[len(proved)-1]), 0, lines); ok && p.safe(whole) {
		return []diff.Hunk{whole}
	}
	return nil
}

// combinations lists the sets of two or more hunks to try: all of them for a
// few hunks, and otherwise each pair of neighbours and each leading run.
func combinations(hunks []diff.Hunk) [][]diff.Hunk {
	var sets [][]diff.Hunk
	if len(hunks) > everySubsetUpTo {
		for end := 2; end <= len(hunks); end++ {
			sets = append(sets, hunks[end-2:end], hunks[:end])
		}
		return sets
	}
	for mask := range 1 << len(hunks) {
		var set []diff.Hunk
		for i, hunk := range hunks {
			if mask>>i&1 == 1 {
				set = append(set, hunk)
			}
		}
		if len(set) > 1 {
			sets = append(sets, set)
		}
	}
	return sets
}
