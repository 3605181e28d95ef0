package github

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	gh "github.com/google/go-github/v93/github"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
)

const (
	// GitHub counts characters; counting bytes stays under its limit.
	maxBodyBytes = 65536
	defaultBot   = "github-actions[bot]"
	// recordNote marks a comment that tells of writes, and so is never edited.
	recordNote = "<!-- scim-sync:record -->\n"
)

// marker is the hidden first line of each comment or issue that scim-sync writes, by which a later run finds it.
func (a *API) marker(kind string) string {
	return fmt.Sprintf("<!-- scim-sync:%s dir=%s -->\n", kind, safe.InMarker(a.dir))
}

// body fits a report to GitHub's limit. note gives the hidden second line for the report as it was cut.
func (a *API) body(kind string, document report.Document, note func(report.Document) string) string {
	link := a.job.runURL()
	head, foot := a.marker(kind), "\n[Workflow run]("+link+")"+a.forCommit+"\n"+a.companyLine
	command := strings.TrimSuffix(kind, failureSuffix)
	pointer := fmt.Sprintf("The details are too long to show here. See [the full %s](%s).", command, link)
	room := maxBodyBytes - len(head) - len(foot)
	// The note's size depends on where the report is cut, so cut again until both fit.
	for {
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
	bot := cmp.Or(a.job.Getenv("SCIM_SYNC_GITHUB_BOT"), defaultBot)
	return author.GetType() == "Bot" && author.GetLogin() == bot &&
		strings.HasPrefix(body, strings.TrimSpace(a.marker(kind))) && !a.isOfOtherCompany(body)
}

const companyStart = "<!-- scim-sync:braze "

// companyLine is the hidden last line of a body. It tells two companies apart that share a directory.
func companyLine(brazeURL string) string {
	if brazeURL == "" {
		return ""
	}
	return digestLine(companyStart, []string{brazeURL})
}

// isOfOtherCompany is false for a body that names none, as those of earlier releases do.
func (a *API) isOfOtherCompany(body string) bool {
	body = strings.TrimSpace(body)
	last := body[strings.LastIndexByte(body, '\n')+1:] + "\n"
	return a.companyLine != "" && strings.HasPrefix(last, companyStart) && last != a.companyLine
}

// noteOf returns the second line of a body, where its hidden note is. No text from the files can stand there.
func noteOf(body string) string {
	_, rest, _ := strings.Cut(strings.ReplaceAll(body, "\r\n", "\n"), "\n")
	line, _, _ := strings.Cut(rest, "\n")
	return line + "\n"
}

// countsWrites recognises a record of writes by the first release, whose comments have no note.
var countsWrites = regexp.MustCompile(`(?m)^\*\*Applied: ([1-9]|0 created, [1-9]|0 created, 0 updated, [1-9])`)

func isRecord(body string) bool {
	return noteOf(body) == recordNote || countsWrites.MatchString(body)
}

func (a *API) commentsOn(ctx context.Context, number int) (comments []*gh.IssueComment, err error) {
	options := &gh.IssueListCommentsOptions{ListOptions: gh.ListOptions{PerPage: pageSize}}
	for comment, err := range a.client.Issues.ListCommentsIter(ctx, a.owner, a.repo, number, options) {
		if err != nil {
			return nil, err
		}
		comments = append(comments, comment)
	}
	return comments, nil
}

// ofKind returns those of some comments that are ours, and of one kind.
func (a *API) ofKind(kind string, comments []*gh.IssueComment) []*gh.IssueComment {
	return slices.DeleteFunc(slices.Clone(comments), func(comment *gh.IssueComment) bool {
		return !a.isOurs(kind, comment.GetUser(), comment.GetBody())
	})
}

func (a *API) lastOfKind(kind string, comments []*gh.IssueComment) *gh.IssueComment {
	if ours := a.ofKind(kind, comments); len(ours) > 0 {
		return ours[len(ours)-1]
	}
	return nil
}

// whyOutdated says why a plan of a pull request must not replace its comment, or returns "".
func (a *API) whyOutdated(ctx context.Context, planned PullRequest) (string, error) {
	var now *gh.PullRequest
	what := fmt.Sprintf("comment on pull request %d", planned.Number)
	err := a.call(ctx, what, "pull-requests: write", func() (err error) {
		now, _, err = a.client.PullRequests.Get(ctx, a.owner, a.repo, planned.Number)
		return err
	})
	switch head := now.GetHead().GetSHA(); {
	case statusOf(err) == http.StatusNotFound: // the comment will fail too, and say so
		return "", nil
	case now.GetState() == "closed":
		return "is merged or closed", nil
	case head != "" && planned.Head.SHA != "" && head != planned.Head.SHA:
		return fmt.Sprintf("has moved on to commit %.7s", head), nil
	}
	return "", err
}

// comment keeps one comment per kind and directory on a pull request, by editing the last.
// If that one is a record of writes, it stays, and a new comment follows it.
func (a *API) comment(ctx context.Context, number int, kind, body string) error {
	request := gh.IssueCommentRequest{Body: body}
	return a.call(ctx, fmt.Sprintf("comment on pull request %d", number), "pull-requests: write", func() error {
		comments, err := a.commentsOn(ctx, number)
		last := a.lastOfKind(kind, comments)
		switch {
		case err != nil:
			return err
		case last.GetBody() == body:
			return nil
		case last == nil || isRecord(last.GetBody()):
			_, _, err = a.client.Issues.CreateComment(ctx, a.owner, a.repo, number, request)
		default:
			_, _, err = a.client.Issues.UpdateComment(ctx, a.owner, a.repo, last.GetID(), request)
		}
		return err
	})
}
