package github

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/scim-sync/scim-sync/internal/github/githubtest"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/pkg/apply"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

// testJob is a job that the push of commit "abc" started, which merged pull request 5.
type testJob struct {
	*githubtest.Server
	t   *testing.T
	env map[string]string
}

func newTestJob(t *testing.T) testJob {
	j := testJob{Server: githubtest.New(t), t: t}
	j.Merged["abc"] = 5
	j.env = j.Variables()
	j.env["GITHUB_TOKEN"] = githubtest.Token
	j.env["GITHUB_EVENT_NAME"] = "push"
	j.env["GITHUB_SHA"] = "abc"
	return j
}

func (j testJob) job() Job {
	return Job{Getenv: func(name string) string { return j.env[name] }, RetryWait: time.Millisecond}
}

func (j testJob) start(command string) *Run {
	j.t.Helper()
	run, err := j.job().Start(command, "users")
	if err != nil {
		j.t.Fatal(err)
	}
	return run
}

// publish demands that GitHub took everything.
func (j testJob) publish(o report.Outcome, problems ...diag.Problem) {
	j.t.Helper()
	failures, notes := j.start(o.Command).Publish(j.t.Context(), o, problems, nil)
	if len(failures)+len(notes) > 0 {
		j.t.Fatalf("failures %v, notes %v", failures, notes)
	}
}

// file points a variable at a new file.
func (j testJob) file(variable, text string) {
	j.env[variable] = filepath.Join(j.t.TempDir(), "file")
	if err := os.WriteFile(j.env[variable], []byte(text), 0o600); err != nil {
		j.t.Fatal(err)
	}
}

func (j testJob) wantComments(want int) {
	j.t.Helper()
	j.With(func() {
		if len(j.Comments) != want {
			j.t.Errorf("want %d comments, got %+v", want, j.Comments)
		}
	})
}

func (j testJob) wantIssues(want ...string) {
	j.t.Helper()
	var states []string
	j.With(func() {
		for _, issue := range j.Issues {
			states = append(states, issue.State)
		}
	})
	if !slices.Equal(states, want) {
		j.t.Errorf("the issues are %v, want %v", states, want)
	}
}

func deleting(userName string) *plan.Plan {
	return &plan.Plan{
		Changes: []plan.Change{{Action: plan.Delete, UserName: userName, Before: &perm.User{}}},
		Summary: plan.Summary{Delete: 1},
	}
}

func applying() report.Outcome { return report.Outcome{Command: "apply", Plan: &plan.Plan{}} }

func TestOnlyOurLastPlanCommentBeforeTheMergeIsAReview(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(testJob)
		held  int
	}{
		"a review":       {func(testJob) {}, 0},
		"a direct push":  {func(j testJob) { clear(j.Merged) }, 1},
		"edited later":   {func(j testJob) { j.Comments[0].UpdatedAt = githubtest.MergedAt.Add(time.Second) }, 1},
		"by a person":    {func(j testJob) { j.Comments[0].User.Type = "User" }, 1},
		"by another bot": {func(j testJob) { j.Comments[0].User.Login = "other[bot]" }, 1},
		"an outage":      {func(j testJob) { j.Faults = []githubtest.Fault{{Status: 500, Times: 99}} }, 1},
		"another directory": {func(j testJob) {
			j.Comments[0].Body = strings.Replace(j.Comments[0].Body, "dir=users", "dir=eu", 1)
		}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			j := newTestJob(t)
			j.file("GITHUB_EVENT_PATH", `{"pull_request": {"number": 5}}`)
			j.publish(report.Outcome{Command: "plan", Plan: deleting("old@example.com")})
			j.publish(report.Outcome{Command: "plan", Plan: deleting("jo@example.com")})
			j.wantComments(1)
			j.With(func() { c.spoil(j) })
			for userName, want := range map[string]int{"jo@example.com": c.held, "old@example.com": 1} {
				if p := j.start("apply").HoldUnreviewed(t.Context(), *deleting(userName), t.TempDir()); len(p.Held) != want {
					t.Errorf("%s: held %+v, want %d", userName, p.Held, want)
				}
			}
		})
	}
}

func TestARecordOfWritesIsNeverEdited(t *testing.T) {
	j := newTestJob(t)
	wrote := applying()
	wrote.Applied = &reconcile.Applied{}
	wrote.Applied.Results = []apply.Result{{Attempted: true, Unsure: true}}
	j.publish(applying())
	j.publish(wrote)
	j.wantComments(1)
	j.publish(applying())
	j.wantComments(2)
}

