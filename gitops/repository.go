package gitops

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/go-git/go-git/v5/plumbing"

	"github.com/fixpoint/fixpoint/gitops/internal/objects"
)

// maxStructureSize bounds a commit, tag or tree: a directory of a million files.
const maxStructureSize = 64 << 20

// Repository reads and writes git objects and branches. It is safe for
// concurrent use.
type Repository struct {
	layout
	objects *objects.DB
	isStore bool

	trees treeCache
	index func() (index, error)
}

// Open opens the repository that git would use in dir.
func Open(dir string) (*Repository, error) {
	l, err := locate(dir)
	if err != nil {
		return nil, err
	}
	return l.repository()
}

func (l layout) repository() (*Repository, error) {
	if err := l.checkReadable(); err != nil {
		return nil, err
	}
	// These are how a pre-receive hook sees what is being pushed.
	objectDir := l.objectDir()
	if named := os.Getenv("GIT_OBJECT_DIRECTORY"); named != "" {
		objectDir = named
	}
	borrowed := filepath.SplitList(os.Getenv("GIT_ALTERNATE_OBJECT_DIRECTORIES"))
	return newRepository(l, objects.Open(objectDir, borrowed...)), nil
}

func newRepository(l layout, db *objects.DB) *Repository {
	return &Repository{layout: l, objects: db, index: sync.OnceValues(l.readIndex)}
}

// Close releases the repository's files.
func (r *Repository) Close() error { return r.objects.Close() }

// ReadBlob returns a blob and its size. Of one larger than limit it returns
// only the first 8000 bytes.
func (r *Repository) ReadBlob(id Hash, limit int64) (data []byte, size int64, err error) {
	object, err := r.read(id, plumbing.BlobObject, limit)
	return object.Data, object.Size, err
}

// read returns an object that a tree or commit refers to, so that its absence
// is a fault of the clone and never [ErrNotFound].
func (r *Repository) read(id Hash, kind plumbing.ObjectType, limit int64) (objects.Object, error) {
	object, err := r.objects.Read(id, limit)
	switch {
	case errors.Is(err, objects.ErrMissing):
		return object, failure(objects.ErrMissing, "%s %s is missing: %s", kind, short(id), r.whyMissing())
	case err != nil:
		return object, r.unreadable(id, err)
	case object.Type != kind:
		return objects.Object{}, fmt.Errorf("%s is a %s, not a %s", short(id), object.Type, kind)
	}
	return object, nil
}

func (r *Repository) unreadable(id Hash, err error) error {
	if r.isStore && errors.Is(err, objects.ErrCorrupt) {
		err = fmt.Errorf("%w: %w", ErrDamagedStore, err)
	}
	return fmt.Errorf("reading object %s: %w", short(id), err)
}

func (r *Repository) whyMissing() string {
	isPromisor := func(name string) bool { return strings.HasSuffix(name, ".promisor") }
	switch {
	case r.isStore:
		return "it was not fetched"
	case r.format.String("extensions.partialclone") != "" || slices.ContainsFunc(r.format.Names("remote"), isPromisor):
		return "this partial clone has not downloaded it; run `git fetch --refetch --no-filter`"
	}
	return "the repository is damaged; run `git fsck`"
}

func (r *Repository) isShallow() bool { return exists(filepath.Join(r.commonDir, "shallow")) }
