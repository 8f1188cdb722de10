package gitops

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/go-git/go-git/v5/plumbing"
)

// A Leftover is a file that has new content in the index, but not in the work tree.
type Leftover struct {
	Path  string
	Cause error
	// Failed tells a write that went wrong from a file that was left on purpose.
	Failed bool
}

func unwritten(path string, err error) Leftover {
	return Leftover{Path: path, Cause: pathError("write", path, err), Failed: true}
}

// Restage gives files in the index new content: all of them, or none if one has
// been staged anew since [Repository.StagedFile] read the index. They keep their
// modes and marks. The work tree follows only where it is the same, so that the
// unstaged part of a file is neither lost nor staged.
func (r *Repository) Restage(edits []Edit) ([]Leftover, error) {
	if len(edits) == 0 {
		return nil, nil
	}
	changes, err := r.storeEdits(edits)
	if err != nil {
		return nil, err
	}
	tree, err := r.workTree()
	if err != nil {
		return nil, err
	}
	// Draft first: which line endings git converts depends on what is staged.
	drafts, leftovers := r.draftStaged(tree, changes)
	for _, l := range r.indexesInUse() {
		if err := l.restage(changes); err != nil {
			discardAll(drafts)
			return nil, err
		}
	}
	for _, d := range drafts {
		if err := d.publish(); err != nil {
			leftovers = append(leftovers, unwritten(d.path, err))
		}
	}
	for _, l := range r.indexesInUse() {
		l.refreshIndex()
	}
	return leftovers, nil
}

// storeEdits writes the blobs of edits to staged files.
func (r *Repository) storeEdits(edits []Edit) ([]Change, error) {
	changes := make([]Change, len(edits))
	for i, edit := range edits {
		file, err := r.StagedFile(edit.Path)
		if err != nil {
			return nil, err
		}
		changes[i] = Change{file, file.Path, file.Blob}
		if changes[i].Blob, err = r.objects.Write(plumbing.BlobObject, edit.Content); err != nil {
			return nil, pathError("store", edit.Path, err)
		}
	}
	return changes, nil
}

func (r *Repository) draftStaged(tree *WorkTree, changes []Change) (drafts []draft, leftovers []Leftover) {
	for _, change := range changes {
		draftOf, err := r.readUnedited(tree, change.Path, change.OldBlob)
		if errors.Is(err, fs.ErrNotExist) { // deleted, or outside a sparse checkout
			continue
		}
		if err != nil {
			// A file that is fixed already needs no remark.
			if _, unlikeFix := r.readUnedited(tree, change.Path, change.Blob); unlikeFix != nil {
				leftovers = append(leftovers, Leftover{Path: change.Path, Cause: err})
			}
			continue
		}
		d, err := draftOf(change.Blob)
		if err != nil {
			leftovers = append(leftovers, unwritten(change.Path, err))
			continue
		}
		drafts = append(drafts, d)
	}
	return drafts, leftovers
}

// indexesInUse is one index, except in a hook of `git commit PATH`. That commits
// a temporary index, and keeps in index.lock the one that it will leave behind,
// which would otherwise stage the undoing of the fix.
func (l layout) indexesInUse() []layout {
	next := l
	next.indexFile = filepath.Join(l.gitDir, "index.lock")
	if inCommitOfPaths() && exists(next.indexFile) {
		return []layout{l, next}
	}
	return []layout{l}
}

// inCommitHook reports whether the index is one that `git commit` drops if it fails.
func (l layout) inCommitHook() bool {
	return !l.foreign && (indexName() == "index.lock" || inCommitOfPaths())
}

func inCommitOfPaths() bool { return strings.HasPrefix(indexName(), "next-index-") }

func indexName() string { return filepath.Base(os.Getenv("GIT_INDEX_FILE")) }

func (l layout) restage(changes []Change) error {
	current, err := l.readIndex()
	if err != nil {
		return err
	}
	var entries strings.Builder
	for _, change := range changes {
		entry := current.entry(change.Path)
		if entry.id != change.OldBlob.String() {
			return fmt.Errorf("%q was staged anew while it was being checked", change.Path)
		}
		fmt.Fprintf(&entries, "%s %s\t%s\x00", entry.mode, change.Blob, change.Path)
	}
	if _, err := l.gitReading(entries.String(), "update-index", "-z", "--index-info"); err != nil {
		return err
	}
	return l.restoreMarks(current, changes)
}

// restoreMarks gives changed files the marks that they had before. A new entry
// has none, and `git commit --all` would then take a file outside a sparse
// checkout for a deleted one.
func (l layout) restoreMarks(before index, changes []Change) (err error) {
	var skipped, assumed strings.Builder
	for _, change := range changes {
		entry := before.entry(change.Path)
		if entry.skipWorktree {
			skipped.WriteString(change.Path + "\x00")
		}
		if entry.assumeUnchanged {
			assumed.WriteString(change.Path + "\x00")
		}
	}
	if skipped.Len() > 0 {
		_, err = l.gitReading(skipped.String(), "update-index", "--skip-worktree", "-z", "--stdin")
	}
	if err == nil && assumed.Len() > 0 {
		_, err = l.gitReading(assumed.String(), "update-index", "--assume-unchanged", "-z", "--stdin")
	}
	return err
}

// refreshIndex records the files' sizes and times. If it fails, the next `git status` does that.
func (l layout) refreshIndex() {
	_, _ = l.git("update-index", "-q", "--unmerged", "--ignore-submodules", "--refresh")
}
