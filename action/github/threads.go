package github

import (
	"context"
	"errors"
)

// Thread is a review comment with its replies. Only GraphQL knows threads.
type Thread struct {
	ID           string
	FirstComment int64 // a ReviewComment's ID
	Resolved     bool
	ResolvedBy   string // a login, to compare with Viewer's; empty if GitHub names nobody
}

// The schema deprecates databaseId, whose 32 bits today's comments exceed.
const threadsQuery = `query($owner: String!, $name: String!, $number: Int!, $after: String) {
  repository(owner: $owner, name: $name) {
    pullRequest(number: $number) {
      reviewThreads(first: 100, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { id isResolved resolvedBy { login } comments(first: 1) { nodes { fullDatabaseId } } }
      }
    }
  }
}`

type threadsPage struct {
	PageInfo struct {
		HasNextPage bool
		EndCursor   string
	}
	Nodes []struct {
		ID         string
		IsResolved bool
		ResolvedBy struct{ Login string }
		Comments   struct {
			Nodes []struct {
				FullDatabaseID int64 `json:",string"`
			}
		}
	}
}

// Threads lists the review threads of a pull request.
func (c *Client) Threads(ctx context.Context, number int) ([]Thread, error) {
	const call = "list the review threads of #%d"
	var threads []Thread
	vars := variables{"owner": c.repo.Owner, "name": c.repo.Name, "number": number}
	for {
		var reply struct {
			Repository struct {
				PullRequest struct{ ReviewThreads threadsPage }
			}
		}
		if err := c.graphQL(withEffect(ctx, reads), threadsQuery, vars, &reply); err != nil {
			return nil, failed(err, call, number)
		}
		page := reply.Repository.PullRequest.ReviewThreads
		for _, node := range page.Nodes {
			if len(node.Comments.Nodes) > 0 {
				threads = append(threads, Thread{
					ID:           node.ID,
					FirstComment: node.Comments.Nodes[0].FullDatabaseID,
					Resolved:     node.IsResolved,
					ResolvedBy:   node.ResolvedBy.Login,
				})
			}
		}
		if !page.PageInfo.HasNextPage {
			return threads, nil
		}
		if vars["after"] == page.PageInfo.EndCursor {
			return nil, failed(errors.New("GitHub's pages run in a circle"), call, number)
		}
		vars["after"] = page.PageInfo.EndCursor
	}
}

// ResolveThread marks a thread as resolved. GitHub wants contents: write for it.
func (c *Client) ResolveThread(ctx context.Context, id string) error {
	const mutation = `mutation($id: ID!) { resolveReviewThread(input: {threadId: $id}) { thread { id } } }`
	return failed(c.graphQL(withEffect(ctx, idempotent), mutation, variables{"id": id}, nil), "resolve a review thread")
}

// UnresolveThread opens a resolved thread again. GitHub wants contents: write for it.
func (c *Client) UnresolveThread(ctx context.Context, id string) error {
	const mutation = `mutation($id: ID!) { unresolveReviewThread(input: {threadId: $id}) { thread { id } } }`
	return failed(c.graphQL(withEffect(ctx, idempotent), mutation, variables{"id": id}, nil), "reopen a review thread")
}
