package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fixpoint/fixpoint/action/config"
	"github.com/fixpoint/fixpoint/cmd/internal/version"
	"github.com/fixpoint/fixpoint/gitops"
)

const workflowFile = ".github/workflows/fixpoint.yml"

// workflowText takes the Action's ref.
const workflowText = `name: fixpoint
on: pull_request
permissions:
  contents: read
  pull-requests: write
concurrency:
  group: fixpoint-${{ github.event.pull_request.number }}
jobs:
  fixpoint:
    runs-on: ubuntu-latest
    steps:
      - uses: fixpoint/fixpoint@%s
`

func (a *app) initCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "init",
		Short:   "Find the editions that fit this repository; write a configuration and a workflow",
		Example: "  fixpoint init\n  fixpoint init --edition toon=4",
		Args:    cobra.NoArgs,
		PreRunE: a.requirePlainOutput,
		RunE:    func(*cobra.Command, []string) error { return a.adopt() },
	}
}

func (a *app) adopt() error {
	tree, err := a.treeAround([]string{a.dir})
	if err != nil {
		return err
	}
	fits, unreadable, err := a.fitEditions(context.Background(), tree)
	if err != nil {
		return err
	}
	for _, path := range slices.Sorted(maps.Keys(unreadable)) {
		printError(a.stderr, fmt.Errorf("%s was not counted: %w", path, unreadable[path]))
	}
	if len(fits) == 0 {
		fmt.Fprint(a.stdout, "There are no AEON, Codex, TOON or Tya files here yet, so no edition is pinned.\n\n")
	}
	for _, fit := range fits {
		fit.describe(a.stdout)
	}
	for _, file := range []struct{ name, text string }{
		{config.FileName, configText(fits)},
		{workflowFile, fmt.Sprintf(workflowText, actionRef())},
	} {
		switch err := createFile(tree, file.name, file.text); {
		case errors.Is(err, fs.ErrExist):
			fmt.Fprintf(a.stdout, "%s exists and was left as it is.\n", file.name)
			if file.name == config.FileName {
				a.suggestPins(fits)
			}
		case err != nil:
			return err
		default:
			fmt.Fprintf(a.stdout, "Wrote %s.\n", file.name)
		}
	}
	fmt.Fprintln(a.stdout, "Next: `fixpoint check` shows the findings, and `fixpoint fix` fixes them.")
	if len(unreadable) > 0 {
		return exitTrouble
	}
	return nil
}

// suggestPins says what an existing configuration lacks.
func (a *app) suggestPins(fits []fit) {
	for _, fit := range fits {
		if !fit.pinned {
			fmt.Fprintf(a.stdout, "  To pin %s, add under `engines`:  %[1]s: {%s}\n", fit.engine, fit.settings())
		}
	}
}

func configText(fits []fit) string {
	text := "# https://github.com/fixpoint/fixpoint/blob/main/docs/configuration.md\n"
	if len(fits) > 0 {
		text += "engines:\n"
	}
	for _, fit := range fits {
		text += fmt.Sprintf("  %s: {%s}\n", fit.engine, fit.settings())
	}
	return text + "mode: review # check, review or fix; fix also needs `contents: write` in the workflow\n"
}

// actionRef pins the Action to this release, so that it agrees with this binary.
func actionRef() string {
	if release := version.String(); strings.Trim(release, "0123456789.") == "" {
		return "v" + release
	}
	return "main"
}

// createFile writes a file that does not exist yet, whole or not at all.
func createFile(tree *gitops.WorkTree, path, text string) error {
	if tree.IsOffDisk(path) {
		return fs.ErrExist
	}
	name := filepath.Join(tree.Root(), path)
	if err := os.MkdirAll(filepath.Dir(name), 0o755); errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("cannot write %s: a broken link is in the place of its directory", path)
	} else if err != nil {
		return err
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(name))
	}
	return nil
}
