package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Leaver is an address that was once declared and no longer is.
type Leaver struct {
	UserName string
	File     string
	// Commit removed the address. It is empty when the removal is not committed.
	Commit string
}

func (l Leaver) reason(declared []desired.User) string {
	what := "file removed"
	if slices.ContainsFunc(declared, func(user desired.User) bool { return user.Pos.File == l.File }) {
		what = "removed from " + l.File
	}
	if l.Commit == "" {
		return what + " since the last commit"
	}
	return fmt.Sprintf("%s in %.7s", what, l.Commit)
}

// Input is what a plan is made from.
type Input struct {
	Desired *desired.Config
	Leavers []Leaver
	// Observed sets the scope: a user or leaver who is not in it is left alone,
	// and so is an account in it that is neither.
	Observed observed.Snapshot
	// Today decides which grants have lapsed.
	Today perm.Date
}

// Build makes the plan, with its guards and rules checked.
func Build(in Input) Plan {
	b := builder{
		Input:   in,
		company: policy.Learn(in.Observed),
		lookups: make(map[string]observed.Lookup, len(in.Observed)),
		plan:    Plan{FormatVersion: FormatVersion, Changes: []Change{}},
	}
	departments := map[string]string{}
	for _, lookup := range in.Observed {
		b.lookups[address.Key(lookup.UserName)] = lookup
		if lookup.User != nil {
			departments[address.Key(lookup.UserName)] = lookup.User.Department
		}
	}
	for _, user := range in.Desired.Users {
		if live, ok := b.take(user.UserName, user.Pos); ok {
			b.declared(user, live)
		}
	}
	for _, leaver := range in.Leavers {
		pos := diag.Pos{File: leaver.File}
		if live, ok := b.take(leaver.UserName, pos); ok && live != nil {
			b.remove(leaver.UserName, pos, leaver.reason(in.Desired.Users), live)
		}
	}
	slices.SortFunc(b.plan.Changes, func(x, y Change) int { return address.Compare(x.UserName, y.UserName) })
	slices.SortFunc(b.plan.Unknown, func(x, y Unknown) int { return address.Compare(x.UserName, y.UserName) })

	b.checkGuards()
	b.warnOfLastAdmin()
	b.warnOfMisspeltSettings()
	b.linkChangedAddresses()
	broken, unseen := policy.CheckDeclared(in.Desired, b.company, departments, in.Today)
	b.plan.Blockers = append(b.plan.Blockers, broken...)
	b.plan.Warnings = slices.Concat(b.plan.Warnings, unseen, in.Desired.ExpiryWarnings(in.Today)).Sorted()
	return b.plan
}

type builder struct {
	Input
	company *policy.Company
	lookups map[string]observed.Lookup
	plan    Plan
}

// take returns an account if its address is in scope and was read. Each address is given out once.
func (b *builder) take(userName string, pos diag.Pos) (*perm.User, bool) {
	lookup, ok := b.lookups[address.Key(userName)]
	delete(b.lookups, address.Key(userName))
	if !ok || b.Desired.Settings.Ignores(userName) {
		return nil, false
	}
	if lookup.Err != nil {
		b.plan.Unknown = append(b.plan.Unknown, UnknownOf(lookup, pos))
		return nil, false
	}
	return lookup.User, true
}

func (b *builder) declared(user desired.User, live *perm.User) {
	switch {
	case live == nil && (user.Absent || user.Expires.Lapsed(b.Today)):
		if !user.Absent {
			b.warn(user.Pos, "", fmt.Sprintf("%s has no account and expired after %s, so none is created", user.UserName, user.Expires), "move the date, or remove the user")
		}
		b.plan.Summary.Unchanged++
		return
	case user.Absent:
		b.remove(user.UserName, user.Pos, "state: absent", live)
		return
	}

	var have perm.User
	if live != nil {
		have = *live
	}
	user.Grants = b.withBrazeNames(user.Grants)
	tree, conflicts := desired.Unite(user.UserName, user.GrantsOn(b.Today))
	b.plan.Blockers = append(b.plan.Blockers, conflicts...)
	want := perm.User{
		UserName:    user.UserName,
		Name:        perm.Name{Given: cmp.Or(user.Name.Given, have.Name.Given), Family: cmp.Or(user.Name.Family, have.Name.Family)},
		Department:  cmp.Or(user.Department, have.Department),
		Permissions: tree,
	}
	if meaning.IsDepartment(want.Department) {
		want.Department = strings.ToLower(want.Department)
	}
	differences := compare(have, want)
	change := Change{Action: Update, UserName: user.UserName, Pos: user.Pos, Before: live, After: &want}
	switch {
	case live == nil:
		change.Action = Create
		b.plan.Summary.Create++
	case len(differences) > 0:
		b.plan.Summary.Update++
	default:
		b.plan.Summary.Unchanged++
		return
	}
	if user.Expires.Lapsed(b.Today) {
		change.Reason = "expired " + string(user.Expires)
	} else {
		b.plan.ValidThrough = b.plan.ValidThrough.Earlier(user.Expires)
	}
	for _, grant := range user.GrantsOn(b.Today) {
		b.plan.ValidThrough = b.plan.ValidThrough.Earlier(grant.Expires)
	}
	change.Diff = b.explain(differences, user.Grants)
	b.plan.Changes = append(b.plan.Changes, change)
}

func (b *builder) remove(userName string, pos diag.Pos, reason string, live *perm.User) {
	b.plan.Summary.Delete++
	b.plan.Changes = append(b.plan.Changes, Change{
		Action: Delete, UserName: userName, Pos: pos, Reason: reason, Before: live,
		Diff: b.explain(compare(*live, perm.User{}), nil),
	})
}

// withBrazeNames gives each reference by ID the name that Braze has for it, so
// that it unites with references by name. A name alone stays a name.
func (b *builder) withBrazeNames(grants []desired.Grant) []desired.Grant {
	named := slices.Clone(grants)
	for i := range named {
		grant := &named[i]
		complete := b.company.Complete(*grant)
		ref, actual := grant.Ref, complete.Ref
		if grant.Kind == desired.WorkspaceGrant {
			ref, actual = grant.Workspace, complete.Workspace
		}
		if ref.ID != "" && ref.Name != "" && spelling.FoldAccents(ref.Name) != spelling.FoldAccents(actual.Name) {
			b.warn(grant.Pos, "", fmt.Sprintf("the %s with ID %s is named %q in Braze, not %q", grant.Kind, ref.ID, actual.Name, ref.Name),
				"the ID decides; correct the name, or the ID if it is the wrong one")
		}
		if grant.Ref.ID != "" {
			grant.Ref = complete.Ref
		}
		if grant.Workspace.ID != "" {
			grant.Workspace = complete.Workspace
		}
	}
	return named
}
