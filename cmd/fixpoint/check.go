package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fixpoint/fixpoint/action/report"
)

func (a *app) checkCommand() *cobra.Command {
	var chosen selection
	command := &cobra.Command{
		Use:   "check [PATH...]",
		Short: "Report the files that are not canonical; never writes",
		Example: `  fixpoint check
  fixpoint check --range origin/main...HEAD
  fixpoint check --staged
  fixpoint check --diff data/ > fixes.patch`,
		RunE: func(*cobra.Command, []string) error { return a.check(chosen) },
	}
	chosen.addFlags(command)
	return command
}

func (a *app) check(chosen selection) error {
	s, err := a.open(chosen)
	if err != nil {
		return err
	}
	defer s.close()
	checker, err := a.checker(s)
	if err != nil {
		return err
	}
	out := a.newOutput(s.tree, a.fixCommandFor(chosen, s))
	checker.Progress = out.bar.update
	ctx := context.Background()
	if a.options.AllowCommands { // or an interrupt would leave formatters running
		var stop context.CancelFunc
		ctx, stop = interruptible()
		defer stop()
	}
	return out.finish(checker.Run(ctx, s.source, out.add))
}

// fixCommandFor returns the command that fixes what a check of chosen finds.
func (a *app) fixCommandFor(chosen selection, s scope) string {
	words := []string{"fixpoint", "fix"}
	if a.typedDir != "." {
		words = append(words, "-C", report.ShellWord(a.typedDir))
	}
	if chosen.staged {
		words = append(words, "--staged")
	}
	if chosen.ofCommits() {
		if _, err := s.repository.Branch(s.headName); err == nil && chosen.revision != "" {
			words = append(words, "--rev", report.ShellWord(chosen.revision), "--commit")
		} else if err == nil {
			words = append(words, "--range", report.ShellWord(chosen.commitRange), "--commit")
		}
	}
	if a.configFile != "" {
		words = append(words, "--config", report.ShellWord(a.configFile))
	}
	for _, pin := range a.editions {
		words = append(words, "--edition", pin)
	}
	if a.options.AllowCommands {
		words = append(words, "--allow-commands")
	}
	const mostShown = 5 // a hook may pass thousands
	if len(chosen.paths) <= mostShown {
		for _, path := range chosen.paths {
			words = append(words, report.ShellWord(path))
		}
	}
	return strings.Join(words, " ")
}
