package gitops

import (
	"fmt"
	"strconv"
	"strings"
)

// LeavesOut reports whether git tracks a file that a sparse checkout keeps off the disk.
func (w *WorkTree) LeavesOut(path string) bool {
	return w.config.Bool("core.sparsecheckout") && !exists(w.fileName(path)) && w.index().entry(path).skipWorktree
}

// leavesOutRules is [WorkTree.LeavesOut] for a file that governs those beside
// and below it. A cone holds all such files, which spares reading the index.
func (w *WorkTree) leavesOutRules(path string) bool {
	return !w.config.Bool("core.sparsecheckoutcone") && w.LeavesOut(path)
}

// RulesLeftOut returns the staged copy of a file that governs others although a
// sparse checkout leaves it out. Any other file is [ErrNotFound].
func (w *WorkTree) RulesLeftOut(path string, limit int64) ([]byte, error) {
	if !w.leavesOutRules(path) {
		return nil, ErrNotFound
	}
	entry := w.index().entry(path)
	if e := entryOf(entry.mode, entry.id); !e.isFile() {
		return nil, e.whyNoFile()
	}
	printed, err := w.git("cat-file", "-s", entry.id)
	if err != nil {
		return nil, err
	}
	if size, _ := strconv.ParseInt(strings.TrimSpace(printed), 10, 64); size > limit {
		return nil, fmt.Errorf("larger than %d bytes", limit)
	}
	data, err := w.git("cat-file", "blob", entry.id)
	return []byte(data), err
}

// attributesLeftOut names a .gitattributes file above path that is only in the index, if there is one.
func (w *WorkTree) attributesLeftOut(path string) string {
	for path != "" {
		dir := parentDir(path)
		if w.leavesOutRules(dir + attributesName) {
			return dir + attributesName
		}
		path = strings.TrimSuffix(dir, "/")
	}
	return ""
}
