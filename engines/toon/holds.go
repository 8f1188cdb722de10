package toon

import (
	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/internal/source"
)

// commentHolds reports what a fix would have changed, and why there is none.
func (d *document) commentHolds() []engines.Finding {
	hold, first := source.NewFaults(d.src), d.find(d.commentRuns[0].lines, '#')
	hold.Add(first, first, ruleComment, "the fix would join or split lines, so comments could end up beside the wrong one; make the changes by hand")
	return append(d.Explain(nil), hold.Findings()...)
}
