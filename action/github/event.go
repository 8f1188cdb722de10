package github

import "strings"

// An Event holds the fields that fixpoint reads from any webhook or workflow
// payload. go-github's own types fail on real payloads whose timestamps, which
// we never read, are in another form.
type Event struct {
	PullRequest *EventPullRequest `json:"pull_request"`

	Ref     string `json:"ref"`
	Before  string `json:"before"`
	After   string `json:"after"`
	Deleted bool   `json:"deleted"`

	MergeGroup *struct {
		BaseSHA string `json:"base_sha"`
		HeadSHA string `json:"head_sha"`
	} `json:"merge_group"`

	Issue   *EventIssue `json:"issue"`
	Comment *struct {
		Body string    `json:"body"`
		User EventUser `json:"user"`
	} `json:"comment"`

	WorkflowRun *struct {
		HeadSHA        string          `json:"head_sha"`
		HeadBranch     string          `json:"head_branch"`
		HeadRepository EventRepository `json:"head_repository"`
	} `json:"workflow_run"`
}

// An EventUser is an account in a payload.
type EventUser struct {
	Login string `json:"login"`
	Type  string `json:"type"`
}

// An EventRepository is a repository in a payload.
type EventRepository struct {
	FullName string `json:"full_name"`
}

// Repo returns the repository's name, or zero if it was deleted.
func (r EventRepository) Repo() Repo {
	owner, name, _ := strings.Cut(r.FullName, "/")
	return Repo{Owner: owner, Name: name}
}

// An EventIssue is the issue or pull request that a comment is on.
type EventIssue struct {
	Number      int       `json:"number"`
	PullRequest *struct{} `json:"pull_request"`
}

// IsPullRequest tells the two apart.
func (i EventIssue) IsPullRequest() bool { return i.PullRequest != nil }

// An EventPullRequest is a pull request in a payload.
type EventPullRequest struct {
	Number int         `json:"number"`
	State  string      `json:"state"`
	Merged bool        `json:"merged"`
	User   EventUser   `json:"user"`
	Head   eventBranch `json:"head"`
	Base   eventBranch `json:"base"`
}

type eventBranch struct {
	Ref  string          `json:"ref"`
	SHA  string          `json:"sha"`
	Repo EventRepository `json:"repo"`
}

// PullRequest returns the pull request as the event saw it, without its texts.
func (p EventPullRequest) PullRequest() PullRequest {
	branch := func(b eventBranch) Branch { return Branch{Repo: b.Repo.Repo(), Ref: b.Ref, SHA: b.SHA} }
	return PullRequest{
		Number: p.Number, Open: p.State != "closed", Merged: p.Merged,
		Author: Author{Login: p.User.Login, Bot: p.User.Type == "Bot"},
		Head:   branch(p.Head), Base: branch(p.Base),
	}
}
