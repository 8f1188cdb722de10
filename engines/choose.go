package engines

import (
	"bytes"
	"fmt"
	"runtime"
)

// A candidate is a reading whose output differs from the file, with what has
// been taken from its document so far. That outlasts the document.
type candidate struct {
	Reading
	original essence
	fix      *Result
}

// chooseFix takes the first output that counts.
func (s subject) chooseFix(accepted []candidate) Result {
	objections := s.vetoes(accepted)
	for i := range accepted {
		if c := &accepted[i]; c.Document != nil {
			c.original.meaning = c.Document.Meaning()
		}
	}
	for i := range accepted {
		if objections[i] != "" {
			continue
		}
		chosen := &accepted[i]
		s.release(accepted[:i], accepted[i+1:])
		s.explain(chosen)
		s.release(accepted)
		result := *chosen.fix
		reread, cause := s.prove(result, chosen.original)
		if cause != "" {
			return proofFailed(result.Edition, cause)
		}
		if objections[i] = s.objection(result, reread, accepted); objections[i] == "" {
			result.WantsPin = s.options.Edition == Auto && (result.Edition != s.engine.Info().Editions[0] || !agree(accepted))
			return result
		}
	}
	finding := firstDifference(s.src, accepted[0].Output.Text)
	finding.Rule = ruleEdition
	finding.Message = "no fix is safe under every edition: " + objections[0] + "; pin an edition (`fixpoint init` does)"
	return Result{Status: Held, Edition: accepted[0].Edition, Findings: graded(Warning, finding), WantsPin: true}
}

// explain gives c its findings and its comments, unless it has them.
func (s subject) explain(c *candidate) {
	if c.fix != nil {
		return
	}
	if c.Document == nil {
		c.Reading, _ = s.read(c.Edition, nil)
	}
	c.fix, c.original.comments = new(s.fixable(c.Reading)), s.comments(c.Document)
}

// setAside takes all that c's document has to give, and lets it go.
func (s subject) setAside(c *candidate) {
	if c.Document != nil {
		c.original.meaning = c.Document.Meaning()
		s.explain(c)
		c.Document = nil
	}
}

// A tree is allocated in one piece, so left to itself the collector would not
// notice a dead one until the next was there too. Past these sizes it is worth
// a collection to free the readings before a proof, and one before each parse.
const (
	largeFile = 1 << 20
	hugeFile  = 4 << 20
)

// release frees the documents of a large file.
func (s subject) release(groups ...[]candidate) {
	if len(s.src) <= largeFile {
		return
	}
	for _, group := range groups {
		for i := range group {
			group[i].Document = nil
		}
	}
	runtime.GC()
}

// vetoes returns the engine's own objection to each output, or "". A pin lifts them.
func (s subject) vetoes(accepted []candidate) []string {
	vetoes := make([]string, len(accepted))
	if arbiter, ok := s.engine.(Arbiter); ok && s.options.Edition == Auto {
		readings := make([]Reading, len(accepted))
		for i, c := range accepted {
			readings[i] = c.Reading
		}
		for i, reading := range readings {
			vetoes[i] = arbiter.Veto(s.src, reading, readings)
		}
	}
	return vetoes
}

// objection says how another edition misreads fix, or returns "". reread is the
// fixed text as its own edition read it.
func (s subject) objection(fix Result, reread Document, accepted []candidate) string {
	for _, other := range accepted {
		if other.Edition == fix.Edition {
			continue
		}
		var refusal *Refusal
		if reread, refusal = s.parse(fix.Fixed, other.Edition, reread); refusal != nil {
			return fmt.Sprintf("edition %s cannot read the text that edition %s would write", other.Edition, fix.Edition)
		}
		if !bytes.Equal(reread.Meaning(), other.original.meaning) {
			return fmt.Sprintf("the text that edition %s would write changes the meaning in edition %s", fix.Edition, other.Edition)
		}
	}
	return ""
}

func agree(accepted []candidate) bool {
	for _, other := range accepted[1:] {
		if !bytes.Equal(other.Output.Text, accepted[0].Output.Text) {
			return false
		}
	}
	return true
}
