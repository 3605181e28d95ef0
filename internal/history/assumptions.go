package history

import (
	"cmp"
	"fmt"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Assumptions says what an answer about some days takes for granted of the Timeline, and what that leaves out.
// An empty day is no limit.
func (r *Repo) Assumptions(timeline []Commit, from, to perm.Date) diag.List {
	to = cmp.Or(to, "9999-12-31")
	var pulls, redated []string
	var lastChange perm.Date
	for _, commit := range timeline {
		if len(commit.Files) > 0 {
			lastChange = commit.Day()
		}
		if commit.isPull && lastChange >= commit.forkedOn && commit.Day() >= from && commit.forkedOn <= to {
			pulls = append(pulls, fmt.Sprintf("%.7s", commit.ID))
		}
		if doubt := commit.redated; doubt != nil && len(commit.Files) > 0 && doubt.last >= from && doubt.first <= to {
			redated = append(redated, fmt.Sprintf("%.7s of %s counts as %s", commit.ID, doubt.stated, commit.Day()))
		}
	}
	assumptions := r.unfollowedMoveWarning()
	if len(pulls) > 0 {
		assumptions = append(assumptions, diag.Problem{
			Code: "pulled",
			Message: "history is read through the second parent of " + english.List(pulls, 5) +
				`, which seems to have been the main branch, as after "git pull" in an old clone`,
			Hint: `git does not record where a branch has been; "git pull --rebase" leaves no such doubt`,
		})
	}
	if len(redated) > 0 {
		assumptions = append(assumptions, diag.Problem{
			Code:    "redated",
			Message: "git's dates are out of order or in the future, so commit " + english.List(redated, 5),
			Hint:    "the committer's clock may have been wrong; the pull request or the journal has the true day",
		})
	}
	return assumptions
}
