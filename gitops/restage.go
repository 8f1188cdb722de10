package gitops

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/go-git/go-git/v5/plumbing"
)

// Restage gives files in the index new content: all of them, or none if one has
// been staged anew since [Repository.StagedFile] read the index. They keep their
// modes and marks, and the work tree is not touched.
func (r *Repository) Restage(edits []Edit) error {
	if len(edits) == 0 {
		return nil
	}
	checked, err := r.index()
	if err != nil {
		return err
	}
	blobs := make([]Hash, len(edits))
	for i, edit := range edits {
		if _, err := r.StagedFile(edit.Path); err != nil {
			return err
		}
		if blobs[i], err = r.objects.Write(plumbing.BlobObject, edit.Content); err != nil {
			return pathError("store", edit.Path, err)
		}
	}
	for _, l := range r.indexesInUse() {
		if err := l.restage(checked, edits, blobs); err != nil {
			return err
		}
	}
	return nil
}

// indexesInUse is one index, except in a hook of `git commit PATH`. That commits
// a temporary index, and keeps in index.lock the one that it will leave behind,
// which would otherwise stage the undoing of the fix.
func (l layout) indexesInUse() []layout {
	next := l
	next.indexFile = filepath.Join(l.gitDir, "index.lock")
	if strings.HasPrefix(filepath.Base(os.Getenv("GIT_INDEX_FILE")), "next-index-") && exists(next.indexFile) {
		return []layout{l, next}
	}
	return []layout{l}
}

func (l layout) restage(checked index, edits []Edit, blobs []Hash) error {
	current, err := l.readIndex()
	if err != nil {
		return err
	}
	var entries, skipped, assumed strings.Builder
	for i, edit := range edits {
		entry := current.entry(edit.Path)
		if entry.id != checked.entry(edit.Path).id {
			return fmt.Errorf("%q was staged anew while it was being checked", edit.Path)
		}
		fmt.Fprintf(&entries, "%s %s\t%s\x00", entry.mode, blobs[i], edit.Path)
		if entry.skipWorktree {
			skipped.WriteString(edit.Path + "\x00")
		}
		if entry.assumeUnchanged {
			assumed.WriteString(edit.Path + "\x00")
		}
	}
	_, err = l.gitReading(entries.String(), "update-index", "-z", "--index-info")
	// A new entry has no marks, and `git commit --all` would then take a file
	// outside a sparse checkout for a deleted one.
	if err == nil && skipped.Len() > 0 {
		_, err = l.gitReading(skipped.String(), "update-index", "--skip-worktree", "-z", "--stdin")
	}
	if err == nil && assumed.Len() > 0 {
		_, err = l.gitReading(assumed.String(), "update-index", "--assume-unchanged", "-z", "--stdin")
	}
	return err
}
