package engines

import (
	"bytes"
	"fmt"
)

// checkAuto judges a file whose edition nobody chose. In order:
//
//  1. A file that any edition leaves unchanged is never rewritten.
//  2. A file that no edition reads is refused by the one that read furthest.
//  3. The oldest edition's fix that no edition objects to is taken.
//  4. Failing that, the file is held.
func (s subject) checkAuto() Result {
	editions := s.engine.Info().Editions
	var accepted []Reading
	var held, invalid *Result
	var furthest *Refusal
	for _, edition := range editions {
		reading, refusal := s.read(edition)
		switch {
		case refusal == nil && !bytes.Equal(reading.Output.Text, s.src):
			accepted = append(accepted, reading)
		case refusal == nil && len(reading.Output.Holds) == 0:
			result := unchanged(reading)
			result.WantsPin = edition != editions[0]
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
	return s.chooseFix(accepted)
}

func (s subject) chooseFix(accepted []Reading) Result {
	var firstObjection string
	for _, candidate := range accepted {
		if cause := s.prove(candidate); cause != "" {
			return proofFailed(candidate.Edition, cause)
		}
		objection := s.objection(candidate, accepted)
		if objection == "" {
			result := s.fixable(candidate)
			result.WantsPin = candidate.Edition != s.engine.Info().Editions[0] || !agree(accepted)
			return result
		}
		if firstObjection == "" {
			firstObjection = objection
		}
	}
	finding := firstDifference(s.src, accepted[0].Output.Text)
	finding.Rule = ruleEdition
	finding.Message = "no fix is safe under every edition: " + firstObjection + "; pin an edition (`fixpoint init` does)"
	return Result{Status: Held, Edition: accepted[0].Edition, Findings: graded(Warning, finding), WantsPin: true}
}

// objection says why candidate's output does not count, or returns "".
func (s subject) objection(candidate Reading, accepted []Reading) string {
	if arbiter, ok := s.engine.(Arbiter); ok {
		if veto := arbiter.Veto(s.src, candidate, accepted); veto != "" {
			return veto
		}
	}
	for _, other := range accepted {
		if other.Edition == candidate.Edition {
			continue
		}
		reread, refusal := s.parse(candidate.Output.Text, other.Edition)
		if refusal != nil {
			return fmt.Sprintf("edition %s cannot read the text that edition %s would write", other.Edition, candidate.Edition)
		}
		if !bytes.Equal(reread.Meaning(), other.Document.Meaning()) {
			return fmt.Sprintf("the text that edition %s would write changes the meaning in edition %s", candidate.Edition, other.Edition)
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
