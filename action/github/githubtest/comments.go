package githubtest

import (
	"fmt"
	"net/http"
	"slices"
)

// Comment is a comment in a pull request's conversation.
type Comment struct {
	ID           int64
	Author, Body string
}

func indexOf(comments []Comment, id int64) int {
	return slices.IndexFunc(comments, func(c Comment) bool { return c.ID == id })
}

// Comments returns the conversation, the oldest comment first.
func (p *Pull) Comments() []Comment {
	defer p.repo.s.lock()()
	return slices.Clone(p.comments)
}

// Comment adds to the conversation, and returns the comment's id.
func (p *Pull) Comment(login, body string) int64 {
	defer p.repo.s.lock()()
	return p.addComment(login, body).ID
}

func (p *Pull) addComment(login, body string) Comment {
	comment := Comment{ID: p.repo.s.newID(), Author: login, Body: body}
	p.comments = append(p.comments, comment)
	return comment
}

func (p *Pull) deleteComment(id int64) (found bool) {
	at := indexOf(p.comments, id)
	if at >= 0 {
		p.comments = slices.Delete(p.comments, at, at+1)
	}
	return at >= 0
}

func (p *Pull) commentJSON(c Comment) object {
	return object{
		"id": c.ID, "node_id": nodeID("C", c.ID), "user": p.repo.s.userJSON(c.Author), "body": c.Body,
		"url":       fmt.Sprintf("%s/issues/comments/%d", p.repo.apiURL(), c.ID),
		"issue_url": fmt.Sprintf("%s/issues/%d", p.repo.apiURL(), p.Number),
		"html_url":  p.htmlURL(), "author_association": p.repo.association(c.Author),
	}.dated("created_at updated_at")
}

// withBody passes on the text of a comment, if GitHub would take it.
func withBody(r *request, use func(body string) reply) reply {
	var in struct{ Body string }
	if err := r.decode(&in); err != nil {
		return invalidRequest(err)
	}
	if err := checkText("Body", in.Body, maxBodyLength); err != nil {
		return validationFailed("IssueComment", err.Error())
	}
	return use(in.Body)
}

func listComments(r *request) reply {
	return paged(r.repo.s, r, "", r.pull.comments, r.pull.commentJSON)
}

func createComment(r *request) reply {
	return withBody(r, func(body string) reply {
		return answer(http.StatusCreated, r.pull.commentJSON(r.pull.addComment(r.who.login, body)))
	})
}

func editComment(r *request) reply {
	for _, p := range r.repo.pulls {
		if at := indexOf(p.comments, r.number("comment_id")); at >= 0 {
			return withBody(r, func(body string) reply {
				p.comments[at].Body = body
				return answer(http.StatusOK, p.commentJSON(p.comments[at]))
			})
		}
	}
	return notFound()
}

func deleteComment(r *request) reply { return deleteFromAnyPull(r, (*Pull).deleteComment) }
