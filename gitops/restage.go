package gitops

import (
	"fmt"
	"slices"

	"github.com/go-git/go-git/v5/plumbing"
)

// Restage gives files in the index new content. They keep their modes, and the
// work tree is not touched.
func (r *Repository) Restage(edits []Edit) error {
	const perCommand = 50 // within Windows' limit on a command line
	for some := range slices.Chunk(edits, perCommand) {
		args := []string{"update-index"}
		for _, edit := range some {
			file, err := r.StagedFile(edit.Path)
			if err != nil {
				return err
			}
			blob, err := r.objects.Write(plumbing.BlobObject, edit.Content)
			if err != nil {
				return fmt.Errorf("storing %q: %w", edit.Path, err)
			}
			args = append(args, "--cacheinfo", fmt.Sprintf("%o,%s,%s", uint32(file.Mode), blob, edit.Path))
		}
		if _, err := r.git(args...); err != nil {
			return err
		}
	}
	return nil
}
