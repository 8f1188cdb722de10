package gitops

import (
	"fmt"
	"strings"
)

// A few small trees that refer to each other can spell out billions of paths.
const (
	maxTreeDepth = 2048
	maxPaths     = 5_000_000
	maxPathBytes = 512 << 20
)

// Files lists the wanted files of a commit, sorted by path. A nil want takes all.
func (r *Repository) Files(commit Hash, want func(path string) bool) ([]File, error) {
	c, err := r.Commit(commit)
	if err != nil {
		return nil, err
	}
	var files []File
	err = r.diffTrees(Hash{}, c.Tree, func(path string, _, e treeEntry) {
		if e.isFile() && (want == nil || want(path)) {
			files = append(files, e.file(path))
		}
	})
	return files, err
}

// Changes lists the wanted files that differ between two commits and exist in
// the second, sorted by path. Renames are looked for among wanted paths only.
func (r *Repository) Changes(from, to Hash, want func(path string) bool) ([]Change, error) {
	before, err := r.Commit(from)
	if err != nil {
		return nil, err
	}
	after, err := r.Commit(to)
	if err != nil {
		return nil, err
	}
	list := changeList{want: want}
	if err := r.diffTrees(before.Tree, after.Tree, list.add); err != nil {
		return nil, err
	}
	return r.pairRenames(list.changes, list.deleted)
}

// changeList sorts differences into changes and deletions.
type changeList struct {
	want    func(path string) bool
	changes []Change
	deleted []File
}

func (l *changeList) add(path string, before, after treeEntry) {
	switch {
	case !before.isFile() && !after.isFile() || l.want != nil && !l.want(path):
	case !after.isFile():
		l.deleted = append(l.deleted, before.file(path))
	case !before.isFile():
		l.changes = append(l.changes, Change{File: after.file(path)})
	case before.file(path) != after.file(path):
		l.changes = append(l.changes, Change{after.file(path), path, before.id})
	}
}

// diffTrees visits, in path order, every entry that differs between two trees,
// directories too. An entry that one side lacks is zero there.
func (r *Repository) diffTrees(before, after Hash, visit func(path string, before, after treeEntry)) error {
	d := treeDiff{repo: r, visit: visit}
	return d.compare("", before, after, 0)
}

type treeDiff struct {
	repo             *Repository
	visit            func(path string, before, after treeEntry)
	paths, pathBytes int
}

func (d *treeDiff) compare(prefix string, beforeID, afterID Hash, depth int) error {
	if beforeID == afterID {
		return nil
	}
	if depth > maxTreeDepth {
		return fmt.Errorf("directories nest more than %d deep", maxTreeDepth)
	}
	before, err := d.repo.readTree(beforeID)
	if err != nil {
		return err
	}
	after, err := d.repo.readTree(afterID)
	for err == nil && len(before)+len(after) > 0 {
		var old, now treeEntry
		switch order := compareFirst(before, after); {
		case order < 0:
			old, before = before[0], before[1:]
		case order > 0:
			now, after = after[0], after[1:]
		default:
			old, now, before, after = before[0], after[0], before[1:], after[1:]
		}
		if old != now {
			err = d.differ(prefix, old, now, depth)
		}
	}
	return err
}

// compareFirst orders two trees by their first entries; an empty one comes last.
func compareFirst(a, b tree) int {
	if len(a) == 0 || len(b) == 0 {
		return len(b) - len(a)
	}
	return compareEntries(a[0], b[0])
}

func (d *treeDiff) differ(prefix string, before, after treeEntry, depth int) error {
	name := max(before.name, after.name) // equal, or one is empty
	path := prefix + name
	if name == "." || name == ".." || strings.Contains(name, "/") {
		return fmt.Errorf("the commit holds the path %q, which git cannot check out", path)
	}
	d.paths++
	if d.pathBytes += len(path); d.paths > maxPaths || d.pathBytes > maxPathBytes {
		return fmt.Errorf("the commit holds more than %d paths or %d MiB of path names", maxPaths, maxPathBytes>>20)
	}
	d.visit(path, before, after)
	if before.isDir() || after.isDir() {
		return d.compare(path+"/", before.id, after.id, depth+1)
	}
	return nil
}
