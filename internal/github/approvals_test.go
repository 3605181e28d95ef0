package github

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/scim-sync/scim-sync/internal/audit/accesslog"
	"github.com/scim-sync/scim-sync/internal/github/githubtest"
)

func TestOnlyAnotherPersonsLastWordBeforeTheMergeCounts(t *testing.T) {
	merged := time.Date(2026, 10, 1, 12, 0, 0, 0, time.UTC)
	pull := pullRequest{Author: actor{Login: "Ana"}, HeadRefOID: "head", MergedAt: merged}
	by := func(login, state, commit string, hours time.Duration) review {
		return review{
			Author: actor{Login: login}, State: state, Commit: commitRef{commit},
			SubmittedAt: merged.Add(hours * time.Hour), AuthorCanPushToRepository: true,
		}
	}
	for name, c := range map[string]struct {
		reviews []review
		want    string
	}{
		"none":              {nil, "notApproved []"},
		"by its author":     {[]review{by("ana", "APPROVED", "head", -1)}, "notApproved []"},
		"after the merge":   {[]review{by("bo", "APPROVED", "head", 1)}, "notApproved []"},
		"dismissed":         {[]review{by("bo", "DISMISSED", "head", -1)}, "notApproved []"},
		"taken back":        {[]review{by("bo", "APPROVED", "head", -2), by("bo", "CHANGES_REQUESTED", "head", -1)}, "notApproved []"},
		"then a comment":    {[]review{by("bo", "APPROVED", "head", -2), by("bo", "COMMENTED", "head", -1)}, "approved [bo]"},
		"an older commit":   {[]review{by("bo", "APPROVED", "old", -2), by("bo", "COMMENTED", "head", -1)}, "olderCommitApproved [bo]"},
		"older and current": {[]review{by("bo", "APPROVED", "old", -2), by("cy", "APPROVED", "head", -1)}, "approved [cy]"},
	} {
		pull.Reviews.Nodes = c.reviews
		if got := judge(pull, nil); fmt.Sprint(got.Verdict, " ", got.ApprovedBy) != c.want {
			t.Errorf("%s: got %+v, want %s", name, got, c.want)
		}
	}
}

func (j testJob) approvals(commits ...string) (map[string]accesslog.Approval, string) {
	j.t.Helper()
	api, err := j.job().ConnectForApprovals()
	if err != nil {
		j.t.Fatal(err)
	}
	got, failures := api.Approvals(j.t.Context(), commits, nil)
	var lines []string
	for _, failure := range failures {
		lines = append(lines, failure.Message+": "+failure.Hint+"\n")
	}
	return got, strings.Join(lines, "")
}

func approvalsBy(logins ...string) (reviews []githubtest.Review) {
	for _, login := range logins {
		user := githubtest.Author{Login: login}
		if strings.HasSuffix(login, "[bot]") {
			user.Type = "Bot"
		}
		reviews = append(reviews, githubtest.Review{User: user, State: "APPROVED", Commit: "head"})
	}
	return reviews
}

func TestWhoseApprovalCounts(t *testing.T) {
	for name, c := range map[string]struct {
		login  string
		public bool
		status int // of the look-up of their access
		want   string
	}{
		"a writer":               {"al", false, 0, "approved [al] []"},
		"a bot that can push":    {"copilot[bot]", false, 0, "notApproved [] [{copilot[bot] bot}]"},
		"a reader":               {"reader", false, 0, "notApproved [] [{reader noWriteAccess}]"},
		"a leaver":               {"leaver", false, 0, "approved [leaver] [{leaver left}]"},
		"a deleted account":      {"", false, 0, "approved [ghost] [{ghost left}]"},
		"a reader who merged it": {"merger", false, 0, "approved [merger] []"},
		"anyone, in public":      {"reader", true, 0, "unconfirmed [] [{reader accessUnknown}]"},
		"deleted, in public":     {"", true, 0, "unconfirmed [] [{ghost accessUnknown}]"},
		"the token may not ask":  {"leaver", false, 403, "unconfirmed [] [{leaver accessUnknown}]"},
	} {
		j := newTestJob(t)
		j.Public, j.Access = c.public, map[string]string{"reader": "read", "merger": "read", "leaver": "none"}
		j.Reviews = map[int][]githubtest.Review{5: approvalsBy(c.login)}
		j.Faults = []githubtest.Fault{{Match: "/permission", Status: c.status, Times: 1}}
		all, failures := j.approvals("abc")
		got := all["abc"]
		if fmt.Sprint(got.Verdict, " ", got.ApprovedBy, got.UnusualApprovers) != c.want || failures != "" {
			t.Errorf("%s: got %+v, failures %s", name, got, failures)
		}
	}
}

func TestApprovalsReadEveryPageAndFailOneByOne(t *testing.T) {
	j := newTestJob(t)
	j.Reviews = map[int][]githubtest.Review{5: approvalsBy("al", "bo", "cy")}
	j.Merged["broken"], j.Pulls, j.Unpushed = 6, map[int]githubtest.Pull{6: {Broken: true}}, []string{"local"}
	got, failures := j.approvals("broken", "abc", "local", "pushed")
	if len(got) != 2 || fmt.Sprint(got["abc"].ApprovedBy) != "[al bo cy]" ||
		got["pushed"].Verdict != accesslog.NoPullRequest || strings.Count(failures, "\n") != 2 {
		t.Errorf("got %+v, failures %v", got, failures)
	}
}

func TestAYearOfPullRequests(t *testing.T) {
	j := newTestJob(t)
	j.Reviews, j.Access = map[int][]githubtest.Review{}, map[string]string{"leaver": "none"}
	var commits []string
	for number := 100; number < 2100; number++ {
		commit := fmt.Sprintf("%040x", number)
		commits, j.Merged[commit], j.Reviews[number] = append(commits, commit), number, approvalsBy("leaver")
	}
	got, failures := j.approvals(commits...)
	for _, commit := range commits {
		if got[commit].Verdict != accesslog.Approved || got[commit].PullRequest != j.Merged[commit] {
			t.Fatalf("%s: got %+v, failures %s", commit, got[commit], failures)
		}
	}
	if j.Requests != 40+1 {
		t.Errorf("%d requests", j.Requests)
	}

	j.With(func() { j.Requests, j.Faults = 0, []githubtest.Fault{{Status: 401, Times: 99}} })
	if got, _ = j.approvals(commits...); len(got) != 0 || j.Requests != maxFailuresInARow {
		t.Errorf("%d answers and %d requests during an outage", len(got), j.Requests)
	}
}

func TestAnErrorInAReplyIsNoAnswer(t *testing.T) {
	for errorType, hint := range map[string]string{
		"RATE_LIMITED": "run again", "NOT_FOUND": "check GITHUB_REPOSITORY", "FORBIDDEN": "contents: read",
	} {
		j := newTestJob(t)
		j.QueryError = errorType
		got, failures := j.approvals("abc")
		if len(got) != 0 || !strings.Contains(failures, errorType) || !strings.Contains(failures, hint) {
			t.Errorf("%s: got %v, failures %s", errorType, got, failures)
		}
	}
}

func TestGraphQLIsOnTheHostOfTheRESTAPI(t *testing.T) {
	for rest, want := range map[string]string{
		"https://api.github.com/":     "https://api.github.com/graphql",
		"https://git.example/api/v3/": "https://git.example/api/graphql",
	} {
		if got := graphQLURL(rest); got != want {
			t.Errorf("%s: got %s", rest, got)
		}
	}
}
