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
	// outage is the number of failures in a row after which GitHub is asked no more.
	outage = 3
	// maxRetryTime bounds the attempts of one call, and so the longest Retry-After that is waited for.
	maxRetryTime = 90 * time.Second
)

// API talks to one repository, about one directory of users.
type API struct {
	job         Job
	client      *gh.Client
	owner, repo string
	dir         string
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
		Hint:    `set the first to owner/name, and the second to a token that can read pull requests, such as that of "gh auth token"`,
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
	client, err := gh.NewClient(gh.WithURLs(&base, &base), gh.WithAuthToken(token), gh.WithUserAgent("scim-sync"), gh.WithHTTPClient(&http.Client{
		Timeout:       30 * time.Second,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}))
	return &API{job: j, client: client, owner: owner, repo: repo, dir: dir, merged: map[string][]*gh.PullRequest{}}, err
}

// refusal is a call that failed for good. It unwraps to a diag.Problem.
type refusal struct {
	problem diag.Problem
	status  int // zero when no reply came
}

func (r refusal) Error() string { return r.problem.Error() }
func (r refusal) Unwrap() error { return r.problem }

func isLocked(err error) bool {
	refused, _ := errors.AsType[refusal](err)
	return refused.status == http.StatusForbidden && strings.Contains(refused.Error(), "is locked")
}

func isForbidden(err error) bool {
	refused, _ := errors.AsType[refusal](err)
	return refused.status == http.StatusForbidden || refused.status == http.StatusGone
}

// call runs attempt until it works, fails for good or runs out of attempts. attempt must
// look before it writes, since a reply can be lost after GitHub has made the change.
func (a *API) call(ctx context.Context, what, permission string, attempt func() error) error {
	pauses := &backoff.ExponentialBackOff{InitialInterval: cmp.Or(a.job.RetryWait, time.Second), RandomizationFactor: 0.5, Multiplier: 2, MaxInterval: maxRetryTime}
	var last error
	_, _ = backoff.Retry(ctx, func() (none struct{}, _ error) { // the cause is in last
		if last = attempt(); last == nil {
			return none, nil
		}
		switch status, wait := replyOf(last); {
		case wait > 0:
			return none, &backoff.RetryAfterError{Duration: wait}
		case status == 0 || status >= 500 || status == http.StatusTooManyRequests:
			return none, last
		}
		return none, backoff.Permanent(last)
	}, backoff.WithBackOff(pauses), backoff.WithMaxTries(maxAttempts), backoff.WithMaxElapsedTime(maxRetryTime))
	if last == nil {
		return nil
	}
	status, wait := replyOf(last)
	return refusal{status: status, problem: diag.Problem{
		Message: fmt.Sprintf("cannot %s: %s", what, strings.ReplaceAll(last.Error(), a.job.Getenv("GITHUB_TOKEN"), "***")),
		Hint:    hintFor(status, wait, permission),
	}}
}

// replyOf returns the status behind an error, and how long GitHub asks to wait. Both kinds of rate limit count as 429.
func replyOf(err error) (status int, wait time.Duration) {
	if limited, ok := errors.AsType[*gh.RateLimitError](err); ok {
		return http.StatusTooManyRequests, time.Until(limited.Rate.Reset.Time)
	}
	if limited, ok := errors.AsType[*gh.AbuseRateLimitError](err); ok {
		return http.StatusTooManyRequests, *cmp.Or(limited.RetryAfter, new(time.Minute))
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
	case status == http.StatusUnauthorized:
		return "GITHUB_TOKEN is not valid, or has expired"
	case status == http.StatusForbidden:
		return fmt.Sprintf("check that the job has the permission %q", permission)
	case status == http.StatusNotFound:
		return fmt.Sprintf("check GITHUB_REPOSITORY, and that the token can see it with the permission %q", permission)
	case status == http.StatusGone:
		return "turn issues on in the repository's settings"
	case status == 0 || status >= 500 || status == http.StatusTooManyRequests:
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
	err := a.call(ctx, fmt.Sprintf("find the pull request of %.7s", commit), "pull-requests: read", func() (err error) {
		pulls, _, err = a.client.PullRequests.ListPullRequestsWithCommit(ctx, a.owner, a.repo, url.PathEscape(commit), &gh.ListOptions{PerPage: pageSize})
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
	inARow := 0
	for _, commit := range commits {
		found, err := a.pullsOf(ctx, commit)
		if failures, inARow = append(failures, diag.Of(err)...), inARow+1; err == nil {
			inARow = 0
		} else if inARow == outage {
			break
		}
		for _, pull := range found {
			if !slices.ContainsFunc(pulls, func(other *gh.PullRequest) bool { return other.GetNumber() == pull.GetNumber() }) {
				pulls = append(pulls, pull)
			}
		}
	}
	return pulls, failures
}
