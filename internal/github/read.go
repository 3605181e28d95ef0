package github

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
)

// maxPages bounds a list whose pages never end.
const maxPages = 20

// Repository can only read, and only below /repos/OWNER/NAME. Get one from Job.FindRepository.
type Repository struct {
	// Host is that of the web pages, as in github.com. Name is owner/name.
	Host, Name string

	api *API
	// outage holds the latest failures in a row that were not the request's fault.
	outage []Unreadable
}

// Unreadable is why a read failed. Reads that fail for one cause give equal values.
type Unreadable struct {
	// Status is zero when no usable reply came.
	Status int
	// Message is GitHub's own, or the network's.
	Message string
	Hint    string
}

func (u Unreadable) Error() string {
	if u.Status == 0 {
		return u.Message
	}
	return strings.TrimSpace(fmt.Sprintf("GitHub answered %d %s", u.Status, u.Message))
}

// ErrIncomplete is a reply that lacks what was asked for.
var ErrIncomplete = Unreadable{Message: "GitHub's reply is incomplete", Hint: "run again"}

// Read gets one reply. path is escaped, and is empty or starts with a slash. permission is the one that a
// fine-grained token needs for it, as in "Actions". Every error is an Unreadable.
func Read[T any](ctx context.Context, r *Repository, path, permission string) (T, error) {
	reply, _, err := readPage[T](ctx, r, path, permission)
	return reply, err
}

// ReadPages is Read for a list. It gives every page or none.
func ReadPages[T any](ctx context.Context, r *Repository, path, permission string) ([]T, error) {
	var pages []T
	for len(pages) < maxPages {
		query := "?per_page=" + strconv.Itoa(pageSize) + "&page=" + strconv.Itoa(len(pages)+1)
		page, hasMore, err := readPage[T](ctx, r, path+query, permission)
		if err != nil {
			return nil, err
		}
		pages = append(pages, page)
		if !hasMore {
			return pages, nil
		}
	}
	return nil, Unreadable{Message: fmt.Sprintf("the list has over %d pages", maxPages), Hint: "look at it on GitHub"}
}

func readPage[T any](ctx context.Context, r *Repository, path, permission string) (none T, hasMore bool, err error) {
	if len(r.outage) == maxFailuresInARow {
		return none, false, r.outage[len(r.outage)-1]
	}
	var reply *T
	var last error
	err = r.api.call(ctx, "read "+path, permission, func() error {
		reply = nil
		hasMore, last = get(ctx, r, path, &reply)
		return last
	})
	if err != nil {
		failure := r.explain(err, last, permission)
		if isTemporary(failure.Status) {
			r.outage = append(r.outage, failure)
		} else {
			r.outage = nil
		}
		return none, false, failure
	}
	r.outage = nil
	if reply == nil {
		return none, false, ErrIncomplete
	}
	return *reply, hasMore, nil
}

func get[T any](ctx context.Context, r *Repository, path string, reply *T) (hasMore bool, err error) {
	request, err := r.api.client.NewRequest(ctx, http.MethodGet, "repos/"+r.Name+path, nil)
	if err != nil {
		return false, err
	}
	response, err := r.api.client.Do(request, reply)
	return err == nil && response.NextPage != 0, err
}

// explain words a failed call for someone at their own machine. cause is the error of its last attempt.
func (r *Repository) explain(err, cause error, permission string) Unreadable {
	failed, _ := errors.AsType[callError](err)
	status, message := failed.status, failed.githubMessage
	if network, ok := errors.AsType[*url.Error](cause); ok {
		cause = network.Err // without the URL, which differs from read to read
	}
	if status == 0 {
		message = cause.Error()
	}
	hint := hintFor(status, 0, permission)
	switch {
	case status == http.StatusTooManyRequests:
		hint = "the token is over GitHub's rate limit; run again later"
	case status >= http.StatusMultipleChoices && status < http.StatusBadRequest:
		hint = "the repository was renamed or moved; give git's remote origin, or GITHUB_REPOSITORY, its new name"
	case status == http.StatusUnauthorized:
		hint = "the GitHub token is not valid, or has expired"
	case status == http.StatusForbidden && strings.HasPrefix(message, "Upgrade to GitHub"):
		hint = "a private repository needs GitHub Pro, Team or Enterprise for this"
	case status == http.StatusForbidden || status == http.StatusNotFound:
		hint = fmt.Sprintf(`use a token of an admin of %s, with the scope "repo" or the permission "%s: read"`,
			r.Name, permission)
	}
	return Unreadable{status, strings.ReplaceAll(message, r.api.job.Getenv("GITHUB_TOKEN"), "***"), hint}
}
