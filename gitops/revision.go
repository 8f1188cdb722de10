package gitops

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/go-git/go-git/v5/plumbing"
)

const minShortID = 4

// Resolve returns the commit that a revision names. An unknown one is [ErrNotFound].
func (r *Repository) Resolve(rev string) (Hash, error) {
	commit, err := r.resolve(rev)
	if err != nil {
		return Hash{}, fmt.Errorf("revision %q: %w", rev, err)
	}
	return commit.ID, nil
}

func (r *Repository) resolve(rev string) (Commit, error) {
	if strings.Contains(rev, "@{") || strings.Contains(rev, "^{/") || strings.HasPrefix(rev, ":/") {
		return r.resolveWithGit(rev)
	}
	name, steps := rev, ""
	if i := strings.IndexAny(rev, "~^"); i >= 0 {
		name, steps = rev[:i], rev[i:]
	}
	commit, err := r.resolveName(name)
	for err == nil && steps != "" {
		commit, steps, err = r.step(commit, steps)
	}
	return commit, err
}

// resolveWithGit handles reflogs, upstreams and message searches.
func (r *Repository) resolveWithGit(rev string) (Commit, error) {
	if strings.HasPrefix(rev, "-") {
		return Commit{}, failure(ErrNotFound, "no revision starts with a dash")
	}
	out, err := r.git("rev-parse", "--verify", rev)
	if err != nil {
		return Commit{}, failure(ErrNotFound, "%v", err)
	}
	id, err := ParseHash(strings.TrimSpace(out))
	if err != nil {
		return Commit{}, err
	}
	return r.Commit(id)
}

func (r *Repository) resolveName(name string) (Commit, error) {
	if plumbing.IsHash(name) {
		return r.Commit(plumbing.NewHash(name))
	}
	refs, err := r.refs().expand(name)
	if err != nil {
		return Commit{}, err
	}
	if len(refs) == 0 {
		return r.resolveShortID(name)
	}
	commit, err := r.Commit(refs[0].id)
	for _, other := range refs[1:] {
		if c, otherErr := r.Commit(other.id); otherErr == nil && c.ID != commit.ID {
			return Commit{}, fmt.Errorf("ambiguous: write %s or %s", refs[0].name, other.name)
		}
	}
	return commit, err
}

func (r *Repository) resolveShortID(name string) (Commit, error) {
	prefix := strings.ToLower(name)
	if i := strings.LastIndex(prefix, "-g"); i > 0 { // as `git describe` prints
		prefix = prefix[i+2:]
	}
	var found Commit
	if len(prefix) >= minShortID && len(prefix) <= 2*len(Hash{}) && strings.Trim(prefix, "0123456789abcdef") == "" {
		for _, id := range r.objects.WithPrefix(prefix) {
			commit, err := r.Commit(id)
			switch {
			case errors.Is(err, ErrNotFound):
			case err != nil:
				return Commit{}, err
			case !found.ID.IsZero() && found.ID != commit.ID:
				return Commit{}, fmt.Errorf("ambiguous: it could be %s or %s", short(found.ID), short(commit.ID))
			default:
				found = commit
			}
		}
	}
	if found.ID.IsZero() {
		return Commit{}, r.unknownName(name)
	}
	return found, nil
}

func (r *Repository) unknownName(name string) error {
	if name == "HEAD" || name == "@" {
		return failure(ErrNotFound, "the current branch has no commits yet")
	}
	hint := ""
	if remote, _ := r.refs().read("refs/remotes/origin/" + name); !remote.id.IsZero() {
		hint = "; did you mean origin/" + name + "?"
	} else if r.isShallow() {
		hint = "; this clone is shallow, so it may need fetching"
	}
	return failure(ErrNotFound, "no such branch, tag or commit%s", hint)
}

// step applies the first `~N`, `^N` or `^{}` of steps and returns the others.
func (r *Repository) step(commit Commit, steps string) (Commit, string, error) {
	for _, peel := range []string{"^{}", "^{commit}"} {
		if rest, ok := strings.CutPrefix(steps, peel); ok {
			return commit, rest, nil
		}
	}
	rest := strings.TrimLeft(steps[1:], "0123456789")
	n, err := 1, error(nil)
	if digits := steps[1 : len(steps)-len(rest)]; digits != "" {
		n, err = strconv.Atoi(digits)
	}
	if err != nil || rest != "" && rest[0] != '~' && rest[0] != '^' {
		return Commit{}, "", failure(ErrNotFound, "%q does not lead to a commit", steps)
	}
	if steps[0] == '^' && n > 0 {
		commit, err = r.parent(commit, n)
		return commit, rest, err
	}
	for ; n > 0 && err == nil; n-- {
		commit, err = r.parent(commit, 1)
	}
	return commit, rest, err
}

func (r *Repository) parent(commit Commit, n int) (Commit, error) {
	if n > len(commit.Parents) {
		return Commit{}, failure(ErrNotFound, "commit %s has no parent %d", short(commit.ID), n)
	}
	parent, err := r.Commit(commit.Parents[n-1])
	if errors.Is(err, ErrNotFound) && r.isShallow() {
		err = failure(ErrNotFound, "this shallow clone ends at %s; %s", short(commit.ID), deepenAdvice)
	}
	return parent, err
}
