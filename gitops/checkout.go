package gitops

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"
)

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
		err = checkout.advanceIndex(from, to)
	}
	if err != nil {
		for _, d := range drafts {
			d.discard()
		}
		return err
	}
	for path, d := range drafts {
		if cause := d.publish(); cause != nil {
			err = fmt.Errorf("the fixes are staged, but: %w", pathError("write", path, cause))
		}
	}
	checkout.refreshIndex()
	return err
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
			return fmt.Errorf("%q has uncommitted changes; commit or stash them first", change.Path)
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
		d, err := r.draftChange(tree, change.File)
		if errors.Is(err, fs.ErrNotExist) {
			continue // outside a sparse checkout
		}
		if err != nil {
			return drafts, pathError("write", change.Path, err)
		}
		drafts[change.Path] = d
	}
	return drafts, nil
}

// draftChange drafts what a checkout of file would write.
func (r *Repository) draftChange(tree *WorkTree, file File) (draft, error) {
	name := tree.fileName(file.Path)
	attributes, err := tree.attributes.Of(file.Path)
	if err != nil {
		return draft{}, err
	}
	converts := func(attribute string) bool { return attributes.IsTrue(attribute) || attributes.Value(attribute) != "" }
	if slices.ContainsFunc([]string{"filter", "ident", "working-tree-encoding"}, converts) {
		old, _, err := readRegular(name, math.MaxInt32)
		if err != nil {
			return draft{}, err
		}
		data, err := tree.git("cat-file", "--filters", "--path="+file.Path, file.Blob.String())
		if err != nil {
			return draft{}, err
		}
		return newDraft(name, old, []byte(data))
	}
	old, err := tree.Read(file.Path, math.MaxInt32)
	if err != nil {
		return draft{}, err
	}
	stored, _, err := r.ReadBlob(file.Blob, math.MaxInt64)
	if err != nil {
		return draft{}, err
	}
	return tree.draft(old, stored)
}

// advanceIndex updates the index alone. Its dry run finds the edits that
// `git status` is told to overlook, and those made since it ran.
func (l layout) advanceIndex(from, to Hash) error {
	l.refreshIndex() // or a touched file counts as a changed one
	_, err := l.git("read-tree", "--dry-run", "-m", "-u", "--no-recurse-submodules", from.String(), to.String())
	if err == nil {
		_, err = l.git("read-tree", "-m", "-i", from.String(), to.String())
	}
	return err
}

// refreshIndex records the files' sizes and times. What stops it stops any
// other change to the index too, and that one says why.
func (l layout) refreshIndex() {
	_, _ = l.git("update-index", "-q", "--unmerged", "--ignore-submodules", "--refresh")
}
