package gitops

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// A draft is a file's next content, written beside it. Whatever can go wrong
// for want of room or permission has by then, and the file is untouched.
type draft struct {
	tree           *WorkTree
	path, temp     string
	replaces, data []byte
}

func (w *WorkTree) newDraft(path string, replaces, data []byte) (draft, error) {
	name := w.fileName(path)
	info, err := os.Lstat(name)
	if err != nil {
		return draft{}, err
	}
	temp, err := os.CreateTemp(filepath.Dir(name), ".fixpoint-*.tmp")
	if err != nil {
		return draft{}, err
	}
	d := draft{tree: w, path: path, temp: temp.Name(), replaces: replaces, data: data}
	_, err = temp.Write(data)
	copyOwner(temp, info)
	if err = cmp.Or(err, temp.Chmod(info.Mode()), temp.Close()); err != nil {
		d.discard()
	}
	return d, err
}

// publish puts the draft in the file's place, unless the file has changed.
func (d draft) publish() error {
	name := d.tree.fileName(d.path)
	current, size, err := readRegular(name, int64(len(d.replaces)))
	if err == nil && (size != int64(len(d.replaces)) || !bytes.Equal(current, d.replaces)) {
		err = errors.New("it changed after it was read")
	}
	if err == nil {
		err = os.Rename(d.temp, name)
	}
	if err != nil {
		d.discard()
	}
	return err
}

func (d draft) discard() { os.Remove(d.temp) }

func discardAll(drafts []draft) {
	for _, d := range drafts {
		d.discard()
	}
}

// publishAll publishes every draft or, as far as it can, none.
func publishAll(drafts []draft) error {
	for i, d := range drafts {
		if err := d.publish(); err != nil {
			discardAll(drafts[i+1:])
			return withdraw(drafts[:i], pathError("write", d.path, err))
		}
	}
	return nil
}

// withdraw puts back what published drafts replaced, and adds to err those that it could not.
func withdraw(published []draft, err error) error {
	for _, d := range published {
		back, cause := d.tree.newDraft(d.path, d.data, d.replaces)
		if cause == nil {
			cause = back.publish()
		}
		if cause != nil {
			err = fmt.Errorf("%w; %w", err, pathError("restore", d.path, cause))
		}
	}
	return err
}
