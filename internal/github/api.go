package github

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cenkalti/backoff/v5"
	gh "github.com/google/go-github/v93/github"

	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

const (
	pageSize    = 100
	maxAttempts = 4
	// maxFailuresInARow is taken for an outage, after which GitHub is asked no more.
	maxFailuresInARow = 3
	// maxRetryTime bounds the attempts of one call, and so the longest Retry-After that is waited for.
	maxRetryTime = 90 * time.Second
)

// API talks to one repository, about one directory of users.
type API struct {
	job         Job
	client      *gh.Client
	owner, repo string
	dir         string
	// companyLine and forCommit end each comment or issue. Either may be empty.
	companyLine, forCommit string
	// merged caches the pull requests that brought each commit in.
	merged map[string][]*gh.PullRequest
}

// Connect checks the job's variables. It sends nothing.
func (j Job) Connect(dir string) (*API, error) {
	return j.connect(dir, diag.Problem{
		Message: "--github needs GITHUB_REPOSITORY and GITHUB_TOKEN",
		Hint:    "run it in GitHub Actions, and pass the job's token in the step's env as GITHUB_TOKEN",
	})
}

// ConnectForApprovals is Connect for someone at their own machine.
func (j Job) ConnectForApprovals() (*API, error) {
	return j.connect("", diag.Problem{
		Message: "--approvals needs GITHUB_REPOSITORY and GITHUB_TOKEN",
		Hint: "set the first to owner/name, and the second to a token that can read pull requests, " +
			`such as that of "gh auth token"`,
	})
}

func (j Job) connect(dir string, unset diag.Problem) (*API, error) {
	owner, repo, ok := strings.Cut(j.Getenv("GITHUB_REPOSITORY"), "/")
	token := j.Getenv("GITHUB_TOKEN")
	if !ok || token == "" {
		return nil, unset
	}
	base := strings.TrimRight(cmp.Or(j.Getenv("GITHUB_API_URL"), "https://api.github.com"), "/") + "/"
	if u, err := url.Parse(base); err != nil || !safe.ForToken(u) {
		return nil, errors.New("GITHUB_API_URL must be an https URL")
	}
	httpClient := &http.Client{
		Timeout: 30 * time.Second,
		// A redirect could take the token to another host.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	client, err := gh.NewClient(
		gh.WithURLs(&base, &base),
		gh.WithAuthToken(token),
		gh.WithUserAgent("scim-sync"),
		gh.WithHTTPClient(httpClient),
	)
	return &API{job: j, client: client, owner: owner, repo: repo, dir: dir, merged: map[string][]*gh.PullRequest{}}, err
}

// callError is a call that failed for good. It unwraps to a diag.Problem.
type callError struct {
	problem diag.Problem
	status  int // zero when no reply came
	// githubMessage is the message of GitHub's reply. It is not for printing, since the token is not masked in it.
	githubMessage string
}

func (e callError) Error() string { return e.problem.Error() }
func (e callError) Unwrap() error { return e.problem }

// statusOf returns the HTTP status of a failed call, or zero.
func statusOf(err error) int {
	failed, _ := errors.AsType[callError](err)
	return failed.status
}

// isLocked reads GitHub's message, since a locked conversation and a missing permission have the same status.
func isLocked(err error) bool {
	failed, _ := errors.AsType[callError](err)
	return failed.status == http.StatusForbidden && strings.Contains(failed.githubMessage, "is locked")
}

// isForbidden is true when the job lacks a permission, or the repository has issues turned off.
func isForbidden(err error) bool {
	status := statusOf(err)
	return status == http.StatusForbidden || status == http.StatusGone
}

// call runs attempt until it works, fails for good or runs out of attempts. attempt must
// look before it writes, since a reply can be lost after GitHub has made the change.
func (a *API) call(ctx context.Context, what, permission string, attempt func() error) error {
	pauses := &backoff.ExponentialBackOff{
		InitialInterval:     cmp.Or(a.job.RetryWait, time.Second),
		RandomizationFactor: 0.5,
		Multiplier:          2,
		MaxInterval:         maxRetryTime,
	}
	var last error
	try := func() (struct{}, error) {
		last = attempt()
		return struct{}{}, forBackoff(last)
	}
	// Retry's own error may tell only of the wait. The cause is in last.
	_, _ = backoff.Retry(ctx, try,
		backoff.WithBackOff(pauses), backoff.WithMaxTries(maxAttempts), backoff.WithMaxElapsedTime(maxRetryTime))
	if last == nil {
		return nil
	}
	status, wait := replyOf(last)
	cause := strings.ReplaceAll(last.Error(), a.job.Getenv("GITHUB_TOKEN"), "***")
	failed := callError{status: status, problem: diag.Problem{
		Message: fmt.Sprintf("cannot %s: %s", what, cause),
		Hint:    hintFor(status, wait, permission),
	}}
	if reply, ok := errors.AsType[*gh.ErrorResponse](last); ok {
		failed.githubMessage = reply.Message
	}
	return failed
}

