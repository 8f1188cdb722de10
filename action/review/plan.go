// Package review works out, from a run's findings and what a pull request
// already has, the writes that are still needed. It is pure: it calls nothing,
// and planning again after the writes gives an empty plan. It is not a stable
// Go API.
package review

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fixpoint/fixpoint/action/check"
	"github.com/fixpoint/fixpoint/action/github"
	"github.com/fixpoint/fixpoint/action/report"
)

// Wanted is what a pull request should be told.
type Wanted struct {
	Result      check.Result
	DiffLines   map[string][]github.LineRange // by path: where comments can go
	MaxComments int                           // open at once
	Reasons     []string                      // why a fix was not pushed

	// NoNewComments sends all that is not yet said to the summary.
	NoNewComments bool
}

// Posted is a pull request's conversation.
type Posted struct {
	Viewer        string // our own login
	Comments      []github.ReviewComment
	Threads       []github.Thread
	IssueComments []github.IssueComment
}

// A Plan is the writes to make, in the order of its fields.
type Plan struct {
	Delete  []int64  // inline comments
	Resolve []string // threads
	Edit    []Edit   // inline comments
	Create  []github.DraftComment

	DeleteSummaries []int64
	Summary         *Edit // to be created if its ID is zero
}

// An Edit is a comment's new text.
type Edit struct {
	ID   int64
	Body string
}

// NewPlan returns the writes that make posted say what is wanted.
func NewPlan(wanted Wanted, posted Posted) Plan {
	var remarks []remark
	for _, file := range wanted.Result.Files {
		remarks = append(remarks, remarksOn(file, wanted.DiffLines[file.Path])...)
	}
	// Errors come first, so that warnings never use up the budget.
	remarks = slices.Concat(
		slices.DeleteFunc(slices.Clone(remarks), remark.isWarning),
		slices.DeleteFunc(remarks, func(r remark) bool { return !r.isWarning() }),
	)
	matched, stale := match(remarks, ourThreads(posted))

	var plan Plan
	for _, t := range stale {
		plan.retire(t)
	}
	room := wanted.MaxComments
	for _, t := range matched {
		if t != nil && t.answered && !t.resolved {
			room-- // a discussion stays, whatever the budget
		}
	}
	var unsaid, rest []remark
	for i, r := range remarks {
		if matched[i] == nil || !plan.keep(matched[i], r, &room) {
			unsaid = append(unsaid, r)
		}
	}
	for _, r := range unsaid {
		if wanted.NoNewComments || !r.placeable() || len(plan.Create) >= room {
			rest = append(rest, r)
			continue
		}
		plan.Create = append(plan.Create, github.DraftComment{Path: r.path, Body: r.body(), StartLine: r.lines.First, Line: r.lines.Last})
	}
	plan.summarize(summaryBody(rest, wanted.Reasons), posted)
	return plan
}

// retire deals with a thread whose finding is gone.
func (p *Plan) retire(t *thread) {
	switch {
	case t.byPerson: // stays as it is, so that the finding is not raised again
	case !t.answered:
		p.Delete = append(p.Delete, t.ID)
	default:
		if !t.resolved && t.id != "" {
			p.Resolve = append(p.Resolve, t.id)
		}
		// The new marker ends the matter even where we may not resolve threads.
		_, text, _ := strings.Cut(t.Body, "\n")
		said, _, _ := strings.Cut(text, "\n\n")
		p.Edit = append(p.Edit, Edit{t.ID, curedMarker + "\n" + said + "\n\nNo longer reported here."})
	}
}

// keep brings a thread up to date with its remark, and reports whether the
// remark is then said.
func (p *Plan) keep(t *thread, r remark, room *int) bool {
	// A comment cannot be moved, so a suggestion for other lines needs a new one.
	outgrown := r.marker.span != "" && r.marker.span != t.marker.span
	switch {
	case t.resolved:
		return true
	case t.answered && outgrown:
		r = r.inWords()
	case t.answered:
	case outgrown || *room <= 0:
		p.Delete = append(p.Delete, t.ID)
		return false
	default:
		*room--
	}
	if body := r.body(); !sameText(body, t.Body) {
		p.Edit = append(p.Edit, Edit{t.ID, body})
	}
	return true
}

// sameText ignores what GitHub may change in a body that it stores.
func sameText(a, b string) bool {
	normal := func(text string) string { return strings.TrimSpace(strings.ReplaceAll(text, "\r\n", "\n")) }
	return normal(a) == normal(b)
}

// summarize leaves one summary comment with this body, or none if it is "".
func (p *Plan) summarize(body string, posted Posted) {
	missing := body != ""
	for _, comment := range posted.IssueComments {
		switch {
		case !comment.Author.Is(posted.Viewer) || !strings.HasPrefix(comment.Body, summaryMarker):
		case !missing:
			p.DeleteSummaries = append(p.DeleteSummaries, comment.ID)
		default:
			missing = false
			if !sameText(comment.Body, body) {
				p.Summary = &Edit{comment.ID, body}
			}
		}
	}
	if missing {
		p.Summary = &Edit{Body: body}
	}
}

func summaryBody(rest []remark, reasons []string) string {
	if len(rest) == 0 && len(reasons) == 0 {
		return ""
	}
	page := report.Page{Limit: 60_000}
	page.Add(summaryMarker + "\n### fixpoint\n")
	for _, reason := range reasons {
		page.Add("\n" + report.Prose(reason) + "\n")
	}
	var items []string
	fixable := len(reasons) > 0
	for _, r := range rest {
		fixable = fixable || r.fixable
		for _, finding := range r.findings {
			items = append(items, report.Item(r.path, finding))
		}
	}
	page.List(fmt.Sprintf("**%s** outside the diff or past `max-comments`:\n", check.Count(len(items), "more finding")), items, 50)
	if fixable {
		page.Add("\nRun `fixpoint fix` to fix all that can be fixed safely.\n")
	}
	return page.String()
}

// Describe says what the plan would do, a write a line.
func (p Plan) Describe() []string {
	var lines []string
	for _, id := range p.Delete {
		lines = append(lines, fmt.Sprintf("delete comment %d", id))
	}
	for _, id := range p.Resolve {
		lines = append(lines, "resolve thread "+id)
	}
	for _, edit := range p.Edit {
		lines = append(lines, fmt.Sprintf("edit comment %d", edit.ID))
	}
	for _, draft := range p.Create {
		_, text, _ := strings.Cut(draft.Body, "\n")
		said, _, _ := strings.Cut(text, "\n")
		lines = append(lines, fmt.Sprintf("comment on %s:%d: %s", draft.Path, draft.StartLine, strings.Replace(said, "**", "", 2)))
	}
	for _, id := range p.DeleteSummaries {
		lines = append(lines, fmt.Sprintf("delete summary comment %d", id))
	}
	switch {
	case p.Summary == nil:
	case p.Summary.ID == 0:
		lines = append(lines, "post the summary comment")
	default:
		lines = append(lines, fmt.Sprintf("edit summary comment %d", p.Summary.ID))
	}
	return lines
}
