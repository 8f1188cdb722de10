package engines

import (
	"bytes"
	"cmp"
	"fmt"
)

// chooseFix takes the first output that counts, of readings that all differ
// from the file. agreed says whether those outputs are all the same.
func (s subject) chooseFix(accepted []reading, agreed bool) Result {
	// Backwards, since the first documents are the first to be freed, and are wanted next.
	for i := len(accepted) - 1; i >= 0; i-- {
		s.consult(s.restore(accepted, i))
	}
	dispute := disputeOver(accepted)
	for i := range accepted {
		if dispute != "" || accepted[i].veto != "" {
			continue
		}
		chosen := s.restore(accepted, i)
		result := s.fixable(chosen)
		chosen.original.comments = s.comments(chosen.document)
		s.free(accepted)
		reread, cause := s.prove(result, chosen.original)
		if cause != "" {
			return proofFailed(result.Edition, cause)
		}
		if chosen.veto = s.objection(result, reread, accepted); chosen.veto == "" {
			result.WantsPin = result.Edition != s.firstEdition() || !agreed
			return result
		}
	}
	finding := firstDifference(s.src, s.restore(accepted, 0).output.Text)
	finding.Rule = ruleEdition
	finding.Message = "no fix is safe under every edition: " + cmp.Or(dispute, accepted[0].veto) + "; pin an edition (`fixpoint init` does)"
	return Result{Status: Held, Edition: accepted[0].edition, Findings: graded(Warning, finding), WantsPin: true}
}

// consult notes what r's document has to say of any fix. A pin lifts its objections.
func (s subject) consult(r *reading) {
	r.original.meaning = r.document.Meaning()
	if s.options.Edition != Auto {
		return
	}
	if arbiter, ok := r.document.(Arbiter); ok {
		r.veto = arbiter.Veto()
	}
	if valuer, ok := r.document.(Valuer); ok {
		r.value = valuer.Value()
	}
}

// disputeOver names two editions that disagree on the file's value, or returns "".
func disputeOver(accepted []reading) string {
	oldest := accepted[0]
	for _, other := range accepted[1:] {
		if !bytes.Equal(oldest.value, other.value) {
			return fmt.Sprintf("editions %s and %s read different values from this file", oldest.edition, other.edition)
		}
	}
	return ""
}

// objection says how another edition misreads fix, or returns "". reread is the
// fixed text as its own edition read it.
func (s subject) objection(fix Result, reread Document, accepted []reading) string {
	for i := range accepted {
		other := &accepted[i]
		if other.edition == fix.Edition {
			continue
		}
		if reread = s.share(reread, other.edition); reread == nil {
			s.collect()
			var refusal *Refusal
			if reread, refusal = s.parse(fix.Fixed, other.edition); refusal != nil {
				return fmt.Sprintf("edition %s cannot read the text that edition %s would write", other.edition, fix.Edition)
			}
		}
		if !bytes.Equal(reread.Meaning(), other.original.meaning) {
			return fmt.Sprintf("the text that edition %s would write changes the meaning in edition %s", fix.Edition, other.edition)
		}
	}
	return ""
}