// forBackoff wraps an attempt's error so that backoff knows whether to try again, and when.
func forBackoff(err error) error {
	if err == nil {
		return nil
	}
	status, wait := replyOf(err)
	switch {
	case wait > 0:
		return &backoff.RetryAfterError{Duration: wait}
	case isTemporary(status):
		return err
	}
	return backoff.Permanent(err)
}

func isTemporary(status int) bool {
	return status == 0 || status >= 500 || status == http.StatusTooManyRequests
}

// replyOf returns the status behind an error, and how long GitHub asks to wait.
// Both kinds of rate limit count as 429.
func replyOf(err error) (status int, wait time.Duration) {
	if limited, ok := errors.AsType[*gh.RateLimitError](err); ok {
		return http.StatusTooManyRequests, time.Until(limited.Rate.Reset.Time)
	}
	if limited, ok := errors.AsType[*gh.AbuseRateLimitError](err); ok {
		return http.StatusTooManyRequests, *cmp.Or(limited.RetryAfter, new(time.Minute))
	}
	if moved, ok := errors.AsType[*gh.RedirectionError](err); ok {
		return moved.StatusCode, 0
	}
	refused, ok := errors.AsType[*gh.ErrorResponse](err)
	if !ok || refused.Response == nil {
		return 0, 0
	}
	seconds, _ := strconv.ParseUint(refused.Response.Header.Get("Retry-After"), 10, 32)
	return refused.Response.StatusCode, time.Duration(seconds) * time.Second
}

func hintFor(status int, wait time.Duration, permission string) string {
	switch {
	case wait > 0:
		return fmt.Sprintf("GitHub asks to wait %s; run again after that", wait.Round(time.Second))
	case status >= http.StatusMultipleChoices && status < http.StatusBadRequest:
		return "the repository was renamed or moved; give GITHUB_REPOSITORY its new name, or start a new run"
	case status == http.StatusUnauthorized:
		return "GITHUB_TOKEN is not valid, or has expired"
	case status == http.StatusForbidden:
		return fmt.Sprintf("check that the job has the permission %q", permission)
	case status == http.StatusNotFound:
		return fmt.Sprintf("check GITHUB_REPOSITORY, and that the token can see it with the permission %q", permission)
	case status == http.StatusGone:
		return "turn issues on in the repository's settings"
	case isTemporary(status):
		return "check the network and GitHub's status page, then run again"
	}
	return "GitHub refused the request itself, so running again will not help"
}

// pullsOf returns the merged pull requests that brought a commit in. A direct push has none.
func (a *API) pullsOf(ctx context.Context, commit string) ([]*gh.PullRequest, error) {
	if pulls, ok := a.merged[commit]; ok {
		return pulls, nil
	}
	var pulls []*gh.PullRequest
	what := fmt.Sprintf("find the pull request of %.7s", commit)
	err := a.call(ctx, what, "pull-requests: read", func() (err error) {
		pulls, _, err = a.client.PullRequests.ListPullRequestsWithCommit(
			ctx, a.owner, a.repo, url.PathEscape(commit), &gh.ListOptions{PerPage: pageSize})
		return err
	})
	if err != nil {
		return nil, err
	}
	a.merged[commit] = slices.DeleteFunc(pulls, func(pull *gh.PullRequest) bool { return pull.MergedAt == nil })
	return a.merged[commit], nil
}

// mergedPulls returns each pull request of some commits once. It goes on past a failure, but not past several in a row.
func (a *API) mergedPulls(ctx context.Context, commits []string) (pulls []*gh.PullRequest, failures diag.List) {
	failuresInARow := 0
	seen := map[int]bool{}
	for _, commit := range commits {
		found, err := a.pullsOf(ctx, commit)
		if err != nil {
			failures = append(failures, diag.Of(err)...)
			failuresInARow++
			if failuresInARow == maxFailuresInARow {
				break
			}
			continue
		}
		failuresInARow = 0
		for _, pull := range found {
			if !seen[pull.GetNumber()] {
				seen[pull.GetNumber()] = true
				pulls = append(pulls, pull)
			}
		}
	}
	return pulls, failures
}
