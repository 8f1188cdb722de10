package gitops

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fixpoint/fixpoint/gitops/internal/gitconfig"
)

// layout says where the parts of a repository are. All paths are absolute.
type layout struct {
	gitDir    string // HEAD and the index
	commonDir string // objects, branches and configuration, shared by linked work trees
	workDir   string // "" if there is no work tree
	format    gitconfig.Config
	explicit  bool   // git needs GIT_DIR to find it
	foreign   bool   // another work tree than the one that GIT_INDEX_FILE belongs to
	indexFile string // overrides GIT_INDEX_FILE
}

// realDir returns a directory's absolute name without symbolic links.
func realDir(dir string) (string, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return "", err
	}
	info, err := os.Stat(dir)
	if err != nil {
		return "", err
	}
	if !info.IsDir() {
		return "", fmt.Errorf("%s is not a directory", dir)
	}
	return filepath.EvalSymlinks(dir)
}

// within resolves path, which may be absolute, from dir.
func within(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}

// firstLine returns "" for a file that cannot be read.
func firstLine(path string) string {
	data, _ := os.ReadFile(path)
	line, _, _ := strings.Cut(string(data), "\n")
	return strings.TrimSuffix(line, "\r")
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// locate finds the repository that git would use in dir.
func locate(dir string) (layout, error) {
	dir, err := realDir(dir)
	if err != nil {
		return layout{}, err
	}
	l, err := discover(dir)
	if named := os.Getenv("GIT_DIR"); named != "" {
		// A hook's GIT_DIR usually names the repository that we are in anyway,
		// and then the work tree starts at its top, not at dir.
		gitDir := followGitFile(within(dir, named))
		if err != nil || l.gitDir != gitDir && l.gitDir != followGitFile(within(l.workDir, named)) {
			l, err = layoutAt(gitDir, dir)
			l.explicit = true
		}
	}
	if named := os.Getenv("GIT_WORK_TREE"); named != "" && err == nil {
		l.workDir, err = realDir(within(dir, named))
		l.explicit = true
	}
	return l, err
}

// discover looks for a repository in dir and above it.
func discover(dir string) (layout, error) {
	ceilings := filepath.SplitList(os.Getenv("GIT_CEILING_DIRECTORIES"))
	for at := dir; ; at = filepath.Dir(at) {
		dotGit := filepath.Join(at, ".git")
		if info, err := os.Stat(dotGit); err == nil && (!info.IsDir() || isGitDir(dotGit)) {
			return layoutAt(followGitFile(dotGit), at)
		}
		if isGitDir(at) {
			return layoutAt(at, "")
		}
		if parent := filepath.Dir(at); parent == at || slices.Contains(ceilings, parent) {
			return layout{}, failure(ErrNotRepository, "%s is not in a git repository", dir)
		}
	}
}

// followGitFile returns the directory that a .git file or directory stands for.
func followGitFile(path string) string {
	if target, ok := strings.CutPrefix(firstLine(path), "gitdir: "); ok {
		path = within(filepath.Dir(path), target)
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

func commonDirOf(gitDir string) string {
	return within(gitDir, firstLine(filepath.Join(gitDir, "commondir")))
}

func isGitDir(dir string) bool {
	if !exists(filepath.Join(dir, "HEAD")) {
		return false
	}
	common := commonDirOf(dir)
	return exists(filepath.Join(common, "objects")) && exists(filepath.Join(common, "refs"))
}

// layoutAt describes gitDir, whose work tree is workDir unless its
// configuration says otherwise.
func layoutAt(gitDir, workDir string) (layout, error) {
	if !isGitDir(gitDir) {
		return layout{}, failure(ErrNotRepository, "%s is not a git repository", gitDir)
	}
	l := layout{gitDir: gitDir, commonDir: commonDirOf(gitDir), workDir: workDir}
	var err error
	if l.format, err = gitconfig.ReadFile(filepath.Join(l.commonDir, "config")); err != nil {
		return layout{}, err
	}
	if l.gitDir != l.commonDir {
		return l, nil
	}
	var own gitconfig.Config
	if l.format.Bool("extensions.worktreeconfig") {
		if own, err = gitconfig.ReadFile(filepath.Join(gitDir, "config.worktree")); err != nil {
			return layout{}, err
		}
	}
	if l.format.Bool("core.bare") || own.Bool("core.bare") {
		l.workDir = ""
	} else if dir := cmp.Or(own.String("core.worktree"), l.format.String("core.worktree")); dir != "" {
		l.workDir = within(gitDir, dir)
	}
	return l, nil
}

// checkReadable names what keeps us from reading the objects and refs.
func (l layout) checkReadable() error {
	refuse := func(what string) error {
		return fmt.Errorf("%s uses %s, which fixpoint cannot read; checking the work tree still works", l.commonDir, what)
	}
	version := cmp.Or(l.format.String("core.repositoryformatversion"), "0")
	if version != "0" && version != "1" {
		return refuse("repository format version " + version)
	}
	for _, name := range l.format.Names("extensions") {
		switch value := l.format.String("extensions." + name); name {
		case "objectformat", "compatobjectformat":
			if name != "objectformat" || value != "sha1" {
				return refuse("SHA-256 object ids")
			}
		case "refstorage":
			if value != "files" {
				return refuse("the " + value + " ref format")
			}
		case "noop", "noop-v1", "partialclone", "preciousobjects", "relativeworktrees", "submodulepathconfig", "worktreeconfig":
		default:
			if version == "1" {
				return refuse("the extension " + name)
			}
		}
	}
	return nil
}

func (l layout) objectDir() string { return filepath.Join(l.commonDir, "objects") }

// headRef returns the ref that a git directory's HEAD is on, or "".
func headRef(gitDir string) string {
	ref, ok := strings.CutPrefix(firstLine(filepath.Join(gitDir, "HEAD")), symbolicPrefix)
	if !ok {
		return ""
	}
	return strings.TrimSpace(ref)
}
