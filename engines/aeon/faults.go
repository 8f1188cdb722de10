package aeon

import (
	"bytes"
	"slices"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/internal/source"
)

// A fault is a finding whose place is still a range of bytes.
type fault struct {
	span
	rule    engines.RuleID
	message string
}

type faults []fault

// maxFaults bounds the time and memory spent on explaining one file.
const maxFaults = 10_000

func (f *faults) full() bool { return len(*f) >= maxFaults }

func (f *faults) add(place span, rule engines.RuleID, message string) {
	if !f.full() {
		*f = append(*f, fault{span: place, rule: rule, message: message})
	}
}

// findings sorts the faults and locates them. The same fault on adjoining lines
// becomes one finding, whatever other faults lie between.
func (f faults) findings(src []byte) []engines.Finding {
	slices.SortStableFunc(f, func(a, b fault) int { return int(a.start - b.start) })
	found := make([]engines.Finding, 0, len(f))
	latest := map[engines.RuleID]*engines.Finding{}
	locator := source.NewLocator(src)
	for _, fault := range f {
		finding := locator.Finding(int(fault.start), fault.rule, fault.message)
		finding.EndLine += bytes.Count(src[fault.start:fault.end], []byte("\n"))
		if last := latest[fault.rule]; last != nil && last.Message == fault.message && finding.Line <= last.EndLine+1 {
			last.EndLine = max(last.EndLine, finding.EndLine)
			continue
		}
		found = append(found, finding)
		latest[fault.rule] = &found[len(found)-1]
	}
	return found
}
