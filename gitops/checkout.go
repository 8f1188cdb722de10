package gitops

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strings"
)

var errUncommitted = errors.New("uncommitted changes")

// updateCheckout takes a work tree and its index from one commit to the next.
// It writes the files itself, because git deletes each and then writes it anew:
// a full disk or a kill would leave one cut short.
func (r *Repository) updateCheckout(checkout layout, from, to Hash) error {
	changes, err := r.Changes(from, to, nil)
	if err != nil {
		return err
	}
	if err := checkout.requireCommitted(changes); err != nil {
		return err
	}
	drafts, err := r.draftChanges(checkout, changes)
	if err == nil {
		_, err = checkout.git("read-tree", "-m", "-i", from.String(), to.String()) // the index alone
	}
	if err != nil {
		for _, d := range drafts {
			d.discard()
		}
		return err
	}
	for file, d := range drafts {
		if cause := d.publish(); cause != nil {
			err = fmt.Errorf("the fixes are staged, but: %w", pathError("write", file, cause))
		}
	}
	// This only records the files' sizes and times, which git can do without.
	_, _ = checkout.git("update-index", "-q", "--unmerged", "--ignore-submodules", "--refresh")
	return err
}

func uncommitted(file string) error {
	return fmt.Errorf("%q has %w; commit or stash them first", file, errUncommitted)
}

func (l layout) requireCommitted(changes []Change) error {
	status, err := l.git("status", "--porcelain", "-z", "--no-renames", "--untracked-files=no", "--ignore-submodules=all")
	if err != nil {
		return err
	}
	dirty := map[string]bool{}
	for _, record := range records(status) {
		dirty[record[min(len(record), len("XY ")):]] = true
	}
	for _, change := range changes {
		if dirty[change.Path] {
			return uncommitted(change.Path)
		}
	}
	return nil
}

// draftChanges returns a draft for each path, and on failure those made so far.
func (r *Repository) draftChanges(checkout layout, changes []Change) (map[string]draft, error) {
	tree, err := checkout.workTree()
	if err != nil {
		return nil, err
	}
	drafts := map[string]draft{}
	for _, change := range changes {
		d, err := r.draftChange(tree, change)
		switch {
		case errors.Is(err, fs.ErrNotExist): // outside a sparse checkout
		case errors.Is(err, errUncommitted):
			return drafts, uncommitted(change.Path)
		case err != nil:
			return drafts, pathError("write", change.Path, err)
		default:
			drafts[change.Path] = d
		}
	}
	return drafts, nil
}

// draftChange drafts what a checkout of the changed file would write.
func (r *Repository) draftChange(tree *WorkTree, change Change) (draft, error) {
	if err := tree.requireNoLinkAbove(change.Path); err != nil {
		return draft{}, err
	}
	attributes, err := tree.attributes.Of(change.Path)
	if err != nil {
		return draft{}, err
	}
	converts := func(attribute string) bool { return attributes.IsTrue(attribute) || attributes.Value(attribute) != "" }
	if slices.ContainsFunc([]string{"filter", "ident", "working-tree-encoding"}, converts) {
		return tree.draftThroughGit(change)
	}
	old, err := tree.Read(change.Path, math.MaxInt32)
	if err == nil && !isBlobID(change.OldBlob.String(), old.Stored) {
		err = tree.requireOldContent(change, old.onDisk)
	}
	if err != nil {
		return draft{}, err
	}
	stored, _, err := r.ReadBlob(change.Blob, math.MaxInt64)
	if err != nil {
		return draft{}, err
	}
	return tree.draft(old, stored)
}

// requireNoLinkAbove keeps a write inside the work tree.
func (w *WorkTree) requireNoLinkAbove(file string) error {
	for dir := path.Dir(file); dir != "."; dir = path.Dir(dir) {
		info, err := os.Lstat(w.fileName(dir))
		if err != nil {
			return err
		}
		if info.Mode()&fs.ModeSymlink != 0 {
			return fmt.Errorf("%s is a symbolic link", dir)
		}
	}
	return nil
}

// draftThroughGit drafts a file that only git can convert.
func (w *WorkTree) draftThroughGit(change Change) (draft, error) {
	name := w.fileName(change.Path)
	old, _, err := readRegular(name, math.MaxInt32)
	if err == nil {
		err = w.requireOldContent(change, old)
	}
	if err != nil {
		return draft{}, err
	}
	data, err := w.checkedOut(change.Path, change.Blob)
	if err != nil {
		return draft{}, err
	}
	return newDraft(name, old, []byte(data))
}

// requireOldContent fails unless the bytes that a change would replace are the
// committed ones. git's word is not enough: it overlooks marked files, and any
// edit that keeps a file's size and times.
func (l layout) requireOldContent(change Change, onDisk []byte) error {
	id, err := l.gitReading(string(onDisk), "hash-object", "--stdin", "--path="+change.Path)
	if err != nil || strings.TrimSpace(id) == change.OldBlob.String() {
		return err
	}
	// A blob that is older than its attributes may not survive a round trip.
	fresh, err := l.checkedOut(change.Path, change.OldBlob)
	if err == nil && fresh != string(onDisk) {
		err = errUncommitted
	}
	return err
}

// checkedOut returns what git would write for a blob as file.
func (l layout) checkedOut(file string, blob Hash) (string, error) {
	return l.git("cat-file", "--filters", "--path="+file, blob.String())
}
