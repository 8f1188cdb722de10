package gitops

import (
	"io"
	"io/fs"
	"os"
)

// openRegular follows no symbolic link.
func openRegular(name string) (io.ReadCloser, int64, error) {
	info, err := os.Lstat(name)
	if err != nil {
		return nil, 0, err
	}
	if !info.Mode().IsRegular() {
		return nil, 0, errNotRegular
	}
	file, err := os.Open(name)
	return file, info.Size(), err
}

// copyOwner has nothing to do: a new file inherits its directory's access list.
func copyOwner(*os.File, fs.FileInfo) {}
