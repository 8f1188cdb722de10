package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fixpoint/fixpoint/action/check"
	"github.com/fixpoint/fixpoint/action/config"
	"github.com/fixpoint/fixpoint/gitops"
)

// A selection is the flags and arguments that say which files to check.
type selection struct {
	commitRange, revision string
	staged                bool
	paths                 []string
}

func (s *selection) addFlags(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&s.commitRange, "range", "", "the files changed in `A...B` (since their merge base) or A..B, as they are in B")
	flags.StringVar(&s.revision, "rev", "", "every file of the commit `REV`")
	flags.BoolVar(&s.staged, "staged", false, "the changes that are about to be committed")
	command.PreRunE = func(_ *cobra.Command, args []string) error {
		s.paths = args
		// An unset variable in a script must not widen the check to the work tree.
		if slices.Contains(args, "") {
			return usagef("a path is empty")
		}
		for _, name := range []string{"range", "rev"} {
			if flag := flags.Lookup(name); flag.Changed && flag.Value.String() == "" {
				return usagef("--%s is empty", name)
			}
		}
		if s.staged && s.ofCommits() || s.commitRange != "" && s.revision != "" {
			return usagef("give only one of --range, --rev and --staged")
		}
		return nil
	}
}

func (s selection) ofCommits() bool { return s.commitRange != "" || s.revision != "" }

// A scope is a selection, opened.
type scope struct {
	source check.Source
	tree   *gitops.WorkTree // nil in a bare repository

	repository *gitops.Repository // nil for the work tree
	base       gitops.Hash        // of a range
	head       gitops.Hash        // of a range or a revision
	headName   string
}

func (s scope) close() {
	if s.repository != nil {
		_ = s.repository.Close() // every write was complete when it returned
	}
}

func (a *app) open(chosen selection) (s scope, err error) {
	if !chosen.ofCommits() && !chosen.staged {
		return a.openWorkTree(chosen.paths)
	}
	if s.repository, err = gitops.Open(a.dir); err != nil {
		return s, err
	}
	s.tree, err = gitops.OpenWorkTree(a.dir) // commits can be checked without one
	switch {
	case chosen.staged && err != nil:
	case chosen.staged:
		s.source, err = check.Staged(s.repository)
	case chosen.revision != "":
		s.headName = chosen.revision
		s.head, err = s.repository.Resolve(s.headName)
		s.source = check.Range(s.repository, gitops.Hash{}, s.head)
	default:
		err = s.openRange(chosen.commitRange)
	}
	if err == nil && len(chosen.paths) > 0 {
		s.source, err = a.narrow(s, chosen)
	}
	if err != nil {
		s.close()
	}
	return s, err
}

// narrow returns the part of s that the chosen paths name. A mistyped one must not pass.
func (a *app) narrow(s scope, chosen selection) (check.Source, error) {
	root := a.dir
	if s.tree != nil {
		root = s.tree.Root()
	}
	paths, err := fromRoot(root, a.resolve(chosen.paths))
	if err != nil {
		return s.source, err
	}
	commits, where := []gitops.Hash{s.head, s.base}, cmp.Or(chosen.commitRange, chosen.revision)
	if chosen.staged {
		head, _ := s.repository.Resolve("HEAD") // there may be no commit yet
		commits, where = []gitops.Hash{head}, "the index"
	}
	for i, path := range paths {
		found := false
		if chosen.staged {
			_, onDisk := os.Lstat(filepath.Join(root, path))
			_, inIndex := s.repository.StagedFile(path)
			found = onDisk == nil || inIndex == nil
		}
		for _, commit := range commits {
			if !found && !commit.IsZero() {
				if found, err = s.repository.Holds(commit, path); err != nil {
					return s.source, err
				}
			}
		}
		if !found {
			return s.source, fmt.Errorf("%s: no such file or directory in %s", chosen.paths[i], where)
		}
	}
	return s.source.Within(paths), nil
}

