package action

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/fixpoint/fixpoint/gitops"
)

// pause waits before a retry, twice as long for each earlier one.
func pause(ctx context.Context, retries int) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(200 * time.Millisecond << retries):
		return nil
	}
}

// retried repeats a read from the git server while its failure may pass.
func retried(ctx context.Context, read func() error) error {
	for retries := 0; ; retries++ {
		err := read()
		settled := err == nil || isUnrelated(err) || errors.Is(err, gitops.ErrDamagedStore)
		if settled || retries == maxAttempts-1 || pause(ctx, retries) != nil {
			return err
		}
	}
}

// isUnrelated reports whether a commit is gone, or shares no history with another.
func isUnrelated(err error) bool {
	return errors.Is(err, gitops.ErrNotFound) || errors.Is(err, gitops.ErrNoMergeBase)
}

func (j Job) remoteRefs(ctx context.Context) (refs gitops.Refs, err error) {
	err = retried(ctx, func() (err error) {
		refs, err = j.Store.RemoteRefs(ctx)
		return err
	})
	if err != nil {
		return refs, fmt.Errorf("listing the branches of %s: %w", j.Repo, err)
	}
	if refs.Default == "" {
		refs.Default = j.DefaultBranch
	}
	return refs, nil
}

func (j Job) isTip(ctx context.Context, branch string, commit gitops.Hash) bool {
	refs, err := j.remoteRefs(ctx)
	return err == nil && refs.Tips[branchPrefix+branch] == commit
}

// fetchCommit returns a commit, with its files made readable.
func (j Job) fetchCommit(ctx context.Context, id gitops.Hash) (gitops.Commit, error) {
	if err := retried(ctx, func() error { return j.Store.Fetch(ctx, id) }); err != nil {
		return gitops.Commit{}, fmt.Errorf("fetching %.12s: %w", id, err)
	}
	return j.Store.Commit(id)
}

func (j Job) mergeBase(ctx context.Context, base, head gitops.Hash) (mergeBase gitops.Hash, err error) {
	err = retried(ctx, func() (err error) {
		mergeBase, err = j.Store.FetchMergeBase(ctx, base, head)
		return err
	})
	if err != nil {
		return mergeBase, fmt.Errorf("cannot tell which files changed in %.12s...%.12s: %w", base, head, err)
	}
	return mergeBase, nil
}
