package engines

import (
	"bytes"
	"fmt"
	"runtime"
)

// checkAuto judges a file whose edition nobody chose. In order:
//
//  1. A file that any edition leaves unchanged is never rewritten.
//  2. A file that no edition reads is refused by the one that read furthest.
//  3. The oldest edition's fix that no edition objects to is taken.
//  4. Failing that, the file is held.
func (s subject) checkAuto() Result {
	editions := s.engine.Info().Editions
	_, arbitrates := s.engine.(Arbiter)
	var accepted []Reading
	var meanings [][]byte
	var held, invalid *Result
	var furthest *Refusal
	var latest Document
	for i, edition := range editions {
		if len(s.src) > hugeFile && len(accepted) > 0 && !arbitrates { // an arbiter must see every document at once
			meanings, latest = completeMeanings(meanings, accepted), nil
			s.release(accepted)
		}
		reading, refusal := s.read(edition, latest)
		if refusal == nil {
			latest = reading.Document
		}
		switch {
		case refusal == nil && !bytes.Equal(reading.Output.Text, s.src):
			accepted = append(accepted, reading)
		case refusal == nil && len(reading.Output.Holds) == 0:
			result := unchanged(reading)
			result.WantsPin = i > 0
			return result
		case refusal != nil && !refusal.Unsupported:
			if furthest == nil || refusal.readFurtherThan(furthest) {
				furthest, invalid = refusal, new(refused(edition, refusal))
			}
		case held != nil:
		case refusal != nil:
			held = new(refused(edition, refusal))
		default:
			held = new(unchanged(reading))
		}
	}
	switch {
	case held != nil:
		held.WantsPin = len(accepted) > 0
		return *held
	case len(accepted) == 0:
		return *invalid
	}
	return s.chooseFix(accepted, meanings)
}

// completeMeanings adds the meanings of the readings that have none yet.
func completeMeanings(known [][]byte, readings []Reading) [][]byte {
	for _, reading := range readings[len(known):] {
		known = append(known, reading.Document.Meaning())
	}
	return known
}

// chooseFix takes the first output that counts. known holds the meanings of the
// first readings, if their documents have been freed.
func (s subject) chooseFix(accepted []Reading, known [][]byte) Result {
	objections, meanings := s.vetoes(accepted), completeMeanings(known, accepted)
	for i := range accepted {
		if objections[i] != "" {
			continue
		}
		candidate := accepted[i]
		s.release(accepted)
		if candidate.Document == nil {
			candidate, _ = s.read(candidate.Edition, nil)
		}
		result, comments := s.fixable(candidate), s.comments(candidate.Document)
		s.release(accepted) // now the candidate goes too
		reread, cause := s.prove(result, essence{meanings[i], comments})
		if cause != "" {
			return proofFailed(result.Edition, cause)
		}
		if objections[i] = s.objection(result, reread, accepted, meanings); objections[i] == "" {
			result.WantsPin = s.options.Edition == Auto && (result.Edition != s.engine.Info().Editions[0] || !agree(accepted))
			return result
		}
	}
	finding := firstDifference(s.src, accepted[0].Output.Text)
	finding.Rule = ruleEdition
	finding.Message = "no fix is safe under every edition: " + objections[0] + "; pin an edition (`fixpoint init` does)"
	return Result{Status: Held, Edition: accepted[0].Edition, Findings: graded(Warning, finding), WantsPin: true}
}

// A tree is allocated in one piece, so left to itself the collector would not
// notice a dead one until the next was there too. Past these sizes it is worth
// a collection to free the readings before a proof, and one before each parse.
const (
	largeFile = 1 << 20
	hugeFile  = 4 << 20
)

// release frees the documents of a large file.
func (s subject) release(readings []Reading) {
	if len(s.src) <= largeFile {
		return
	}
	for i := range readings {
		readings[i].Document = nil
	}
	runtime.GC()
}

// vetoes returns the engine's own objection to each output, or "". A pin lifts them.
func (s subject) vetoes(accepted []Reading) []string {
	vetoes := make([]string, len(accepted))
	if arbiter, ok := s.engine.(Arbiter); ok && s.options.Edition == Auto {
		for i, candidate := range accepted {
			vetoes[i] = arbiter.Veto(s.src, candidate, accepted)
		}
	}
	return vetoes
}

// objection says how another edition misreads fix, or returns "". reread is the
// fixed text as its own edition read it.
func (s subject) objection(fix Result, reread Document, accepted []Reading, meanings [][]byte) string {
	for i, other := range accepted {
		if other.Edition == fix.Edition {
			continue
		}
		var refusal *Refusal
		if reread, refusal = s.parse(fix.Fixed, other.Edition, reread); refusal != nil {
			return fmt.Sprintf("edition %s cannot read the text that edition %s would write", other.Edition, fix.Edition)
		}
		if !bytes.Equal(reread.Meaning(), meanings[i]) {
			return fmt.Sprintf("the text that edition %s would write changes the meaning in edition %s", fix.Edition, other.Edition)
		}
	}
	return ""
}

func agree(readings []Reading) bool {
	for _, reading := range readings[1:] {
		if !bytes.Equal(reading.Output.Text, readings[0].Output.Text) {
			return false
		}
	}
	return true
}
