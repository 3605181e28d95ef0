package github

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	gh "github.com/google/go-github/v93/github"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

const (
	// GitHub counts characters; counting bytes stays under its limit.
	maxBodyBytes = 65536
	pageSize     = 100
	defaultBot   = "github-actions[bot]"
)

// API posts to one repository, about one directory of users.
type API struct {
	job         Job
	client      *gh.Client
	owner, repo string
	dir         string
}

// Connect checks the job's variables. It sends nothing.
func (j Job) Connect(dir string) (*API, error) {
	owner, repo, ok := strings.Cut(j.Getenv("GITHUB_REPOSITORY"), "/")
	token := j.Getenv("GITHUB_TOKEN")
	if !ok || token == "" {
		return nil, diag.Problem{
			Message: "--github needs GITHUB_REPOSITORY and GITHUB_TOKEN",
			Hint:    "run it in GitHub Actions, and pass the job's token in the step's env as GITHUB_TOKEN",
		}
	}
	base := strings.TrimRight(cmp.Or(j.Getenv("GITHUB_API_URL"), "https://api.github.com"), "/") + "/"
	if u, err := url.Parse(base); err != nil || !safe.ForToken(u) {
		return nil, errors.New("GITHUB_API_URL must be an https URL")
	}
	client, err := gh.NewClient(gh.WithURLs(&base, &base), gh.WithAuthToken(token), gh.WithUserAgent("scim-sync"), gh.WithHTTPClient(&http.Client{
		Timeout:       30 * time.Second,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}))
	return &API{job: j, client: client, owner: owner, repo: repo, dir: dir}, err
}

// marker opens each body that scim-sync writes. The escapes keep a directory's name from ending the comment.
func (a *API) marker(command string) string {
	return fmt.Sprintf("<!-- scim-sync:%s dir=%s -->\n", command, strings.ReplaceAll(url.QueryEscape(a.dir), "-", "%2D"))
}

func (a *API) body(command string, document report.Document) string {
	link := a.job.runURL()
	head, foot := a.marker(command), "\n[Workflow run]("+link+")\n"
	pointer := fmt.Sprintf("The details are too long to show here. See [the full %s](%s).", command, link)
	return head + document.Within(maxBodyBytes-len(head)-len(foot), pointer) + foot
}

// isOurs demands the author too, since anyone can paste the marker.
func (a *API) isOurs(command string, author *gh.User, body string) bool {
	return author.GetType() == "Bot" && author.GetLogin() == cmp.Or(a.job.Getenv("SCIM_SYNC_GITHUB_BOT"), defaultBot) &&
		strings.HasPrefix(body, strings.TrimSpace(a.marker(command)))
}

func (a *API) failure(what, permission string, err error) error {
	if err == nil {
		return nil
	}
	return diag.Problem{
		Message: fmt.Sprintf("cannot %s: %s", what, strings.ReplaceAll(err.Error(), a.job.Getenv("GITHUB_TOKEN"), "***")),
		Hint:    fmt.Sprintf("check that the job has the permission %q", permission),
	}
}

// Comment keeps one comment per command and directory on a pull request.
func (a *API) Comment(ctx context.Context, number int, command string, document report.Document) error {
	fail := func(err error) error {
		return a.failure(fmt.Sprintf("comment on pull request %d", number), "pull-requests: write", err)
	}
	request := gh.IssueCommentRequest{Body: a.body(command, document)}
	options := &gh.IssueListCommentsOptions{ListOptions: gh.ListOptions{PerPage: pageSize}}
	for comment, err := range a.client.Issues.ListCommentsIter(ctx, a.owner, a.repo, number, options) {
		if err != nil {
			return fail(err)
		}
		if a.isOurs(command, comment.GetUser(), comment.GetBody()) {
			_, _, err := a.client.Issues.UpdateComment(ctx, a.owner, a.repo, comment.GetID(), request)
			return fail(err)
		}
	}
	_, _, err := a.client.Issues.CreateComment(ctx, a.owner, a.repo, number, request)
	return fail(err)
}

// CommentOnMerged comments on the pull requests that brought the commits in. A direct push has none.
func (a *API) CommentOnMerged(ctx context.Context, commits []string, command string, document report.Document) error {
	var done []int
	for _, commit := range commits {
		pulls, _, err := a.client.PullRequests.ListPullRequestsWithCommit(ctx, a.owner, a.repo, url.PathEscape(commit), &gh.ListOptions{PerPage: pageSize})
		if err != nil {
			return a.failure("find the merged pull request", "pull-requests: write", err)
		}
		for _, pull := range pulls {
			if pull.MergedAt == nil || slices.Contains(done, pull.GetNumber()) {
				continue
			}
			done = append(done, pull.GetNumber())
			if err := a.Comment(ctx, pull.GetNumber(), command, document); err != nil {
				return err
			}
		}
	}
	return nil
}
