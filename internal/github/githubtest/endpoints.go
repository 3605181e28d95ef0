package githubtest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"
)

// FirstIssue is the number of the first issue. Lower numbers are pull requests.
const FirstIssue = 1000

var (
	// ActionsBot is the author of all that is posted with Token.
	ActionsBot = Author{Login: "github-actions[bot]", Type: "Bot"}
	// MergedAt is when every merged pull request was merged.
	MergedAt = time.Date(2026, 12, 20, 10, 0, 0, 0, time.UTC)
)

// Author is a person or a bot.
type Author struct {
	Login string `json:"login"`
	Type  string `json:"type"`
}

// Post is a comment or an issue.
type Post struct {
	ID        int       `json:"id"`
	Number    int       `json:"number"` // the issue, or what a comment is on
	Body      string    `json:"body"`
	State     string    `json:"state,omitempty"`
	User      Author    `json:"user"`
	UpdatedAt time.Time `json:"updated_at,omitzero"`
}

// Review is one of a pull request.
type Review struct {
	User        Author
	State       string
	Commit      string
	SubmittedAt time.Time
}

type route struct {
	// path is below the repository's.
	method, path string
	// permission is the one that the job needs.
	permission string
	serve      func(http.ResponseWriter, request)
}

func (s *Server) routes() []route {
	return []route{
		{"GET", "issues/{n}/comments", "pull-requests", s.listComments},
		{"POST", "issues/{n}/comments", "pull-requests", s.createComment},
		{"PATCH", "issues/comments/{n}", "pull-requests", s.editComment},
		{"GET", "issues", "issues", s.listIssues},
		{"POST", "issues", "issues", s.createIssue},
		{"PATCH", "issues/{n}", "issues", s.editIssue},
		{"GET", "pulls/{n}", "pull-requests", s.showPull},
		{"GET", "commits/{sha}/pulls", "pull-requests", s.listPulls},
		{"GET", "collaborators/{login}/permission", "pull-requests", s.showAccess},
		{"GET", "", "administration", s.showSetting},
		{"GET", "{setting...}", "administration", s.showSetting},
	}
}

// TimeOn returns the time that a comment on a pull request gets: before the merge, unless it is Late.
func (s *Server) TimeOn(number int) time.Time {
	if s.Late[number] {
		return MergedAt.Add(time.Minute)
	}
	return MergedAt.Add(-time.Minute)
}

func (s *Server) listComments(w http.ResponseWriter, r request) {
	elsewhere := func(comment Post) bool { return comment.Number != r.number }
	writePage(w, r, slices.DeleteFunc(slices.Clone(s.Comments), elsewhere))
}

func (s *Server) createComment(_ http.ResponseWriter, r request) {
	s.Comments = append(s.Comments, Post{
		ID: len(s.Comments), Number: r.number, Body: r.post().Body, User: ActionsBot, UpdatedAt: s.TimeOn(r.number),
	})
}

func (s *Server) editComment(_ http.ResponseWriter, r request) {
	comment := &s.Comments[r.number]
	comment.Body = r.post().Body
	comment.UpdatedAt = s.TimeOn(comment.Number)
}

func (s *Server) listIssues(w http.ResponseWriter, r request) {
	inOtherState := func(issue Post) bool { return issue.State != r.FormValue("state") }
	writePage(w, r, slices.DeleteFunc(slices.Clone(s.Issues), inOtherState))
}

func (s *Server) createIssue(_ http.ResponseWriter, r request) {
	issue := Post{Number: FirstIssue + len(s.Issues), Body: r.post().Body, State: "open", User: ActionsBot}
	s.Issues = append(s.Issues, issue)
}

func (s *Server) editIssue(_ http.ResponseWriter, r request) {
	issue, sent := &s.Issues[r.number-FirstIssue], r.post()
	if sent.State != "" {
		issue.State = sent.State
	} else {
		issue.Body = sent.Body
	}
}

func (s *Server) showPull(w http.ResponseWriter, r request) {
	pull, state := s.Pulls[r.number], "open"
	if pull.IsClosed {
		state = "closed"
	}
	_ = json.NewEncoder(w).Encode(object{"number": r.number, "state": state, "head": object{"sha": pull.Head}})
}

// listPulls always lists 99, which is not merged, and which a client must therefore pass over.
func (s *Server) listPulls(w http.ResponseWriter, r request) {
	pulls := `{"number": 99, "merged_at": null}`
	if number, ok := s.Merged[r.PathValue("sha")]; ok {
		pulls += fmt.Sprintf(`, {"number": %d, "merged_at": %q, "user": {"login": "opener"}, "head": {"sha": "head"}}`,
			number, MergedAt.Format(time.RFC3339))
	}
	_, _ = fmt.Fprintf(w, "[%s]", pulls)
}

// writePage gives two items to a page, so that a client that reads only the first page fails.
func writePage[T any](w http.ResponseWriter, r request, items []T) {
	const size = 2
	page, _ := strconv.Atoi(r.FormValue("page"))
	page = max(1, page)
	if size*page < len(items) {
		w.Header().Set("Link", fmt.Sprintf(`<http://%s%s?page=%d>; rel="next"`, r.Host, r.URL.Path, page+1))
	}
	_ = json.NewEncoder(w).Encode(items[size*(page-1) : min(size*page, len(items))])
}
