//go:build unix

package objects

import (
	"os"
	"syscall"
)

func mapFile(file *os.File, size int) ([]byte, error) {
	data, err := syscall.Mmap(int(file.Fd()), 0, size, syscall.PROT_READ, syscall.MAP_PRIVATE)
	if err != nil {
		return nil, &os.PathError{Op: "map", Path: file.Name(), Err: err}
	}
	return data, nil
}

func unmap(data []byte) error { return syscall.Munmap(data) }
