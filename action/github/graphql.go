package github

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"
)

type graphQLError struct {
	Type, Message string
	Extensions    struct{ Code string }
}

type variables map[string]any

// graphQL runs one operation and decodes its data into result, if that is not
// nil. GraphQL reports failures with status 200, and may add partial data.
func (c *Client) graphQL(ctx context.Context, query string, vars variables, result any) error {
	req, err := c.rest.NewRequest(http.MethodPost, c.graphQLURL, struct {
		Query     string    `json:"query"`
		Variables variables `json:"variables,omitempty"`
	}{query, vars})
	if err != nil {
		return err
	}
	var reply struct {
		Data   *json.RawMessage
		Errors []graphQLError
	}
	switch _, err := c.rest.Do(ctx, req, &reply); {
	case err != nil:
		return err
	case len(reply.Errors) > 0:
		return graphQLRefusal(reply.Errors)
	case reply.Data == nil:
		return errors.New("GitHub answered with no data")
	case result == nil:
		return nil
	default:
		return json.Unmarshal(*reply.Data, result)
	}
}

func graphQLRefusal(errs []graphQLError) *refusal {
	var reasons []string
	for _, e := range errs {
		reasons = append(reasons, e.Message)
	}
	r := &refusal{reason: "GitHub answered: " + oneLine(reasons)}
	switch errs[0].Type {
	case "FORBIDDEN", "INSUFFICIENT_SCOPES":
		r.outcome = ErrForbidden
	case "NOT_FOUND":
		r.outcome = ErrNotFound
	case "UNPROCESSABLE":
		r.outcome = ErrRejected
	}
	if errs[0].Extensions.Code == "undefinedField" || strings.Contains(errs[0].Message, "doesn't exist on type") { // an older server's schema
		r.outcome = ErrUnsupported
	}
	return r
}
