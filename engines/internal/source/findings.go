package source

import "github.com/fixpoint/fixpoint/engines"

// maxFindings bounds the memory that one file's findings take. The fix is
// whole however many there are.
const maxFindings = 10_000

// Findings collects a file's findings. The zero value is ready for use.
type Findings struct {
	list []engines.Finding
}

// Add records finding. The same finding on the next line extends the last one.
func (f *Findings) Add(finding engines.Finding) {
	finding.EndLine = max(finding.EndLine, finding.Line)
	if len(f.list) > 0 {
		last := &f.list[len(f.list)-1]
		adjoins := finding.Line >= last.Line && finding.Line <= last.EndLine+1
		if adjoins && last.Rule == finding.Rule && last.Message == finding.Message {
			last.EndLine = max(last.EndLine, finding.EndLine)
			return
		}
	}
	if !f.Full() {
		f.list = append(f.list, finding)
	}
}

// Full reports that no further finding will be kept, so the search can stop.
func (f *Findings) Full() bool { return len(f.list) >= maxFindings }

// List returns the findings in the order added.
func (f *Findings) List() []engines.Finding { return f.list }
