package github

import (
	"context"
	"encoding/json"
	"net/http"
	"strings"

	gh "github.com/google/go-github/v93/github"
)

// graphQLError is one of the errors that GraphQL lists in a reply with the status 200.
type graphQLError struct {
	Type    string `json:"type"`
	Message string `json:"message"`
	// Path leads to the field that failed, by names and indexes.
	Path []json.RawMessage `json:"path"`

	// asREST is how the REST API would have refused, which decides on retries and the hint.
	asREST error
}

func (e graphQLError) Error() string { return e.Message }
func (e graphQLError) Unwrap() error { return e.asREST }

// graphQLURL is beside the REST API on Enterprise Server, and below it everywhere else.
func graphQLURL(restURL string) string {
	if server, ok := strings.CutSuffix(restURL, "/api/v3/"); ok {
		return server + "/api/graphql"
	}
	return restURL + "graphql"
}

// queryRepository makes one attempt to read fields of the repository. If only some fail, it returns their
// messages by alias, and what it read of those is not to be trusted.
func queryRepository[T any](ctx context.Context, a *API, fields, fragments string) (*T, map[string]string, error) {
	query := struct {
		Query     string            `json:"query"`
		Variables map[string]string `json:"variables"`
	}{
		"query($owner: String!, $name: String!) { repository(owner: $owner, name: $name) {\n" +
			fields + "} }\n" + fragments,
		map[string]string{"owner": a.owner, "name": a.repo},
	}
	request, err := a.client.NewRequest(ctx, http.MethodPost, graphQLURL(a.client.BaseURL()), query)
	if err != nil {
		return nil, nil, err
	}
	var body struct {
		Data struct {
			Repository *T `json:"repository"`
		} `json:"data"`
		Errors []graphQLError `json:"errors"`
	}
	reply, err := a.client.Do(request, &body)
	if err != nil {
		return nil, nil, err
	}
	failed := map[string]string{}
	for _, problem := range body.Errors {
		problem.asREST = asREST(problem.Type, reply)
		var alias string
		aboutOneField := len(problem.Path) > 1 && json.Unmarshal(problem.Path[1], &alias) == nil
		if !aboutOneField || problem.Type == "FORBIDDEN" || body.Data.Repository == nil {
			return nil, nil, problem
		}
		failed[alias] = strings.ReplaceAll(problem.Message, a.job.Getenv("GITHUB_TOKEN"), "***")
	}
	if body.Data.Repository == nil {
		return nil, nil, graphQLError{Message: "the reply has no repository"}
	}
	return body.Data.Repository, failed, nil
}

// asREST returns nil for other types, such as that of a timeout, and those are tried again.
func asREST(errorType string, reply *gh.Response) error {
	switch errorType {
	case "RATE_LIMITED", "RATE_LIMIT":
		return &gh.RateLimitError{Rate: reply.Rate, Response: reply.Response}
	case "NOT_FOUND":
		return &gh.ErrorResponse{Response: &http.Response{StatusCode: http.StatusNotFound}}
	case "FORBIDDEN", "INSUFFICIENT_SCOPES":
		return &gh.ErrorResponse{Response: &http.Response{StatusCode: http.StatusForbidden}}
	}
	return nil
}
