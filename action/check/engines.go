package check

import (
	"slices"

	"github.com/fixpoint/fixpoint/action/config"
	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/aeon"
	"github.com/fixpoint/fixpoint/engines/codex"
	"github.com/fixpoint/fixpoint/engines/command"
	"github.com/fixpoint/fixpoint/engines/toon"
	"github.com/fixpoint/fixpoint/engines/tya"
)

// builtin is the list of engines, each made with its part of settings.
func builtin(settings config.Engine) []engines.Engine {
	return []engines.Engine{
		aeon.New(settings.AEON),
		codex.New(),
		toon.New(settings.TOON),
		tya.New(),
	}
}

// Engines describes the built-in engines, by name.
func Engines() []engines.Info {
	var infos []engines.Info
	for _, engine := range builtin(config.Engine{}) {
		infos = append(infos, engine.Info())
	}
	return infos
}

const ruleUnreadable engines.RuleID = "fixpoint/unreadable"

// Rules lists every rule that a finding can name.
func Rules() []engines.Rule {
	var rules []engines.Rule
	for _, engine := range builtin(config.Engine{}) {
		rules = append(rules, engine.Rules()...)
	}
	return slices.Concat(rules, command.New(command.Options{}).Rules(), engines.Rules(), []engines.Rule{{
		ID:      ruleUnreadable,
		Summary: "A file can be read, and its formatter can be started.",
		Why:     "A file that was not checked must not pass. The other files are still checked, and the exit status is 2.",
	}})
}

// Rule looks a rule up by its id.
func Rule(id engines.RuleID) (rule engines.Rule, found bool) {
	for _, rule := range Rules() {
		if rule.ID == id {
			return rule, true
		}
	}
	return engines.Rule{}, false
}
