package plan

import (
	"fmt"
	"time"

	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Input is what a plan is made from.
type Input struct {
	Desired *desired.Config
	Leavers []Leaver
	// Observed sets the scope: a user or leaver who is not in it is left alone,
	// and so is an account in it that is neither.
	Observed observed.Snapshot
	// Today decides which grants have lapsed.
	Today perm.Date

	// Witnesses are accounts outside the scope, read only for what they show: see Plan.Wanted.
	Witnesses observed.Snapshot
	// History, if set, says what git knows of an address.
	History func(userName string) History
	// Replaced, if set, reports whether some edit to the files put one name in place of another.
	Replaced func(before, after string) bool
	// FollowRenames compares as if the files had caught up with each rename, in place of holding the changes.
	FollowRenames bool
	// Targeted is set when a person picked the users. If the plan only takes access away,
	// a broken rule is then a warning.
	Targeted bool
}

// History is what git knows of one address.
type History struct {
	// DeclaredAt is when a file first declared it, or zero.
	DeclaredAt time.Time
	// New is set when that may not have been applied yet.
	New bool
	// Undone is set when no user's file is left of those that the same commit added, as after a revert.
	Undone bool
	// OnlyExpiry is set when nothing but a date that has passed brings the user into scope.
	OnlyExpiry bool
	// ArrivedWithRemoval are the addresses that came into its file as it left.
	ArrivedWithRemoval []string
}

// predates reports whether an account was made before its file. Braze gives times to the minute.
func (h History) predates(account perm.User) (older, known bool) {
	created, known := account.CreatedAt.Time()
	known = known && !created.IsZero() && !h.DeclaredAt.IsZero()
	return known && !created.Add(time.Minute).After(h.DeclaredAt), known
}

// revertDays is how long after a take-over its undoing is more likely a revert than someone leaving.
const revertDays = 30

// revertsTakeOver reports whether a leaver's removal seems meant to hand an account back, which it does not do.
func (h History) revertsTakeOver(account perm.User, today perm.Date) bool {
	older, _ := h.predates(account)
	return older && h.Undone && !perm.DateOf(h.DeclaredAt).AddDays(revertDays).Lapsed(today)
}

// Leaver is an address that was once declared and no longer is.
type Leaver struct {
	UserName string
	File     string
	// Commit removed the address. It is empty when the removal is not committed.
	Commit string
	// Doubt, if it has a message, holds the deletion.
	Doubt diag.Problem
}

func (l Leaver) reason(fileRemains bool) string {
	what := "file removed"
	if fileRemains {
		what = "removed from " + l.File
	}
	if l.Commit == "" {
		return what + " since the last commit"
	}
	return fmt.Sprintf("%s in %.7s", what, l.Commit)
}
