package gitops

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strings"
	"syscall"
)

var errEdited = errors.New("it has unstaged changes")

// An uneditedFile is a file of the work tree that git could write again from a
// blob, so that nothing is lost if it is replaced.
type uneditedFile struct {
	WorkFile
	tree       *WorkTree
	throughGit bool // only git can convert it
}

// readUnedited reads a file, and fails unless it is a checkout of blob. git's
// word is not enough: it overlooks marked files, and any edit that keeps a
// file's size and times. A file that is not checked out is [fs.ErrNotExist].
func (w *WorkTree) readUnedited(name string, blob Hash) (uneditedFile, error) {
	if err := w.requireInside(name); err != nil {
		return uneditedFile{}, err
	}
	attributes, err := w.attributes.Of(name)
	if err != nil {
		return uneditedFile{}, err
	}
	converts := func(attribute string) bool { return attributes.IsTrue(attribute) || attributes.Value(attribute) != "" }
	file := uneditedFile{tree: w, throughGit: slices.ContainsFunc([]string{"filter", "ident", "working-tree-encoding"}, converts)}
	if file.throughGit {
		file.Path, file.Filter = name, attributes.Value("filter")
		file.onDisk, _, err = readRegular(w.fileName(name), math.MaxInt32)
	} else {
		file.WorkFile, err = w.Read(name, math.MaxInt32)
	}
	if err != nil || !file.throughGit && isBlobID(blob.String(), file.Stored) {
		return file, err
	}
	return file, file.requireCheckoutOf(blob)
}

// requireInside fails for a file that is missing, or is reached through a link.
func (w *WorkTree) requireInside(name string) error {
	if _, err := os.Lstat(w.fileName(name)); errors.Is(err, syscall.ENOTDIR) {
		return fs.ErrNotExist
	} else if err != nil {
		return pathError("read", name, err)
	}
	for dir := path.Dir(name); dir != "."; dir = path.Dir(dir) {
		if info, err := os.Lstat(w.fileName(dir)); err == nil && info.Mode()&fs.ModeSymlink != 0 {
			return fmt.Errorf("%s is a symbolic link", dir)
		}
	}
	return nil
}

func (f uneditedFile) requireCheckoutOf(blob Hash) error {
	if rules := f.tree.attributesLeftOut(f.Path); rules != "" && f.throughGit {
		return fmt.Errorf("git cannot convert it without %s; add that to the sparse checkout", rules)
	}
	// This comes first, since a blob that is older than its attributes may not survive a round trip.
	fresh, err := f.tree.checkedOut(f.Path, blob)
	if err != nil || bytes.Equal(f.onDisk, fresh) {
		return err
	}
	id, err := f.tree.gitReading(string(f.onDisk), "hash-object", "--stdin", "--path="+f.Path)
	if err != nil {
		return err
	}
	if strings.TrimSpace(id) != blob.String() {
		return errEdited
	}
	// A filter may keep a part of the file, such as a password, from git.
	text := bytes.ReplaceAll(f.onDisk, crlf, lf)
	if f.Filter != "" && !isBlobID(blob.String(), f.onDisk) && !isBlobID(blob.String(), text) && !bytes.Equal(text, bytes.ReplaceAll(fresh, crlf, lf)) {
		return fmt.Errorf("it holds text that the filter %q keeps from git, and a checkout would lose; fix it in place with `fixpoint fix`", f.Filter)
	}
	return nil
}

// draftOf drafts what a checkout of blob would write in the file's place.
func (f uneditedFile) draftOf(r *Repository, blob Hash) (draft, error) {
	if f.throughGit {
		data, err := f.tree.checkedOut(f.Path, blob)
		if err != nil {
			return draft{}, err
		}
		return f.tree.newDraft(f.Path, f.onDisk, data)
	}
	stored, _, err := r.ReadBlob(blob, math.MaxInt64)
	if err != nil {
		return draft{}, err
	}
	return f.tree.draft(f.WorkFile, stored)
}

// checkedOut returns what git would write for a blob under a name.
func (l layout) checkedOut(name string, blob Hash) ([]byte, error) {
	data, err := l.git("cat-file", "--filters", "--path="+name, blob.String())
	return []byte(data), err
}
