package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode/utf8"
)

const githubToken = "ghs_job-token"

type author struct {
	Login string `json:"login"`
	Type  string `json:"type"`
}

var actionsBot = author{"github-actions[bot]", "Bot"}

// post is a comment or an issue.
type post struct {
	ID        int       `json:"id"`
	Number    int       `json:"number"` // the issue, or what a comment is on
	Body      string    `json:"body"`
	State     string    `json:"state,omitempty"`
	User      author    `json:"user"`
	UpdatedAt time.Time `json:"updated_at,omitzero"`
}

// fakeGitHub is the part of the REST API that scim-sync uses, under an Enterprise path, two items to a page.
type fakeGitHub struct {
	url string

	mu       sync.Mutex
	comments []post
	issues   []post
	merged   map[string]int // pull request by commit
	// permissions, if set, are those of the running job.
	permissions map[string]string
	locked      map[int]bool
	// late holds the pull requests that are merged already, so that a comment on one comes after its merge.
	late map[int]bool
	// reviews are those of each pull request, which "opener" opened and whose last commit is "head".
	reviews  map[int][]pullReview
	faults   []githubFault
	requests int
}

type pullReview struct {
	User        author    `json:"user"`
	State       string    `json:"state"`
	Commit      string    `json:"commit_id"`
	SubmittedAt time.Time `json:"submitted_at"`
}

// githubFault fails the next few requests whose method and path hold some text.
type githubFault struct {
	match                     string
	status, times, retryAfter int
	// afterWrite carries the request out, and loses only its reply.
	afterWrite bool
}

var mergedAt = time.Date(2026, 12, 20, 10, 0, 0, 0, time.UTC)

func (g *fakeGitHub) timeOn(number int) time.Time {
	if g.late[number] {
		return mergedAt.Add(time.Minute)
	}
	return mergedAt.Add(-time.Minute)
}

func (g *fakeGitHub) faultFor(r *http.Request) githubFault {
	for i := range g.faults {
		if fault := &g.faults[i]; fault.times > 0 && strings.Contains(r.Method+" "+r.URL.Path, fault.match) {
			fault.times--
			return *fault
		}
	}
	return githubFault{}
}

