package gitops

import (
	"errors"
	"fmt"
	"io/fs"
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
	before, err := checkout.readIndex()
	if err != nil {
		return err
	}
	drafts, err := r.draftChanges(checkout, changes)
	if err == nil {
		err = checkout.moveIndex(from, to)
	}
	if err != nil {
		discardAll(drafts)
		return err
	}
	if err = publishAll(drafts); err != nil {
		if cause := checkout.moveIndex(to, from); cause != nil {
			err = fmt.Errorf("%w; the fixes are still staged: %w", err, cause)
		}
	}
	checkout.refreshIndex()
	// The files are right by now. A mark that is lost only shows git more.
	_ = checkout.restoreMarks(before, changes)
	return err
}

func (l layout) requireCommitted(changes []Change) error {
	if l.inCommitHook() {
		return errors.New("`git commit` is under way, and would drop the fix from its index; in a hook, use `fixpoint fix --staged`")
	}
	status, err := l.git("status", "--porcelain", "-z", "--no-renames", "--untracked-files=no", "--ignore-submodules=all")
	if err != nil {
		return err
	}
	dirty := map[string]bool{}
	for _, record := range records(status) {
		dirty[record[min(len(record), len("XY ")):]] = true
	}
	if i := slices.IndexFunc(changes, func(change Change) bool { return dirty[change.Path] }); i >= 0 {
		return uncommitted(changes[i].Path)
	}
	return nil
}

func uncommitted(path string) error {
	return fmt.Errorf("%q has uncommitted changes; commit or stash them first", path)
}

// draftChanges returns a draft for each file that is checked out, and on failure those made so far.
func (r *Repository) draftChanges(checkout layout, changes []Change) ([]draft, error) {
	tree, err := checkout.workTree()
	if err != nil {
		return nil, err
	}
	var drafts []draft
	for _, change := range changes {
		var d draft
		draftOf, err := r.readUnedited(tree, change.Path, change.OldBlob)
		if err == nil {
			d, err = draftOf(change.Blob)
		}
		switch {
		case errors.Is(err, fs.ErrNotExist): // outside a sparse checkout
		case errors.Is(err, errEdited):
			return drafts, uncommitted(change.Path)
		case err != nil:
			return drafts, pathError("write", change.Path, err)
		default:
			drafts = append(drafts, d)
		}
	}
	return drafts, nil
}

// moveIndex updates the index alone, unless a file that differs has been staged anew.
func (l layout) moveIndex(from, to Hash) error {
	_, err := l.git("read-tree", "-m", "-i", from.String(), to.String())
	return err
}
