package github

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"regexp"
	"strings"

	gh "github.com/google/go-github/v93/github"

	"github.com/scim-sync/scim-sync/internal/report"
)

const (
	// GitHub counts characters; counting bytes stays under its limit.
	maxBodyBytes = 65536
	defaultBot   = "github-actions[bot]"
	// recordNote marks a comment that tells of writes, and so is never edited.
	recordNote = "<!-- scim-sync:record -->\n"
)

// marker opens each body that scim-sync writes. The escapes keep a directory's name from ending the comment.
func (a *API) marker(kind string) string {
	return fmt.Sprintf("<!-- scim-sync:%s dir=%s -->\n", kind, strings.ReplaceAll(url.QueryEscape(a.dir), "-", "%2D"))
}

// body fits a report to GitHub's limit. note gives the hidden second line for the report as it was cut.
func (a *API) body(kind string, document report.Document, note func(report.Document) string) string {
	link := a.job.runURL()
	head, foot := a.marker(kind), "\n[Workflow run]("+link+")\n"
	pointer := fmt.Sprintf("The details are too long to show here. See [the full %s](%s).", strings.TrimSuffix(kind, failureSuffix), link)
	for room := maxBodyBytes - len(head) - len(foot); ; {
		cut := document.Cut(room, pointer)
		body := head + note(cut) + cut.String() + foot
		excess := len(body) - maxBodyBytes
		if excess <= 0 || room < maxBodyBytes/8 {
			return body
		}
		room -= min(excess, room/4)
	}
}

func noNote(report.Document) string { return "" }

// isOurs demands the author too, since anyone can paste the marker.
func (a *API) isOurs(kind string, author *gh.User, body string) bool {
	return author.GetType() == "Bot" && author.GetLogin() == cmp.Or(a.job.Getenv("SCIM_SYNC_GITHUB_BOT"), defaultBot) &&
		strings.HasPrefix(body, strings.TrimSpace(a.marker(kind)))
}

// secondLine returns the note of a body. Nothing that comes from the files can stand there.
func secondLine(body string) string {
	_, rest, _ := strings.Cut(strings.ReplaceAll(body, "\r\n", "\n"), "\n")
	line, _, _ := strings.Cut(rest, "\n")
	return line + "\n"
}

// The first release wrote no note.
var countsWrites = regexp.MustCompile(`(?m)^\*\*Applied: ([1-9]|0 created, [1-9]|0 created, 0 updated, [1-9])`)

func isRecord(body string) bool {
	return secondLine(body) == recordNote || countsWrites.MatchString(body)
}

func (a *API) lastComment(ctx context.Context, number int, kind string) (*gh.IssueComment, error) {
	var last *gh.IssueComment
	options := &gh.IssueListCommentsOptions{ListOptions: gh.ListOptions{PerPage: pageSize}}
	for comment, err := range a.client.Issues.ListCommentsIter(ctx, a.owner, a.repo, number, options) {
		if err != nil {
			return nil, err
		}
		if a.isOurs(kind, comment.GetUser(), comment.GetBody()) {
			last = comment
		}
	}
	return last, nil
}

// comment keeps one comment per kind and directory on a pull request, but adds to a record of writes rather than replace it.
func (a *API) comment(ctx context.Context, number int, kind, body string) error {
	request := gh.IssueCommentRequest{Body: body}
	return a.call(ctx, fmt.Sprintf("comment on pull request %d", number), "pull-requests: write", func() error {
		last, err := a.lastComment(ctx, number, kind)
		switch {
		case err != nil || last.GetBody() == body:
		case last == nil || isRecord(last.GetBody()):
			_, _, err = a.client.Issues.CreateComment(ctx, a.owner, a.repo, number, request)
		default:
			_, _, err = a.client.Issues.UpdateComment(ctx, a.owner, a.repo, last.GetID(), request)
		}
		return err
	})
}
