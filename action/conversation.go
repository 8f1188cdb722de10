package action

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/fixpoint/fixpoint/action/check"
	"github.com/fixpoint/fixpoint/action/github"
	"github.com/fixpoint/fixpoint/action/review"
	"github.com/fixpoint/fixpoint/gitops"
)

// commentsPerReview is below the size at which GitHub has been seen to fail a review.
const commentsPerReview = 30

// errAnchorsRejected means that GitHub refused a review for where its comments are.
var errAnchorsRejected = errors.New("GitHub rejected the review")

// review makes the pull request's conversation say what s found.
func (j Job) review(ctx context.Context, s survey, reasons []string, outcome *Outcome) error {
	err := j.converse(ctx, s, reasons, outcome)
	if isDenied(err) {
		outcome.notice("No review was posted, so the findings are only here: %v. Reviews need `pull-requests: write`, "+
			"which the workflow of a pull request from a fork never has.", err)
		return nil
	}
	return err
}

func (j Job) converse(ctx context.Context, s survey, reasons []string, outcome *Outcome) error {
	wanted := review.Wanted{Result: s.result, MaxComments: s.config.MaxComments, Reasons: reasons}
	if j.MaxComments != nil {
		wanted.MaxComments = *j.MaxComments
	}
	// In a dry run of a fix, the head exists only here.
	if len(outcome.Plan) == 0 {
		if err := j.awaitHead(ctx, s); err != nil || !s.pull.Open {
			return err
		}
	}
	var err error
	if s.result.Summary().Findings > 0 {
		if wanted.DiffLines, err = j.Client.DiffLines(ctx, s.pull.Number); err != nil {
			return err
		}
	}
	for range maxAttempts {
		posted, readErr := j.readConversation(ctx, s.pull.Number)
		if readErr != nil {
			return readErr
		}
		plan := review.NewPlan(wanted, posted)
		if j.DryRun {
			outcome.Plan = append(outcome.Plan, plan.Describe()...)
			return nil
		}
		switch err = j.apply(ctx, s, plan); {
		case errors.Is(err, errAnchorsRejected):
			if err := j.awaitHead(ctx, s); err != nil {
				return err
			}
			outcome.notice("%v; its findings are in the summary comment.", err)
			wanted.NoNewComments = true
		case !errors.Is(err, github.ErrUncertain):
			return err
		}
	}
	return err
}

// awaitHead makes sure that GitHub's diff is of the head that was checked, and
// brings s.pull up to date. For a moment after a push, GitHub still shows the
// head before it.
func (j Job) awaitHead(ctx context.Context, s survey) error {
	for pause := 250 * time.Millisecond; ; pause *= 2 {
		now, err := j.Client.PullRequest(ctx, s.pull.Number)
		if err != nil {
			return err
		}
		retargeted := now.Base.Ref != s.pull.Base.Ref
		*s.pull = now
		if !now.Open || now.Head.SHA == s.head.String() && !retargeted {
			return nil
		}
		if retargeted || now.FromFork() || pause > 4*time.Second || !j.isTip(ctx, now.Head.Ref, s.head) {
			return errMoved
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}

func (j Job) isTip(ctx context.Context, branch string, commit gitops.Hash) bool {
	refs, err := j.Store.RemoteRefs(ctx)
	return err == nil && refs.Tips[branchPrefix+branch] == commit
}

func (j Job) readConversation(ctx context.Context, number int) (posted review.Posted, err error) {
	if posted.Comments, err = j.Client.ReviewComments(ctx, number); err != nil {
		return posted, err
	}
	if posted.IssueComments, err = j.Client.IssueComments(ctx, number); err != nil {
		return posted, err
	}
	if len(posted.Comments)+len(posted.IssueComments) > 0 {
		if posted.Viewer, err = j.Client.Viewer(ctx); err != nil {
			return posted, err
		}
	}
	if len(posted.Comments) > 0 {
		posted.Threads, err = j.Client.Threads(ctx, number)
	}
	return posted, err
}

func (j Job) apply(ctx context.Context, s survey, plan review.Plan) error {
	for _, id := range plan.Delete {
		if err := j.Client.DeleteReviewComment(ctx, id); err != nil {
			return err
		}
	}
	for _, id := range plan.Resolve {
		// It takes `contents: write`, which a review can do without.
		if err := j.Client.ResolveThread(ctx, id); err != nil && !isDenied(err) {
			return err
		}
	}
	for _, edit := range plan.Edit {
		if err := j.Client.EditReviewComment(ctx, edit.ID, edit.Body); err != nil && !errors.Is(err, github.ErrNotFound) {
			return err
		}
	}
	for drafts := range slices.Chunk(plan.Create, commentsPerReview) {
		body := "fixpoint has " + check.Count(len(drafts), "new comment") + " on canonical form."
		err := j.Client.CreateReview(ctx, s.pull.Number, s.head.String(), body, drafts)
		if errors.Is(err, github.ErrRejected) {
			return fmt.Errorf("%w (%w)", errAnchorsRejected, err)
		}
		if err != nil {
			return err
		}
	}
	return j.applySummary(ctx, s.pull.Number, plan)
}

func (j Job) applySummary(ctx context.Context, number int, plan review.Plan) error {
	for _, id := range plan.DeleteSummaries {
		if err := j.Client.DeleteIssueComment(ctx, id); err != nil {
			return err
		}
	}
	switch {
	case plan.Summary == nil:
		return nil
	case plan.Summary.ID == 0:
		return j.Client.CreateIssueComment(ctx, number, plan.Summary.Body)
	}
	return j.Client.EditIssueComment(ctx, plan.Summary.ID, plan.Summary.Body)
}
