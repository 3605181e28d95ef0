package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Build makes the plan, with its guards and rules checked.
func Build(in Input) Plan {
	everyone := slices.Concat(in.Witnesses, in.Observed)
	b := builder{
		Input: in, company: access.Learn(everyone), plan: Plan{FormatVersion: FormatVersion, Changes: []Change{}},
		seen: make(map[string]observed.Lookup, len(everyone)), inScope: make(map[string]bool, len(in.Observed)),
		taken: make(map[string]bool, len(in.Observed)), doubts: map[string]diag.Problem{}, unshown: map[named]bool{},
	}
	for i, lookup := range everyone {
		key := address.Key(lookup.UserName)
		b.seen[key], b.inScope[key] = lookup, i >= len(in.Witnesses)
	}
	b.findRenames()
	files := map[string]bool{}
	for _, user := range in.Desired.Users {
		files[user.Pos.File] = true
		if live, ok := b.take(user.UserName, user.Pos, user.Absent); ok {
			b.declared(user, live)
		}
	}
	for _, leaver := range in.Leavers {
		pos := diag.Pos{File: leaver.File}
		if live, ok := b.take(leaver.UserName, pos, leaver.Doubt.Message == ""); ok && live != nil {
			b.remove(leaver.UserName, pos, leaver.reason(files[leaver.File]), live)
			b.doubts[address.Key(leaver.UserName)] = leaver.Doubt
		}
	}
	slices.SortFunc(b.plan.Changes, func(x, y Change) int { return address.Compare(x.UserName, y.UserName) })
	slices.SortFunc(b.plan.Unknown, func(x, y Unknown) int { return address.Compare(x.UserName, y.UserName) })

	b.holdDoubts()
	b.askHolders()
	b.awaitReplacements()
	b.awaitAdmin()
	b.checkGuards()
	b.holdDoubts()
	b.warnOfMisspeltSettings()
	b.checkRules()
	b.plan.Warnings = slices.Concat(b.plan.Warnings, in.Desired.ExpiryWarnings(in.Today), policy.MissingPrerequisites(in.Desired, b.company, in.Today)).Sorted()
	return b.plan
}

// The builder's maps are by address key.
type builder struct {
	Input
	company        *access.Company
	seen           map[string]observed.Lookup
	inScope, taken map[string]bool
	doubts         map[string]diag.Problem
	unreadLeavers  int
	renames        []swap
	// unshown are the newly granted names that no reply has shown.
	unshown  map[named]bool
	verbatim verbatim
	plan     Plan
}

func (b *builder) holdDoubts() {
	b.plan = b.plan.Hold(func(change Change) diag.Problem { return b.doubts[address.Key(change.UserName)] })
}

func (b *builder) history(userName string) History {
	if b.History == nil {
		return History{}
	}
	return b.History(userName)
}

// witness returns what was read of an address, or asks for it to be read.
func (b *builder) witness(userName string) (observed.Lookup, bool) {
	lookup, read := b.seen[address.Key(userName)]
	if !read && !slices.Contains(b.plan.Wanted, userName) {
		b.plan.Wanted = append(b.plan.Wanted, userName)
	}
	return lookup, read
}

// take returns an account if its address is in scope and was read. Each address is given out once.
func (b *builder) take(userName string, pos diag.Pos, leaves bool) (*perm.User, bool) {
	key := address.Key(userName)
	if !b.inScope[key] || b.taken[key] || b.Desired.Settings.Ignores(userName) {
		return nil, false
	}
	b.taken[key] = true
	lookup := b.seen[key]
	if lookup.Err != nil {
		b.plan.Unknown = append(b.plan.Unknown, UnknownOf(lookup, pos))
		if leaves {
			b.unreadLeavers++
		}
	}
	return lookup.User, lookup.Err == nil
}

