package aeon

import (
	"bytes"
	"cmp"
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
const maxFaults = 20_000

func (f *faults) full() bool { return len(*f) >= maxFaults }

func (f *faults) add(place span, rule engines.RuleID, message string) {
	if !f.full() {
		*f = append(*f, fault{span: place, rule: rule, message: message})
	}
}

// findings locates the faults. Taking them rule by rule lets the same fault on
// adjoining lines become one finding.
func (f faults) findings(src []byte) []engines.Finding {
	f = slices.Clone(f)
	slices.SortFunc(f, func(a, b fault) int {
		if a.rule != b.rule {
			return cmp.Compare(a.rule, b.rule)
		}
		return cmp.Compare(a.start, b.start)
	})
	var found source.Findings
	locator := source.NewLocator(src)
	for _, fault := range f {
		finding := locator.Finding(int(fault.start), fault.rule, fault.message)
		finding.EndLine += bytes.Count(src[fault.start:fault.end], []byte("\n"))
		found.Add(finding)
	}
	return found.List()
}
