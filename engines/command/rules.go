package command

import "github.com/fixpoint/fixpoint/engines"

const (
	ruleFormat engines.RuleID = "command/format"
	ruleFailed engines.RuleID = "command/failed"
	ruleLimit  engines.RuleID = "command/limit"
	ruleEmpty  engines.RuleID = "command/empty-output"
)

func (engine) Rules() []engines.Rule {
	return []engines.Rule{
		{
			ID:      ruleFormat,
			Summary: "A file is what its formatter prints.",
			Why:     "The fix is the formatter's output, once a second run has left that unchanged. Its meaning is not proved.",
		},
		{
			ID:      ruleFailed,
			Summary: "The formatter exits with status 0.",
			Why:     "Any other status means that it refused the file. The finding quotes what it said.",
		},
		{
			ID:      ruleLimit,
			Summary: "The formatter ends in time, and prints at most 16 times the file plus 1 MiB.",
			Why:     "One that hangs or floods must not stop the other files. `timeout` sets the time, 30s by default.",
		},
		{
			ID:      ruleEmpty,
			Summary: "The formatter prints something for a file that is not empty.",
			Why:     "Empty output usually means that it rewrites files in place or only lists them. Writing it would erase the file.",
		},
	}
}
