package gitops

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/go-git/go-git/v5/plumbing"
	"github.com/go-git/go-git/v5/plumbing/filemode"
)

// emptyTree is known to every repository without being stored.
var emptyTree = plumbing.NewHash("4b825dc642cb6eb9a060e54bf8d69288fbee4904")

type treeEntry struct {
	name string
	mode filemode.FileMode
	id   Hash
}

const typeBits = 0o170000

func (e treeEntry) isDir() bool  { return e.mode&typeBits == filemode.Dir }
func (e treeEntry) isFile() bool { return e.mode&typeBits == filemode.Regular&typeBits }
func (e treeEntry) isBlob() bool { return e.isFile() || e.mode&typeBits == filemode.Symlink }

// file reads old modes such as 100664 as git does.
func (e treeEntry) file(path string) File {
	if e.mode&0o100 != 0 {
		return File{path, filemode.Executable, e.id}
	}
	return File{path, filemode.Regular, e.id}
}

// compareEntries is git's order, in which a directory's name ends with a slash.
func compareEntries(a, b treeEntry) int {
	n := min(len(a.name), len(b.name))
	if order := strings.Compare(a.name[:n], b.name[:n]); order != 0 {
		return order
	}
	return cmp.Compare(a.byteAt(n), b.byteAt(n))
}

func (e treeEntry) byteAt(i int) byte {
	switch {
	case i < len(e.name):
		return e.name[i]
	case e.isDir():
		return '/'
	}
	return 0
}

// tree is a directory's entries in git's order.
type tree []treeEntry

// find returns the position of the directory, or the other entry, with this name.
func (t tree) find(name string, mode filemode.FileMode) (int, bool) {
	return slices.BinarySearchFunc(t, treeEntry{name: name, mode: mode}, compareEntries)
}

// readTree takes the zero id for an empty tree.
func (r *Repository) readTree(id Hash) (tree, error) {
	if id.IsZero() || id == emptyTree {
		return nil, nil
	}
	object, err := r.read(id, plumbing.TreeObject, maxStructureSize)
	if err != nil {
		return nil, err
	}
	if object.Size > maxStructureSize {
		return nil, fmt.Errorf("tree %s is larger than %d MiB", short(id), maxStructureSize>>20)
	}
	t, ok := parseTree(string(object.Data))
	if !ok {
		return nil, fmt.Errorf("tree %s is malformed", short(id))
	}
	return t, nil
}

func parseTree(data string) (tree, bool) {
	t := make(tree, 0, len(data)/36+1)
	for data != "" {
		var e treeEntry
		i := 0
		for ; i < len(data) && '0' <= data[i] && data[i] <= '7'; i++ {
			e.mode = e.mode<<3 | filemode.FileMode(data[i]-'0')
		}
		end := strings.IndexByte(data, 0)
		if i == 0 || end < i+2 || data[i] != ' ' || end+1+len(e.id) > len(data) {
			return nil, false
		}
		e.name = data[i+1 : end]
		data = data[end+1+copy(e.id[:], data[end+1:]):]
		t = append(t, e)
	}
	if !slices.IsSortedFunc(t, compareEntries) {
		slices.SortStableFunc(t, compareEntries)
	}
	return t, true
}

func (t tree) encode() []byte {
	var data []byte
	for _, e := range t {
		data = append(fmt.Appendf(data, "%o %s\x00", uint32(e.mode), e.name), e.id[:]...)
	}
	return data
}

// treeCache keeps the trees that lookups by path pass through again and again.
type treeCache struct {
	mu      sync.Mutex
	trees   map[Hash]tree
	entries int
}

const maxCachedEntries = 200_000

func (r *Repository) cachedTree(id Hash) (tree, error) {
	c := &r.trees
	c.mu.Lock()
	defer c.mu.Unlock()
	if t, ok := c.trees[id]; ok {
		return t, nil
	}
	t, err := r.readTree(id)
	if err != nil {
		return nil, err
	}
	if c.trees == nil || c.entries > maxCachedEntries {
		c.trees, c.entries = map[Hash]tree{}, 0
	}
	c.trees[id] = t
	c.entries += len(t)
	return t, nil
}

// File returns the file at a slash path in a commit, or [ErrNotFound].
func (r *Repository) File(commit Hash, path string) (File, error) {
	c, err := r.Commit(commit)
	if err != nil {
		return File{}, err
	}
	return r.fileIn(c, path)
}

// Holds reports whether a commit has anything at a slash path.
func (r *Repository) Holds(commit Hash, path string) (bool, error) {
	c, err := r.Commit(commit)
	if err != nil {
		return false, err
	}
	e, err := r.entryIn(c, path)
	return path == "." || e.mode != 0, err
}

func (r *Repository) fileIn(commit Commit, path string) (File, error) {
	e, err := r.entryIn(commit, path)
	switch {
	case err != nil:
		return File{}, err
	case !e.isFile():
		return File{}, failure(e.whyNoFile(), "commit %s has no file %q", short(commit.ID), path)
	}
	return e.file(path), nil
}

func (e treeEntry) whyNoFile() error {
	if e.mode&typeBits == filemode.Symlink {
		return ErrSymlink
	}
	return ErrNotFound
}

// entryIn returns the zero entry if there is nothing at path.
func (r *Repository) entryIn(commit Commit, path string) (treeEntry, error) {
	for id, rest := commit.Tree, path; ; {
		t, err := r.cachedTree(id)
		if err != nil {
			return treeEntry{}, err
		}
		name, below, isDir := strings.Cut(rest, "/")
		if i, ok := t.find(name, filemode.Regular); ok && !isDir {
			return t[i], nil
		}
		i, ok := t.find(name, filemode.Dir)
		if !ok {
			return treeEntry{}, nil
		}
		if !isDir {
			return t[i], nil
		}
		id, rest = t[i].id, below
	}
}
