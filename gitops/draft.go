package gitops

import (
	"bytes"
	"cmp"
	"errors"
	"os"
	"path/filepath"
)

// A draft is a file's next content, written beside it. Whatever can go wrong
// for want of room or permission has by then, and the file is untouched.
type draft struct {
	name, temp string
	replaces   []byte
}

func newDraft(name string, replaces, data []byte) (draft, error) {
	info, err := os.Lstat(name)
	if err != nil {
		return draft{}, err
	}
	temp, err := os.CreateTemp(filepath.Dir(name), ".fixpoint-*.tmp")
	if err != nil {
		return draft{}, err
	}
	d := draft{name: name, temp: temp.Name(), replaces: replaces}
	_, err = temp.Write(data)
	copyOwner(temp, info)
	if err = cmp.Or(err, temp.Chmod(info.Mode()), temp.Close()); err != nil {
		d.discard()
	}
	return d, err
}

// publish puts the draft in the file's place, unless the file has changed.
func (d draft) publish() error {
	current, size, err := readRegular(d.name, int64(len(d.replaces)))
	if err == nil && (size != int64(len(d.replaces)) || !bytes.Equal(current, d.replaces)) {
		err = errors.New("it changed after it was read")
	}
	if err == nil {
		err = os.Rename(d.temp, d.name)
	}
	if err != nil {
		d.discard()
	}
	return err
}

func (d draft) discard() { os.Remove(d.temp) }
