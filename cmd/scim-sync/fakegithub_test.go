package main

import (
	"slices"
	"time"

	"github.com/scim-sync/scim-sync/internal/github/githubtest"
)

const (
	githubToken = githubtest.Token
	firstIssue  = githubtest.FirstIssue
)

type (
	author = struct {
		Login string `json:"login"`
		Type  string `json:"type"`
	}
	post        = githubtest.Post
	pullReview  = githubtest.Review
	githubFault = githubtest.Fault
)

var (
	actionsBot = githubtest.ActionsBot
	mergedAt   = githubtest.MergedAt
)

// fakeGitHub adds the checks of the command tests to the fake.
type fakeGitHub struct {
	*githubtest.Server

	// These stand for the server's fields inside with. New tests use With and the server's own fields.
	comments, issues []post
	merged           map[string]int
	reviews          map[int][]pullReview
}

func newFakeGitHub(t tester) *fakeGitHub { return &fakeGitHub{Server: githubtest.New(t)} }

func (g *fakeGitHub) with(use func()) {
	g.With(func() {
		g.comments, g.issues, g.merged, g.reviews = g.Comments, g.Issues, g.Merged, g.Reviews
		use()
		g.Comments, g.Issues, g.Merged, g.Reviews = g.comments, g.issues, g.merged, g.reviews
	})
}

func (g *fakeGitHub) variables() map[string]string { return g.Variables() }
func (g *fakeGitHub) timeOn(number int) time.Time  { return g.TimeOn(number) }

// commentsOn demands a number of comments by the bot, and returns the last.
func (g *fakeGitHub) commentsOn(t tester, number, want int) result {
	t.Helper()
	r, count := result{t: t}, 0
	g.With(func() {
		for _, comment := range g.Comments {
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
	g.With(func() {
		for _, issue := range g.Issues {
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