func (b *builder) declared(user desired.User, live *perm.User) {
	history := b.history(user.UserName)
	switch {
	case live == nil && (user.Absent || user.Expires.Lapsed(b.Today) || history.OnlyExpiry):
		if user.Expires.Lapsed(b.Today) && !user.Absent {
			b.warn(user.Pos, "", fmt.Sprintf("%s has no account and expired after %s, so none is created", user.UserName, user.Expires), "move the date, or remove the user")
		} else if !user.Absent {
			b.warn(user.Pos, "", user.UserName+" has no account, and an expiry creates none", "remove the user, or run without --since to create the account")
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
		if have.UserName != user.UserName && have.UserName != address.Key(user.UserName) && spelling.FoldAccents(have.UserName) != spelling.FoldAccents(user.UserName) {
			b.warn(user.Pos, "", fmt.Sprintf("Braze spells %s as %s", user.UserName, have.UserName), "write it the same way, in case Braze's search minds the capitals")
		}
		if older, known := history.predates(have); history.New && (older || !known) {
			b.plan.TakenOver = append(b.plan.TakenOver, user.UserName)
		}
	}
	// An expiry must not wait for the files to catch up, and it names nothing new.
	if renamed, rename := b.afterRenames(user.Grants); b.FollowRenames || history.OnlyExpiry {
		user.Grants = renamed
	} else if rename != nil {
		b.doubts[address.Key(user.UserName)] = rename.Problem()
	}
	user.Grants = b.withBrazeNames(user.Grants)
	if live != nil && b.verbatim.matches(user, have, b.Today) {
		b.plan.Summary.Unchanged++
		return
	}
	want := b.wanted(user, have, history.OnlyExpiry)
	change := Change{Action: Update, UserName: user.UserName, Pos: user.Pos, Before: live, After: &want}
	if live == nil {
		change.Action = Create
	} else if len(compare(have, want)) == 0 {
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
	differences := effects(have, want)
	change.Diff, change.Respelled = b.explain(differences, user.Grants), respellings(have, want)
	noteExceptions(change.Diff, differences, user.Exceptions)
	for _, d := range differences {
		if n, ok := d.fact.named(); ok && d.Op == Add && b.doubts[address.Key(user.UserName)].Message == "" {
			b.noteGranted(user.UserName, n)
		}
	}
	if history.OnlyExpiry && slices.ContainsFunc(change.Diff, func(d Difference) bool { return d.IsAccess() && d.Op == Add }) {
		b.doubts[address.Key(user.UserName)] = diag.Problem{
			Code: "expiry", Message: "taking out what has lapsed would make the rest of a legacy list grant more",
			Hint: "remove the lapsed entry from the file, so that the change is reviewed",
		}
	}
	b.add(change)
}

// wanted returns the account as the files would have it.
func (b *builder) wanted(user desired.User, have perm.User, onlyExpiry bool) perm.User {
	tree, conflicts := desired.Unite(user.UserName, user.GrantsOn(b.Today))
	b.plan.Blockers = append(b.plan.Blockers, conflicts...)
	want := perm.User{
		UserName:    user.UserName,
		Name:        perm.Name{Given: cmp.Or(user.Name.Given, have.Name.Given), Family: cmp.Or(user.Name.Family, have.Name.Family)},
		Department:  cmp.Or(user.Department, have.Department),
		Permissions: withLiveIDs(tree, have.Permissions),
	}
	if onlyExpiry {
		gone := lapsed{}
		differences := compare(have, want)
		for i, d := range b.explain(differences, user.Grants) {
			if d.IsAccess() && (d.Expired != "" || user.Expires.Lapsed(b.Today)) {
				gone[differences[i].fact] = append(gone[differences[i].fact], d.Value)
			}
		}
		if len(gone) == 0 {
			return have
		}
		want = gone.takeFrom(have, want)
	}
	if meaning.IsDepartment(want.Department) {
		want.Department = strings.ToLower(want.Department)
	}
	return want
}

func (b *builder) remove(userName string, pos diag.Pos, reason string, live *perm.User) {
	if older, _ := b.history(userName).predates(*live); older {
		created, _ := live.CreatedAt.Date()
		reason += "; the account, from " + string(created) + ", is older than its file"
	}
	b.add(Change{Action: Delete, UserName: userName, Pos: pos, Reason: reason, Before: live, Diff: b.explain(compare(*live, perm.User{}), nil)})
}

func (b *builder) add(change Change) {
	b.plan.Summary.count(change.Action, 1)
	b.plan.Changes = append(b.plan.Changes, change)
}
