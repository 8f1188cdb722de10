package check

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fixpoint/fixpoint/action/config"
	"github.com/fixpoint/fixpoint/gitops"
)

// A Source is a set of files to check, with the attributes and the
// configuration that govern them.
type Source struct {
	list       func(want func(string) bool) ([]input, error)
	attributes *gitops.Attributes
	readConfig func(name string) ([]byte, error) // fs.ErrNotExist if there is none
}

// An input is a file that has been listed and not yet read.
type input struct {
	path     string
	read     reader
	basePath string
	readBase reader // nil if the file is new, or there is no base
	moved    bool
	err      error // a directory that could not be listed
}

// A reader returns a file, or only its head if it is larger than limit.
type reader func(limit int64) (content, error)

type content struct {
	data  []byte
	size  int64
	inLFS bool               // git stores a pointer in its place
	write func([]byte) error // only in a work tree
}

// WorkTree is the files at and below paths, as git would store them.
func WorkTree(tree *gitops.WorkTree, paths []string) Source {
	list := func(want func(string) bool) ([]input, error) {
		names, unreadable, err := tree.Files(paths, want)
		inputs := make([]input, 0, len(names))
		for _, name := range names {
			inputs = append(inputs, input{path: name, read: func(limit int64) (content, error) {
				file, err := tree.Read(name, limit)
				return content{data: file.Stored, size: file.Size, inLFS: file.Filter == "lfs", write: func(fixed []byte) error { return tree.Write(file, fixed) }}, err
			}})
		}
		for _, cause := range unreadable {
			inputs = append(inputs, input{path: pathOf(cause), err: withoutPath(cause)})
		}
		slices.SortStableFunc(inputs, func(a, b input) int { return strings.Compare(a.path, b.path) })
		return inputs, err
	}
	readConfig := func(name string) ([]byte, error) {
		if data, hidden, err := tree.HiddenRules(name, config.MaxSize); hidden {
			return data, err
		}
		return readConfigFile(filepath.Join(tree.Root(), name))
	}
	return Source{list: list, attributes: tree.Attributes(), readConfig: readConfig}
}

func pathOf(err error) string {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return cause.Path
	}
	return "."
}

// Range is the files that differ between two commits, as they are in head. If
// base is zero it is every file of head.
func Range(repository *gitops.Repository, base, head gitops.Hash) Source {
	list := func(want func(string) bool) ([]input, error) {
		if !base.IsZero() {
			changes, err := repository.Changes(base, head, want)
			return changedInputs(repository, changes), err
		}
		files, err := repository.Files(head, want)
		inputs := make([]input, len(files))
		for i, file := range files {
			inputs[i] = input{path: file.Path, read: blobReader(repository, file.Blob)}
		}
		return inputs, err
	}
	return Source{list: list}.GovernedBy(repository, head)
}

// GovernedBy returns s under the attributes and configuration stored in commit.
func (s Source) GovernedBy(repository *gitops.Repository, commit gitops.Hash) Source {
	s.attributes = repository.Attributes(commit)
	s.readConfig = storedConfig(repository, func(name string) (gitops.File, error) { return repository.File(commit, name) })
	return s
}

// Staged is the changes that are about to be committed.
func Staged(repository *gitops.Repository) (Source, error) {
	list := func(want func(string) bool) ([]input, error) {
		changes, err := repository.Staged(want)
		return changedInputs(repository, changes), err
	}
	attributes, err := repository.StagedAttributes()
	return Source{list: list, attributes: attributes, readConfig: storedConfig(repository, repository.StagedFile)}, err
}

// Within returns the part of s that is at or below one of paths.
func (s Source) Within(paths []string) Source {
	named := map[string]bool{}
	for _, name := range paths {
		named[name] = true
	}
	outside := func(in input) bool {
		for name := in.path; !named[name]; name = path.Dir(name) {
			if name == "." {
				return true
			}
		}
		return false
	}
	whole := s.list
	s.list = func(want func(string) bool) ([]input, error) {
		inputs, err := whole(want)
		return slices.DeleteFunc(inputs, outside), err
	}
	return s
}

// LeavesOut reports whether .gitattributes takes a path out of every check.
func (s Source) LeavesOut(name string) (bool, error) {
	attributes, err := s.attributes.Of(name)
	if err != nil {
		return false, err
	}
	return attributes.IsTrue("linguist-generated") || attributes.IsTrue("linguist-vendored") || attributes.IsFalse("fixpoint"), nil
}

func changedInputs(repository *gitops.Repository, changes []gitops.Change) []input {
	inputs := make([]input, len(changes))
	for i, change := range changes {
		inputs[i] = input{path: change.Path, read: blobReader(repository, change.Blob), moved: change.OldBlob == change.Blob}
		if !change.OldBlob.IsZero() {
			inputs[i].basePath, inputs[i].readBase = cmp.Or(change.OldPath, change.Path), blobReader(repository, change.OldBlob)
		}
	}
	return inputs
}

func blobReader(repository *gitops.Repository, blob gitops.Hash) reader {
	return func(limit int64) (content, error) {
		data, size, err := repository.ReadBlob(blob, limit)
		return content{data: data, size: size}, err
	}
}

const misspelledConfig = ".fixpoint.yaml"

// Config reads the source's configuration file called name. If name is "" it
// is .fixpoint.yml, which need not exist.
func (s Source) Config(name string) (config.Config, error) {
	file := cmp.Or(name, config.FileName)
	data, err := s.readConfig(path.Clean(file))
	if name == "" && errors.Is(err, fs.ErrNotExist) {
		if _, err := s.readConfig(misspelledConfig); err == nil {
			return config.Config{}, fmt.Errorf("%s would be ignored; rename it to %s", misspelledConfig, config.FileName)
		}
		return config.Default(), nil
	}
	return parseConfig(file, data, err)
}

// ConfigFile reads a configuration from the file system.
func ConfigFile(name string) (config.Config, error) {
	data, err := readConfigFile(name)
	return parseConfig(name, data, err)
}

func parseConfig(name string, data []byte, readErr error) (config.Config, error) {
	if readErr != nil {
		return config.Config{}, fmt.Errorf("reading the configuration %s: %w", name, withoutPath(readErr))
	}
	return config.Parse(name, data, Engines())
}

// withoutPath returns the cause alone, for a message that names the file already.
func withoutPath(err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return cause.Err
	}
	return err
}

func readConfigFile(name string) ([]byte, error) {
	file, err := os.Open(name)
	if errors.Is(err, fs.ErrNotExist) {
		if target, notLink := os.Readlink(name); notLink == nil {
			return nil, fmt.Errorf("it is a link to %s, which does not exist", target)
		}
	}
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, config.MaxSize+1))
}

func storedConfig(repository *gitops.Repository, find func(string) (gitops.File, error)) func(string) ([]byte, error) {
	return func(name string) ([]byte, error) {
		file, err := find(name)
		if errors.Is(err, gitops.ErrSymlink) {
			return nil, errors.New("it is a symbolic link, which cannot be followed in git's objects; put the file itself there")
		}
		if errors.Is(err, gitops.ErrNotFound) {
			return nil, fmt.Errorf("%w in the commit that governs this check", fs.ErrNotExist)
		}
		if err != nil {
			return nil, err
		}
		data, size, err := repository.ReadBlob(file.Blob, config.MaxSize)
		if size > config.MaxSize {
			return nil, config.TooLarge(name)
		}
		return data, err
	}
}