func (s *scope) openRange(text string) error {
	from, to, sinceMergeBase := strings.Cut(text, "...")
	if !sinceMergeBase {
		var ok bool
		if from, to, ok = strings.Cut(text, ".."); !ok {
			return usagef("--range needs two ends, like %s...HEAD", text)
		}
	}
	s.headName = cmp.Or(to, "HEAD")
	base, err := s.repository.Resolve(cmp.Or(from, "HEAD"))
	if err == nil {
		s.head, err = s.repository.Resolve(s.headName)
	}
	if err == nil && sinceMergeBase {
		base, err = s.repository.MergeBase(base, s.head)
	}
	if err != nil {
		return fmt.Errorf("range %s: %w", text, err)
	}
	s.base, s.source = base, check.Range(s.repository, base, s.head)
	return nil
}

// openWorkTree opens the tree that holds paths, which need not be the one
// that holds the current directory.
func (a *app) openWorkTree(typed []string) (scope, error) {
	paths := []string{a.dir}
	if len(typed) > 0 {
		paths = a.resolve(typed)
	}
	for i, name := range typed {
		if _, err := os.Lstat(paths[i]); errors.Is(err, fs.ErrNotExist) {
			return scope{}, fmt.Errorf("%s: no such file or directory", name)
		}
	}
	tree, err := a.treeAround(paths)
	if err != nil {
		return scope{}, err
	}
	relative, err := fromRoot(tree.Root(), paths)
	return scope{source: check.WorkTree(tree, relative), tree: tree}, err
}

func (a *app) treeAround(paths []string) (*gitops.WorkTree, error) {
	common := paths[0]
	for _, name := range paths {
		for (!isDirectory(common) || !holds(common, name)) && common != filepath.Dir(common) {
			common = filepath.Dir(common)
		}
	}
	tree, err := gitops.OpenWorkTree(common)
	if err != nil || tree.InRepository() {
		return tree, err
	}
	// Outside git, the nearest configuration marks the root.
	for dir := common; ; dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, config.FileName)); err == nil {
			return gitops.OpenWorkTree(dir)
		}
		if dir == filepath.Dir(dir) {
			break
		}
	}
	if holds(a.dir, common) {
		return gitops.OpenWorkTree(a.dir)
	}
	return tree, nil
}

// resolve makes paths absolute and follows links to directories. A link to a
// file stays a link, and so is left out.
func (a *app) resolve(typed []string) []string {
	paths := make([]string, len(typed))
	for i, name := range typed {
		dir, file := a.absolute(name), ""
		if !isDirectory(dir) {
			dir, file = filepath.Split(dir)
		}
		if target, err := filepath.EvalSymlinks(dir); err == nil {
			dir = target
		}
		paths[i] = filepath.Join(dir, file)
	}
	return paths
}

func holds(dir, name string) bool {
	relative, err := filepath.Rel(dir, name)
	return err == nil && filepath.IsLocal(relative)
}

func fromRoot(root string, paths []string) ([]string, error) {
	relative := make([]string, len(paths))
	for i, name := range paths {
		inside, err := filepath.Rel(root, name)
		if err != nil || !filepath.IsLocal(inside) {
			return nil, fmt.Errorf("%s is outside %s", name, root)
		}
		relative[i] = filepath.ToSlash(inside)
	}
	return relative, nil
}

// checker returns the Checker for a scope.
func (a *app) checker(s scope) (*check.Checker, error) {
	settings, err := a.settings(s.source)
	if err != nil {
		return nil, err
	}
	for _, engine := range settings.Engines {
		if err := engine.Suits(a.options.Editions[engine.Name]); err != nil {
			return nil, fmt.Errorf("--edition does not suit the configuration: %w", err)
		}
	}
	options := a.options
	if options.CommandDir = a.dir; s.tree != nil {
		options.CommandDir = s.tree.Root()
	}
	return check.New(settings, options), nil
}
