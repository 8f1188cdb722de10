// Package gitops is everything that fixpoint does with git: revisions, ranges,
// trees, blobs, attributes, work trees, commits, fetching and pushing. It knows
// no file format and nothing of GitHub. It is not a stable API.
//
// A [Repository] reads and writes objects, a [WorkTree] reads and writes files
// as git would store them, and a [Store] is a repository of our own that is
// filled from a remote. Only the index and a checked-out branch need the git
// program.
package gitops

import (
	"errors"
	"fmt"
	"time"

	"github.com/go-git/go-git/v5/plumbing"
	"github.com/go-git/go-git/v5/plumbing/filemode"
)

// Hash is the SHA-1 id of a git object.
type Hash = plumbing.Hash

// ParseHash reads a full id.
func ParseHash(text string) (Hash, error) {
	if !plumbing.IsHash(text) {
		return Hash{}, fmt.Errorf("%q is not a commit id of 40 hex digits", text)
	}
	return plumbing.NewHash(text), nil
}

// The outcomes that callers tell apart, with [errors.Is].
var (
	// ErrNotRepository means that no repository holds the directory.
	ErrNotRepository = errors.New("not a git repository")
	// ErrNotFound means that a path, ref or commit is not there.
	ErrNotFound = errors.New("not found")
	// ErrSymlink is the [ErrNotFound] of a file in whose place is a symbolic link.
	ErrSymlink = failure(ErrNotFound, "a symbolic link")
	// ErrNoMergeBase means that two commits certainly share no history.
	ErrNoMergeBase = errors.New("no merge base")
	// ErrShallow means that the answer lies in history that was not fetched.
	ErrShallow = errors.New("history is incomplete")
	// ErrRefMoved means that a ref was not where a compare-and-swap expected it.
	ErrRefMoved = errors.New("the ref has moved")
	// ErrPushRefused means that permissions, a protected branch or a hook
	// stopped a push. The error's text carries the server's reason.
	ErrPushRefused = errors.New("push refused")
	// ErrDamagedStore means that a [Store]'s directory must be removed and filled anew.
	ErrDamagedStore = errors.New("the object store is damaged")
)

// outcome is an error that matches a sentinel without repeating its words.
type outcome struct {
	sentinel error
	text     string
}

func (o *outcome) Error() string { return o.text }
func (o *outcome) Unwrap() error { return o.sentinel }

func failure(sentinel error, format string, args ...any) error {
	return &outcome{sentinel, fmt.Sprintf(format, args...)}
}

// File is a regular or executable file, never a link or a submodule.
type File struct {
	Path string
	Mode filemode.FileMode
	Blob Hash
}

// Change is a file that was added, modified or renamed. OldPath and OldBlob are
// zero for an added file. OldBlob equals Blob if only the path or mode changed.
type Change struct {
	File
	OldPath string
	OldBlob Hash
}

// Signature says who made a commit, and when.
type Signature struct {
	Name, Email string
	When        time.Time
}

// Commit is a commit as it is stored: a shallow clone may lack its Parents.
type Commit struct {
	ID, Tree          Hash
	Parents           []Hash
	Author, Committer Signature
	Message           string
}

// Edit is the new content of a file.
type Edit struct {
	Path    string
	Content []byte
}

// short abbreviates an id for a message.
func short(id Hash) string { return id.String()[:12] }
