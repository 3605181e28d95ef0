package plan

import (
	"slices"
	"sync"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Build makes the plan, with its guards and rules checked.
func Build(in Input) Plan {
	b := newBuilder(in)
	b.findRenames()
	b.planUsers()
	b.planLeavers()
	slices.SortFunc(b.plan.Changes, func(x, y Change) int { return address.Compare(x.UserName, y.UserName) })
	slices.SortFunc(b.plan.Unknown, func(x, y Unknown) int { return address.Compare(x.UserName, y.UserName) })
	b.holdDoubts()

	// These look at the changes together, and may raise more doubts.
	b.askForAHolder()
	b.awaitReplacements()
	b.awaitAdmin()
	b.checkGuards()
	b.holdDoubts()

	b.warnOfMisspeltSettings()
	b.warnOfInactive()
	b.checkRules()
	b.warn(in.Desired.ExpiryWarnings(in.Today)...)
	b.warn(policy.MissingPrerequisites(in.Desired, b.company, in.Today)...)
	b.plan.Warnings = b.plan.Warnings.Sorted()
	return b.plan
}

// builder holds a plan while it is made.
type builder struct {
	Input
	plan    Plan
	company *access.Company

	// These four are by address key. lookups has every account that was read, in scope or not.
	lookups map[string]observed.Lookup
	inScope map[string]bool
	planned map[string]bool
	doubts  map[string]diag.Problem

	unreadLeavers int
	// renames are those of the plan. Each of possibleRenames could just as well be one person who was moved.
	renames, possibleRenames []swap
	// unconfirmed are the workspaces, teams, roles and sets that the plan grants and that no reply has shown.
	unconfirmed map[entity.Entity]bool
	wordForWord wordForWord
	// workspacesInFiles is findWorkspacesInFiles, run at most once.
	workspacesInFiles func() []perm.Ref
}

func newBuilder(in Input) *builder {
	everyone := slices.Concat(in.Witnesses, in.Observed)
	b := &builder{
		Input:       in,
		plan:        Plan{FormatVersion: FormatVersion, Changes: []Change{}},
		company:     access.Learn(everyone),
		lookups:     make(map[string]observed.Lookup, len(everyone)),
		inScope:     make(map[string]bool, len(in.Observed)),
		planned:     make(map[string]bool, len(in.Observed)),
		doubts:      map[string]diag.Problem{},
		unconfirmed: map[entity.Entity]bool{},
	}
	b.workspacesInFiles = sync.OnceValue(b.findWorkspacesInFiles)
	for i, lookup := range everyone {
		key := address.Key(lookup.UserName)
		b.lookups[key] = lookup
		b.inScope[key] = i >= len(in.Witnesses)
	}
	return b
}

// account returns nil if an address has no account, or was not read.
func (b *builder) account(userName string) *perm.User { return b.lookups[address.Key(userName)].User }

// askFor reports whether an address was looked up. If not, it is added to Plan.Wanted, for the next Build.
func (b *builder) askFor(userName string) (lookedUp bool) {
	_, lookedUp = b.lookups[address.Key(userName)]
	if !lookedUp && !slices.Contains(b.plan.Wanted, userName) {
		b.plan.Wanted = append(b.plan.Wanted, userName)
	}
	return lookedUp
}

func (b *builder) history(userName string) History {
	if b.History == nil {
		return History{}
	}
	return b.History(userName)
}

// doubt has the change to an account held, if there is one.
func (b *builder) doubt(userName string, why diag.Problem) { b.doubts[address.Key(userName)] = why }

func (b *builder) isInDoubt(userName string) bool {
	return b.doubts[address.Key(userName)].Message != ""
}

func (b *builder) holdDoubts() {
	b.plan = b.plan.Hold(func(change Change) diag.Problem { return b.doubts[address.Key(change.UserName)] })
}

func (b *builder) warn(warnings ...diag.Problem) {
	b.plan.Warnings = append(b.plan.Warnings, warnings...)
}

func (b *builder) add(change Change) {
	b.plan.Summary.count(change.Action, 1)
	b.plan.Changes = append(b.plan.Changes, change)
}

// claim returns the account of an address that is in scope and could be read, or nil if it has none. Each address
// can be claimed once, so that no account gets two changes.
func (b *builder) claim(userName string, pos diag.Pos, wouldDelete bool) (live *perm.User, ok bool) {
	key := address.Key(userName)
	if !b.inScope[key] || b.planned[key] || b.Desired.Settings.Ignores(userName) {
		return nil, false
	}
	b.planned[key] = true
	lookup := b.lookups[key]
	if lookup.Err != nil {
		b.plan.Unknown = append(b.plan.Unknown, UnknownOf(lookup, pos))
		if wouldDelete {
			b.unreadLeavers++
		}
	}
	return lookup.User, lookup.Err == nil
}

func (b *builder) planUsers() {
	for _, user := range b.Desired.Users {
		if live, ok := b.claim(user.UserName, user.Pos, user.Absent); ok {
			b.planUser(user, live)
		}
	}
}

func (b *builder) planLeavers() {
	remainingFiles := map[string]bool{}
	for _, user := range b.Desired.Users {
		remainingFiles[user.Pos.File] = true
	}
	for _, leaver := range b.Leavers {
		pos := diag.Pos{File: leaver.File}
		live, ok := b.claim(leaver.UserName, pos, leaver.Doubt.Message == "")
		if !ok || live == nil {
			continue
		}
		reason := leaver.reason(remainingFiles[leaver.File])
		if b.history(leaver.UserName).revertsTakeOver(*live, b.Today) {
			created, _ := live.CreatedAt.Date()
			reason += "; the account, from " + string(created) + ", is older than its file"
		}
		b.planDelete(leaver.UserName, pos, reason, live)
		b.doubt(leaver.UserName, leaver.Doubt)
	}
}

func (b *builder) planDelete(userName string, pos diag.Pos, reason string, live *perm.User) {
	b.add(Change{
		Action: Delete, UserName: userName, Pos: pos, Reason: reason,
		Before: live, Diff: b.explain(compare(*live, perm.User{}), nil),
	})
}