func TestFaultsWhileCommenting(t *testing.T) {
	for name, c := range map[string]struct {
		fault           githubtest.Fault
		comments, notes int
		hint            string
	}{
		"passing":      {githubtest.Fault{Status: 502, Times: maxAttempts - 1}, 1, 0, ""},
		"a lost reply": {githubtest.Fault{Status: 502, Times: 1, AfterWrite: true}, 1, 0, ""},
		"lasting":      {githubtest.Fault{Status: 502, Times: maxAttempts}, 0, 0, "status page"},
		"a long wait":  {githubtest.Fault{Status: 429, Times: 1, RetryAfter: 3600}, 0, 0, "wait 1h"},
		"a bad token":  {githubtest.Fault{Status: 401, Times: 1, Message: githubtest.Token}, 0, 0, "expired"},
		"forbidden":    {githubtest.Fault{Status: 403, Times: 1}, 0, 0, "pull-requests: write"},
		"not found":    {githubtest.Fault{Status: 404, Times: 1}, 0, 0, "GITHUB_REPOSITORY"},
		"locked":       {githubtest.Fault{Status: 403, Times: 1, Message: "issue is locked."}, 0, 1, ""},
	} {
		t.Run(name, func(t *testing.T) {
			j := newTestJob(t)
			c.fault.Match = "POST"
			j.Faults = []githubtest.Fault{c.fault}
			failures, notes := j.start("apply").Publish(t.Context(), applying(), nil, nil)
			j.wantComments(c.comments)
			if len(notes) != c.notes || (len(failures) == 0) != (c.hint == "") {
				t.Fatalf("failures %v, notes %v", failures, notes)
			}
			for _, failure := range failures {
				if !strings.Contains(failure.Hint, c.hint) || strings.Contains(failure.Message, githubtest.Token) {
					t.Errorf("got %q with the hint %q", failure.Message, failure.Hint)
				}
			}
		})
	}
}

func TestOnlyACleanCheckOfEveryoneClosesTheDriftIssue(t *testing.T) {
	j := newTestJob(t)
	drifted := reconcile.Drift{Findings: []reconcile.Finding{{UserName: "jo@example.com"}}}
	var clean, narrowed, preview reconcile.Drift
	narrowed.Scope.Targets = []string{"al@example.com"}
	preview.Scope.AsOf = "2030-01-01"
	for _, drift := range []reconcile.Drift{drifted, drifted, narrowed, preview} {
		j.publish(report.Outcome{Command: "drift", Drift: &drift, Plan: &drift.Plan})
		j.wantIssues("open")
	}
	j.publish(report.Outcome{Command: "drift", Drift: &clean, Plan: &clean.Plan})
	j.wantIssues("closed")
	j.wantComments(1)
}

func TestAScheduledFailureKeepsAnIssueOpenUntilAnApplyWorks(t *testing.T) {
	j := newTestJob(t)
	failure := diag.Problem{Message: "broken"}
	j.publish(report.Outcome{Command: "plan"}, failure)
	j.wantIssues()
	j.wantComments(1)
	j.env["GITHUB_EVENT_NAME"] = "schedule"
	j.publish(report.Outcome{Command: "plan"}, failure)
	j.publish(report.Outcome{Command: "plan", Plan: &plan.Plan{}})
	j.wantIssues("open")
	j.publish(applying())
	j.wantIssues("closed")
}

func TestSummaryAndOutputsNeedNoToken(t *testing.T) {
	j := newTestJob(t)
	delete(j.env, "GITHUB_TOKEN")
	j.file("GITHUB_STEP_SUMMARY", "")
	j.file("GITHUB_OUTPUT", "earlier=1\n")
	j.publish(report.Outcome{Command: "plan", Plan: deleting("jo@example.com")})
	for variable, want := range map[string]string{
		"GITHUB_STEP_SUMMARY": "jo@example.com",
		"GITHUB_OUTPUT":       "earlier=1\nerrors=0\nwarnings=0\ncreate=0\nupdate=0\ndelete=1\n",
	} {
		got, err := os.ReadFile(j.env[variable])
		if err != nil || !strings.Contains(string(got), want) {
			t.Errorf("%s is %q, error %v", variable, got, err)
		}
	}
}

func TestStartRefusesAJobThatCouldNotPost(t *testing.T) {
	for _, c := range []struct{ variable, value, want string }{
		{"GITHUB_REPOSITORY", "acme", "needs GITHUB_REPOSITORY"},
		{"GITHUB_API_URL", "http://github.example", "https URL"},
		{"GITHUB_EVENT_NAME", "pull_request", "names no pull request"},
	} {
		j := newTestJob(t)
		j.env[c.variable] = c.value
		if _, err := j.job().Start("plan", "users"); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s=%s: got %v", c.variable, c.value, err)
		}
	}
}

func TestAnAnnotationStaysOneCommand(t *testing.T) {
	problem := diag.Problem{Pos: diag.Pos{File: "a,b:c", Line: 3}, Message: "100%", Hint: "less"}
	const want = "::error file=a%2Cb%3Ac,line=3,col=1::100%25%0Ahint: less\n"
	if got := Annotation("error", problem); got != want {
		t.Errorf("got %q", got)
	}
}