func newFakeGitHub(t tester) *fakeGitHub {
	g := &fakeGitHub{merged: map[string]int{}, locked: map[int]bool{}, late: map[int]bool{}}
	mux := http.NewServeMux()
	handle := func(method, path string, serve func(w http.ResponseWriter, r *http.Request, n int, sent post)) {
		mux.HandleFunc(method+" /api/v3/repos/acme/access/"+path, func(w http.ResponseWriter, r *http.Request) {
			g.mu.Lock()
			defer g.mu.Unlock()
			var sent post
			_ = json.NewDecoder(r.Body).Decode(&sent)
			n, _ := strconv.Atoi(r.PathValue("n"))
			scope := "pull-requests"
			if path == "issues" || n >= firstIssue {
				scope = "issues"
			}
			g.requests++
			switch fault := g.faultFor(r); {
			case fault.status != 0:
				if fault.afterWrite {
					serve(httptest.NewRecorder(), r, n, sent)
				}
				if fault.retryAfter > 0 {
					w.Header().Set("Retry-After", strconv.Itoa(fault.retryAfter))
				}
				http.Error(w, `{"message": "Injected fault"}`, fault.status)
			case method == "POST" && g.locked[n]:
				http.Error(w, `{"message": "Unable to create comment because issue is locked."}`, http.StatusForbidden)
			case r.Header.Get("Authorization") != "Bearer "+githubToken || g.permissions != nil && g.permissions[scope] != "write":
				http.Error(w, `{"message": "Resource not accessible by integration"}`, http.StatusForbidden)
			case utf8.RuneCountInString(sent.Body) > 65536:
				http.Error(w, `{"message": "Body is too long"}`, http.StatusUnprocessableEntity)
			default:
				serve(w, r, n, sent)
			}
		})
	}
	handle("GET", "issues/{n}/comments", func(w http.ResponseWriter, r *http.Request, n int, _ post) {
		page(w, r, slices.DeleteFunc(slices.Clone(g.comments), func(c post) bool { return c.Number != n }))
	})
	handle("POST", "issues/{n}/comments", func(_ http.ResponseWriter, _ *http.Request, n int, sent post) {
		g.comments = append(g.comments, post{ID: len(g.comments), Number: n, Body: sent.Body, User: actionsBot, UpdatedAt: g.timeOn(n)})
	})
	handle("PATCH", "issues/comments/{n}", func(_ http.ResponseWriter, _ *http.Request, n int, sent post) {
		g.comments[n].Body, g.comments[n].UpdatedAt = sent.Body, g.timeOn(g.comments[n].Number)
	})
	handle("GET", "issues", func(w http.ResponseWriter, r *http.Request, _ int, _ post) {
		page(w, r, slices.DeleteFunc(slices.Clone(g.issues), func(i post) bool { return i.State != r.FormValue("state") }))
	})
	handle("POST", "issues", func(_ http.ResponseWriter, _ *http.Request, _ int, sent post) {
		g.issues = append(g.issues, post{Number: firstIssue + len(g.issues), Body: sent.Body, State: "open", User: actionsBot})
	})
	handle("PATCH", "issues/{n}", func(_ http.ResponseWriter, _ *http.Request, n int, sent post) {
		if issue := &g.issues[n-firstIssue]; sent.State != "" {
			issue.State = sent.State
		} else {
			issue.Body = sent.Body
		}
	})
	handle("GET", "commits/{sha}/pulls", func(w http.ResponseWriter, r *http.Request, _ int, _ post) {
		fmt.Fprint(w, `[{"number": 99, "merged_at": null}`)
		if n, ok := g.merged[r.PathValue("sha")]; ok {
			fmt.Fprintf(w, `, {"number": %d, "merged_at": "2026-12-20T10:00:00Z", "user": {"login": "opener"}, "head": {"sha": "head"}}`, n)
		}
		fmt.Fprint(w, "]")
	})
	handle("GET", "pulls/{n}/reviews", func(w http.ResponseWriter, r *http.Request, n int, _ post) { page(w, r, g.reviews[n]) })
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	g.url = server.URL + "/api/v3"
	return g
}

const firstIssue = 1000

func page[T any](w http.ResponseWriter, r *http.Request, posts []T) {
	n, _ := strconv.Atoi(r.FormValue("page"))
	n = max(1, n)
	if 2*n < len(posts) {
		w.Header().Set("Link", fmt.Sprintf(`<http://%s%s?page=%d>; rel="next"`, r.Host, r.URL.Path, n+1))
	}
	_ = json.NewEncoder(w).Encode(posts[2*(n-1) : min(2*n, len(posts))])
}

// with gives a test the fake's state.
func (g *fakeGitHub) with(use func()) {
	g.mu.Lock()
	defer g.mu.Unlock()
	use()
}

func (g *fakeGitHub) variables() map[string]string {
	return map[string]string{"GITHUB_API_URL": g.url, "GITHUB_SERVER_URL": "https://github.example", "GITHUB_REPOSITORY": "acme/access", "GITHUB_RUN_ID": "42"}
}

// commentsOn demands a number of comments by the bot, and returns the last.
func (g *fakeGitHub) commentsOn(t tester, number, want int) result {
	t.Helper()
	r, count := result{t: t}, 0
	g.with(func() {
		for _, comment := range g.comments {
			if comment.Number == number && comment.User == actionsBot {
				r.stdout, count = comment.Body, count+1
			}
		}
	})
	if count != want {
		r.fail("%d comments on %d, want %d", count, number, want)
	}
	return r
}

// issuesAre demands the states of the bot's issues, and returns the last.
func (g *fakeGitHub) issuesAre(t tester, want ...string) result {
	t.Helper()
	r := result{t: t}
	var states []string
	g.with(func() {
		for _, issue := range g.issues {
			if issue.User == actionsBot {
				r.stdout, states = issue.Body, append(states, issue.State)
			}
		}
	})
	if !slices.Equal(states, want) {
		r.fail("the issues are %v, want %v", states, want)
	}
	return r
}
