package engines

import "bytes"

// checkAuto judges a file whose edition nobody chose. In order:
//
//  1. A file that any edition leaves unchanged is never rewritten.
//  2. A file that no edition reads is refused by the one that read furthest.
//  3. The oldest edition's fix that no edition objects to is taken.
//  4. Failing that, the file is held.
func (s subject) checkAuto() Result {
	editions := s.engine.Info().Editions
	_, arbitrates := s.engine.(Arbiter)
	var accepted []candidate
	var held, invalid *Result
	var furthest *Refusal
	var latest Document
	for i, edition := range editions {
		if len(s.src) > hugeFile && len(accepted) > 0 && !arbitrates { // an arbiter must see every document at once
			s.setAside(&accepted[len(accepted)-1])
			latest = nil
		}
		reading, refusal := s.read(edition, latest)
		if refusal == nil {
			latest = reading.Document
		}
		switch {
		case refusal == nil && !bytes.Equal(reading.Output.Text, s.src):
			accepted = append(accepted, candidate{Reading: reading})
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
	return s.chooseFix(accepted)
}
