package bot

import (
	"context"
	"errors"
	"slices"

	"github.com/fixpoint/fixpoint/action"
	"github.com/fixpoint/fixpoint/gitops"
)

// A span is a range of commits. A zero base is the start of a branch.
type span struct{ base, head gitops.Hash }

func spanOf(base, head string) span {
	var s span
	s.base, _ = gitops.ParseHash(base) // both were validated before they were stored
	s.head, _ = gitops.ParseHash(head)
	return s
}

func (r request) span() span { return spanOf(r.Before, r.After) }

// pushes answers the requests on a branch: its pushes with one run at its tip,
// and each request to run again at the commit that it names.
func (r run) pushes(ctx context.Context) (result outcome, err error) {
	var burst []span
	for _, q := range r.requests {
		if !q.Rerun {
			burst = append(burst, q.span())
		}
	}
	if len(burst) > 0 {
		if result, err = r.checkBurst(ctx, burst); err != nil {
			return result, err
		}
	}
	for _, q := range r.requests {
		if q.Rerun && err == nil {
			result, err = r.repeatPush(ctx, q)
		}
	}
	return result, err
}

func (r run) checkBurst(ctx context.Context, burst []span) (outcome, error) {
	refs, err := r.job.Store.RemoteRefs(ctx)
	tip, exists := refs.Tips[r.Ref]
	if err != nil || !exists {
		return skipped, err
	}
	if r.Ref == branchPrefix+refs.Default {
		if _, err := r.readSchedule(ctx, refs); err != nil {
			return "", err
		}
	}
	// A run goes to the tip, and so can overtake a push's event. When that event
	// comes, its narrower range must not replace the verdict on the earlier files.
	last, err := r.db.checked(ctx, r.subject())
	if err != nil {
		return "", err
	}
	if last.head == tip {
		burst = append(burst, last)
	}
	base, err := r.earliestBase(ctx, burst)
	if err != nil {
		return "", err
	}
	result, err := r.conclude(r.job.Push(ctx, action.Push{Ref: r.Ref, Before: base, After: tip}))
	if err != nil {
		return result, err
	}
	// The job may have followed the branch, or moved it. Noting too new a head
	// only widens the next range.
	if refs, err = r.job.Store.RemoteRefs(ctx); err != nil {
		return result, err
	}
	return result, r.db.noteChecked(ctx, r.subject(), span{base, refs.Tips[r.Ref]})
}

// earliestBase returns a commit from before all the spans, which may have come
// in any order and with gaps. It is zero if they have none in common.
func (r run) earliestBase(ctx context.Context, spans []span) (gitops.Hash, error) {
	starts := slices.DeleteFunc(slices.Clone(spans), func(s span) bool {
		return slices.ContainsFunc(spans, func(earlier span) bool { return earlier.head == s.base })
	})
	if len(starts) == 0 { // the branch went back to where it had been
		starts = spans
	}
	if slices.ContainsFunc(starts, func(s span) bool { return s.base.IsZero() }) {
		return gitops.Hash{}, nil
	}
	base := starts[0].base
	for _, s := range starts[1:] {
		if s.base == base {
			continue
		}
		var err error
		base, err = r.job.Store.FetchMergeBase(ctx, base, s.base)
		if errors.Is(err, gitops.ErrNotFound) || errors.Is(err, gitops.ErrNoMergeBase) {
			return gitops.Hash{}, nil
		}
		if err != nil {
			return gitops.Hash{}, err
		}
	}
	return base, nil
}

func (r run) repeatPush(ctx context.Context, q request) (outcome, error) {
	pushed := q.span()
	last, err := r.db.checked(ctx, r.subject())
	if err != nil {
		return "", err
	}
	if last.head == pushed.head {
		pushed = last
	}
	job := r.again(q.Delivery)
	job.Head = q.After // even if the branch has moved on
	return r.conclude(job.Push(ctx, action.Push{Ref: q.Ref, Before: pushed.base, After: pushed.head}))
}
