package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// planUser adds the change that one declared user needs, if any. live is nil if they have no account.
func (b *builder) planUser(user desired.User, live *perm.User) {
	history := b.history(user.UserName)
	if live == nil && b.staysWithoutAccount(user, history) {
		b.plan.Summary.Unchanged++
		return
	}
	if user.Absent {
		b.planDelete(user.UserName, user.Pos, "state: absent", live)
		return
	}

	var have perm.User
	if live != nil {
		have = *live
		b.warnOfOtherSpelling(user, have.UserName)
		if older, known := history.predates(have); history.New && (older || !known) {
			b.plan.TakenOver = append(b.plan.TakenOver, user.UserName)
		}
	}
	renamed, rename := afterRenames(user.Grants, b.renames, b.Today)
	possiblyRenamed, possibleRename := afterRenames(renamed, b.possibleRenames, b.Today)
	switch {
	case history.OnlyExpiry:
		// An expiry must not wait for the files to catch up with a rename, and it names nothing new.
		user.Grants, possibleRename = possiblyRenamed, nil
	case b.FollowRenames:
		user.Grants = renamed
	case rename != nil:
		b.doubt(user.UserName, rename.Problem())
	}
	user.Grants = b.withBrazeNames(user.Grants)

	if live != nil && b.wordForWord.matches(user, have, b.Today) {
		b.plan.Summary.Unchanged++
		return
	}
	want := b.wantedAccount(user, have, history.OnlyExpiry)
	if live != nil && len(compare(have, want)) == 0 {
		b.plan.Summary.Unchanged++
		return
	}
	change := b.describeWrite(user, have, want)
	change.Before = live
	if possibleRename != nil {
		change.RenameHint = possibleRename.asPossibility()
	}
	if live == nil {
		change.Action = Create
	}
	if history.OnlyExpiry && change.addsAccess() {
		b.doubt(user.UserName, diag.Problem{
			Code:    "expiry",
			Message: "taking out what has lapsed would make the rest of a legacy list grant more",
			Hint:    "remove the lapsed entry from the file, so that the change is reviewed",
		})
	}
	b.add(change)
}

// staysWithoutAccount reports whether a user who has no account is to get none, and warns if that may surprise.
func (b *builder) staysWithoutAccount(user desired.User, history History) bool {
	switch {
	case user.Absent:
	case user.Expires.Lapsed(b.Today):
		b.warn(diag.Problem{
			Pos: user.Pos,
			Message: fmt.Sprintf("%s has no account and expired after %s, so none is created",
				user.UserName, user.Expires),
			Hint: `move the date, or run "scim-sync remove ` + safe.Argument(user.UserName) + `"`,
		})
	case history.OnlyExpiry:
		b.warn(diag.Problem{
			Pos:     user.Pos,
			Message: user.UserName + " has no account, and an expiry creates none",
			Hint: `run "scim-sync remove ` + safe.Argument(user.UserName) +
				`", or run without --since to create the account`,
		})
	default:
		return false
	}
	return true
}

// warnOfOtherSpelling warns if Braze has the address with other capitals. All in lower case needs no warning, since
// the client tries that spelling by itself.
func (b *builder) warnOfOtherSpelling(user desired.User, inBraze string) {
	if inBraze == user.UserName || inBraze == address.Key(user.UserName) ||
		spelling.FoldAccents(inBraze) == spelling.FoldAccents(user.UserName) {
		return
	}
	b.warn(diag.Problem{
		Pos:     user.Pos,
		Message: fmt.Sprintf("Braze spells %s as %s", user.UserName, inBraze),
		Hint:    "write it the same way, in case Braze's search minds the capitals",
	})
}

// wantedAccount returns the account as the files would have it. What they leave out of the name and department stays.
func (b *builder) wantedAccount(user desired.User, have perm.User, onlyExpiry bool) perm.User {
	tree, conflicts := desired.Unite(user.UserName, user.GrantsOn(b.Today))
	b.plan.Blockers = append(b.plan.Blockers, conflicts...)
	want := perm.User{
		UserName:    user.UserName,
		Name:        fillName(user.Name, have.Name),
		Department:  cmp.Or(user.Department, have.Department),
		Permissions: withLiveIDs(tree, have.Permissions),
	}
	if onlyExpiry {
		want = b.withoutLapsed(user, have, want)
	}
	if meaning.IsDepartment(want.Department) {
		want.Department = strings.ToLower(want.Department)
	}
	return want
}

func fillName(name, fallback perm.Name) perm.Name {
	return perm.Name{Given: cmp.Or(name.Given, fallback.Given), Family: cmp.Or(name.Family, fallback.Family)}
}

// describeWrite returns an update with all that a reviewer is told of it. It also checks the names that it grants,
// and ends the plan's validity with the first of the user's expiries.
func (b *builder) describeWrite(user desired.User, have, want perm.User) Change {
	differences := effects(have, want)
	change := Change{
		Action: Update, UserName: user.UserName, Pos: user.Pos, After: &want,
		Diff: b.explain(differences, user.Grants), Respelled: respellings(have, want),
	}
	if len(have.Permissions.Workspaces)+len(want.Permissions.Workspaces) == 0 {
		change.SpareWorkspace = b.spareWorkspace(want.Permissions.Roles)
	}
	noteExceptions(change.Diff, differences, user.Exceptions)
	for _, d := range differences {
		if d.addsEntity() && !b.isInDoubt(user.UserName) {
			b.checkGrantedName(user.UserName, d.entity)
		}
	}

	if user.Expires.Lapsed(b.Today) {
		change.Reason = "expired " + string(user.Expires)
	} else {
		b.plan.ValidThrough = b.plan.ValidThrough.Earlier(user.Expires)
	}
	for _, grant := range user.GrantsOn(b.Today) {
		b.plan.ValidThrough = b.plan.ValidThrough.Earlier(grant.Expires)
	}
	return change
}

func (c Change) addsAccess() bool {
	return slices.ContainsFunc(c.Diff, func(d Difference) bool { return d.IsAccess() && d.Op == Add })
}
