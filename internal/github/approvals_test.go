package github

import (
	"fmt"
	"testing"
	"time"

	gh "github.com/google/go-github/v93/github"
)

func TestOnlyAnotherPersonsLastWordBeforeTheMergeCounts(t *testing.T) {
	merged := time.Date(2026, 10, 1, 12, 0, 0, 0, time.UTC)
	pull := &gh.PullRequest{User: &gh.User{Login: new("Ana")}, Head: &gh.PullRequestBranch{SHA: new("head")}, MergedAt: &gh.Timestamp{Time: merged}}
	by := func(login, state, commit string, hours time.Duration) *gh.PullRequestReview {
		return &gh.PullRequestReview{User: &gh.User{Login: &login}, State: &state, CommitID: &commit, SubmittedAt: &gh.Timestamp{Time: merged.Add(hours * time.Hour)}}
	}
	for name, c := range map[string]struct {
		reviews []*gh.PullRequestReview
		want    string
	}{
		"none":              {nil, "notApproved []"},
		"by its author":     {[]*gh.PullRequestReview{by("ana", "APPROVED", "head", -1)}, "notApproved []"},
		"after the merge":   {[]*gh.PullRequestReview{by("bo", "APPROVED", "head", 1)}, "notApproved []"},
		"dismissed":         {[]*gh.PullRequestReview{by("bo", "DISMISSED", "head", -1)}, "notApproved []"},
		"taken back":        {[]*gh.PullRequestReview{by("bo", "APPROVED", "head", -2), by("bo", "CHANGES_REQUESTED", "head", -1)}, "notApproved []"},
		"then a comment":    {[]*gh.PullRequestReview{by("bo", "APPROVED", "head", -2), by("bo", "COMMENTED", "head", -1)}, "approved [bo]"},
		"an older commit":   {[]*gh.PullRequestReview{by("bo", "APPROVED", "old", -2), by("bo", "COMMENTED", "head", -1)}, "olderCommitApproved [bo]"},
		"older and current": {[]*gh.PullRequestReview{by("bo", "APPROVED", "old", -2), by("cy", "APPROVED", "head", -1)}, "approved [cy]"},
	} {
		if verdict, approvers := judge(pull, c.reviews); fmt.Sprint(verdict, " ", approvers) != c.want {
			t.Errorf("%s: got %s %v, want %s", name, verdict, approvers, c.want)
		}
	}
}
