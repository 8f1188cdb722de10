package action

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/fixpoint/fixpoint/gitops"
)

// withInputs applies the job's own Base and Head to an event's target.
func (j Job) withInputs(ctx context.Context, refs gitops.Refs, t target) (target, error) {
	eventHead := t.head
	if j.Head != "" {
		head, err := j.resolve(ctx, refs, j.Head, eventHead)
		if err != nil {
			return t, fmt.Errorf("head %q: %w", j.Head, err)
		}
		if t.head = head; head != eventHead && head != t.tip {
			// Another commit is not the pull request's, and the event gives no leave to move its branch.
			t.pull, t.tip = nil, gitops.Hash{}
			t.forbidFix("the `head` input is not the tip of the event's branch")
		}
	}
	if j.Base != "" {
		base, err := j.resolve(ctx, refs, j.Base, eventHead)
		if err != nil {
			return t, fmt.Errorf("base %q: %w", j.Base, err)
		}
		t.baseOf = func(ctx context.Context, head gitops.Hash) (gitops.Hash, error) { return j.mergeBase(ctx, base, head) }
	}
	return t, nil
}

// resolve finds a revision on the remote, where no history has been fetched
// yet: a branch, a tag, a commit or HEAD, with any `~N` and `^N` after it.
func (j Job) resolve(ctx context.Context, refs gitops.Refs, revision string, head gitops.Hash) (gitops.Hash, error) {
	name, steps := revision, ""
	if at := strings.IndexAny(revision, "~^"); at >= 0 {
		name, steps = revision[:at], revision[at:]
	}
	id, err := j.resolveName(refs, name, head)
	for steps != "" && err == nil {
		rest := strings.TrimLeft(steps[1:], "0123456789")
		count, parseErr := strconv.Atoi(steps[1 : len(steps)-len(rest)])
		if parseErr != nil {
			count = 1
		}
		switch steps[0] {
		case '~':
			for ; count > 0 && err == nil; count-- {
				id, err = j.parent(ctx, id, 1)
			}
		case '^':
			id, err = j.parent(ctx, id, count)
		default:
			err = errors.New("only `~N` and `^N` may follow a name")
		}
		steps = rest
	}
	return id, err
}

func (j Job) resolveName(refs gitops.Refs, name string, head gitops.Hash) (gitops.Hash, error) {
	if name == "HEAD" {
		return head, nil
	}
	if id, err := gitops.ParseHash(name); err == nil {
		return id, nil
	}
	for _, ref := range []string{name, "refs/tags/" + name, branchPrefix + name, branchPrefix + strings.TrimPrefix(name, "origin/")} {
		if id, ok := refs.Tips[ref]; ok {
			return id, nil
		}
	}
	if id, err := j.Store.Resolve(name); err == nil { // a short id that the checkout knows
		return id, nil
	}
	return gitops.Hash{}, fmt.Errorf("%s has no such branch or tag; give a commit by its full id", j.Repo)
}

// parent returns a commit's nth parent. The 0th is the commit itself.
func (j Job) parent(ctx context.Context, id gitops.Hash, n int) (gitops.Hash, error) {
	commit, err := j.fetchCommit(ctx, id)
	switch {
	case err != nil || n == 0:
		return id, err
	case n > len(commit.Parents):
		return id, fmt.Errorf("commit %.12s has no parent number %d", id, n)
	}
	return commit.Parents[n-1], nil
}
