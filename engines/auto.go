package engines

import (
	"bytes"
	"hash/maphash"
)

// checkAuto judges a file whose edition nobody chose. In order:
//
//  1. A file that any edition leaves unchanged is never rewritten.
//  2. A file that no edition reads is refused by the one that read furthest.
//  3. The oldest edition's fix that no edition objects to is taken.
//  4. Failing that, the file is held.
func (s subject) checkAuto() Result {
	var accepted []reading
	var held, invalid *Result
	var furthest *Refusal
	// Hashes tell whether the editions agree, since a large output may be freed before the next is made.
	seed, firstOutput, agreed := maphash.MakeSeed(), uint64(0), true
	for i, edition := range s.engine.Info().Editions {
		r, refusal := s.read(edition, accepted)
		switch {
		case refusal == nil && !bytes.Equal(r.output.Text, s.src):
			output := maphash.Bytes(seed, r.output.Text)
			if len(accepted) == 0 {
				firstOutput = output
			}
			accepted, agreed = append(accepted, r), agreed && output == firstOutput
		case refusal == nil && len(r.output.Holds) == 0:
			result := unchanged(r)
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
			held = new(unchanged(r))
		}
	}
	switch {
	case held != nil:
		held.WantsPin = len(accepted) > 0
		return *held
	case len(accepted) == 0:
		return *invalid
	}
	return s.chooseFix(accepted, agreed)
}
