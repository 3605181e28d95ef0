package reconcile

import (
	"cmp"
	"context"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// Status is how an account differs from the files.
type Status string

// The statuses.
const (
	MoreAccess Status = "moreAccess"
	NotDeleted Status = "notDeleted"
	Undeclared Status = "undeclared"
	LessAccess Status = "lessAccess"
	Missing    Status = "missing"
	Details    Status = "details"
	// Renamed is about a name and no one account. Reason says which.
	Renamed Status = "renamed"
	// Left and NotListed hold the files against HR's list, so the same account may have another finding.
	Left      Status = "left"
	NotListed Status = "notListed"
	// Suspended may be a leaver or a pause. Disputed is for a row of HR's list whose cells disagree.
	Suspended Status = "suspended"
	Disputed  Status = "disputed"
)

var mostPressingFirst = []Status{
	Renamed, Left, Suspended, Disputed, NotListed, MoreAccess, NotDeleted, Undeclared, LessAccess, Missing, Details,
}

// Drift is the plan that would undo the drift, with the findings behind it.
type Drift struct {
	plan.Plan
	// Findings come the most pressing first.
	Findings []Finding `json:"findings"`
	// Roster is nil when undeclared accounts were not looked for.
	Roster *RosterTally `json:"roster,omitempty"`
	// Staff is nil when HR's list was not given.
	Staff *StaffTally `json:"staff,omitempty"`
}

// RosterTally shows how much a roster was worth: a wrong one finds no accounts, and so no drift.
type RosterTally struct {
	LookedUp int `json:"lookedUp"`
	Accounts int `json:"accounts"`
}

// Finding is one account that differs.
type Finding struct {
	UserName string `json:"userName"`
	Status   Status `json:"status"`
	diag.Pos
	Reason string `json:"reason,omitempty"`
	// Holders, of a rename, are the accounts that have the new name. If it is no rename, their access has changed.
	Holders []string `json:"holders,omitempty"`
	// Keep and Revert say how to accept the difference, and how to undo it.
	Keep   string `json:"keep,omitempty"`
	Revert string `json:"revert,omitempty"`
	// Hint is the way on from a rename, and from what HR's list shows.
	Hint         string         `json:"hint,omitempty"`
	LastSignInAt perm.Timestamp `json:"lastSignInAt,omitempty"`
	Inactive     perm.Inactive  `json:"active,omitempty"`
	// Diff leads from the files to Braze: an added line is one that only Braze has.
	Diff        []plan.Difference `json:"diff"`
	BrokenRules []BrokenRule      `json:"brokenRules,omitempty"`
}

// BrokenRule is a rule that the account breaks through access that no file gives it.
type BrokenRule struct {
	Rule  string `json:"rule"`
	Cause string `json:"cause"`
}

// Complete reports whether everyone was checked, as things stand today.
func (r Drift) Complete() bool {
	return len(r.Unsettled()) == 0 && !r.Scope.Narrowed() && !r.Scope.NoHistory && r.Scope.AsOf == ""
}

// Drift turns a plan around: not what Apply would do, but what was done in Braze. It never writes.
func (d *Directory) Drift(ctx context.Context, braze *Braze) (Drift, error) {
	p, in, err := d.plan(ctx, braze, true)
	if err != nil {
		return Drift{}, err
	}
	p.Endpoint = plan.Endpoint{} // a drift report is not for applying
	drift := driftOf(in, p, d.options.Roster)
	for i := range drift.Findings {
		d.advise(&drift.Findings[i])
	}
	if d.staff != nil {
		d.staff.addTo(&drift, in.Observed)
	}
	return drift, nil
}

// driftOf takes an account in the snapshot that is neither declared nor a leaver to come from the roster.
func driftOf(in plan.Input, p plan.Plan, roster []string) Drift {
	// Guards and rules hold up writes, and drift makes none.
	p.Warnings, p.Blockers = slices.Concat(p.Warnings, p.Blockers, emptyEntriesWarning(in)), nil
	report := Drift{Plan: p, Findings: []Finding{}, Roster: tally(roster, in.Observed)}
	for _, rename := range p.Renames {
		problem := rename.Problem()
		report.Findings = append(report.Findings, Finding{
			Status: Renamed, Reason: problem.Message,
			Hint: problem.Hint, Holders: holdersOf(rename, in.Observed), Diff: []plan.Difference{},
		})
	}
	for _, change := range p.Changes {
		report.Findings = append(report.Findings, findingOf(change))
	}

	accounted := map[string]bool{}
	for _, user := range in.Desired.Users {
		accounted[address.Key(user.UserName)] = true
	}
	for _, leaver := range in.Leavers {
		accounted[address.Key(leaver.UserName)] = true
	}
	for _, lookup := range in.Observed {
		switch {
		case accounted[address.Key(lookup.UserName)]:
		case lookup.Err != nil:
			report.Unknown = append(report.Unknown, plan.UnknownOf(lookup, diag.Pos{}))
		case lookup.User != nil:
			report.Findings = append(report.Findings, Finding{
				UserName: lookup.User.UserName, Status: Undeclared, LastSignInAt: lookup.User.LastSignInAt,
				Inactive: lookup.User.Inactive, Diff: plan.Compare(perm.User{}, *lookup.User),
			})
		}
	}
	markBrokenRules(in, report.Findings)
	sortFindings(report.Findings)
	return report
}

func holdersOf(rename plan.Rename, accounts observed.Snapshot) []string {
	isRenamed := func(entry access.Entry) bool { return entry.Own() == perm.Ref{Name: rename.To, ID: rename.ID} }
	var holders []string
	for _, lookup := range accounts {
		if lookup.User != nil && slices.ContainsFunc(access.Flatten(lookup.User.Permissions), isRenamed) {
			holders = append(holders, lookup.User.UserName)
		}
	}
	return holders
}

func sortFindings(findings []Finding) {
	slices.SortStableFunc(findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(slices.Index(mostPressingFirst, a.Status),
			slices.Index(mostPressingFirst, b.Status)), address.Compare(a.UserName, b.UserName))
	})
}

func tally(roster []string, snapshot observed.Snapshot) *RosterTally {
	if len(roster) == 0 {
		return nil
	}
	listed := map[string]bool{}
	for _, userName := range roster {
		listed[address.Key(userName)] = true
	}
	counts := &RosterTally{}
	for _, lookup := range snapshot {
		if listed[address.Key(lookup.UserName)] {
			counts.LookedUp++
			if lookup.User != nil {
				counts.Accounts++
			}
		}
	}
	return counts
}

func findingOf(change plan.Change) Finding {
	finding := Finding{
		UserName: change.UserName, Status: Details, Pos: change.Pos, Reason: change.Reason, Diff: []plan.Difference{},
	}
	if change.Action == plan.Create {
		finding.Status = Missing
		return finding
	}
	finding.LastSignInAt, finding.Hint = change.Before.LastSignInAt, change.RenameHint
	finding.Inactive = change.Before.Inactive
	for _, d := range withoutSideEffects(change) {
		d.Unconfirmed = false // it matters only to a write
		switch d.Op {
		case plan.Add:
			d.Op = plan.Remove
			if d.IsAccess() && finding.Status == Details {
				finding.Status = LessAccess
			}
		case plan.Remove:
			d.Op = plan.Add
			if d.IsAccess() {
				finding.Status = MoreAccess
			}
		case plan.Replace:
			d.From, d.Value = d.Value, d.From
		}
		finding.Diff = append(finding.Diff, d)
	}
	if change.Action == plan.Delete {
		finding.Status = NotDeleted
	}
	return finding
}

// withoutSideEffects leaves out what only a write would change. A list that is equal in other words has not drifted,
// and nor has a workspace entry that grants nothing.
func withoutSideEffects(change plan.Change) []plan.Difference {
	maybeSideEffect := func(d plan.Difference) bool {
		return d.OnlyBy != "" && len(change.Respelled) > 0 || d.Kind == plan.Workspace
	}
	if change.After == nil || !slices.ContainsFunc(change.Diff, maybeSideEffect) {
		return change.Diff
	}
	type key struct {
		op              plan.Op
		workspace, team perm.Ref
		value           string
	}
	keyOf := func(d plan.Difference) key {
		return key{d.Op, perm.Ref{Name: d.Workspace, ID: d.WorkspaceID}, perm.Ref{Name: d.Team, ID: d.ID}, d.Value}
	}
	differs := map[key]bool{}
	for _, d := range plan.Compare(*change.Before, *change.After) {
		differs[keyOf(d)] = true
	}
	return slices.DeleteFunc(slices.Clone(change.Diff), func(d plan.Difference) bool {
		return maybeSideEffect(d) && !differs[keyOf(d)]
	})
}

// markBrokenRules checks the company as it is: live access where it was read, declared access elsewhere.
func markBrokenRules(in plan.Input, findings []Finding) {
	if len(findings) == 0 {
		return
	}
	company := access.Learn(in.Observed)
	checker := policy.NewChecker(in.Desired.Settings, company, in.Today)
	unread := map[string]desired.User{}
	for _, user := range in.Desired.Managed() {
		unread[address.Key(user.UserName)] = user
	}
	for _, lookup := range in.Observed {
		user := unread[address.Key(lookup.UserName)]
		if lookup.Err == nil {
			delete(unread, address.Key(lookup.UserName))
		}
		if lookup.User != nil {
			// An entry that grants nothing breaks no rule.
			account := *lookup.User
			workspaces := slices.Clone(account.Permissions.Workspaces)
			account.Permissions.Workspaces = slices.DeleteFunc(workspaces, access.IsEmpty)
			checker.AddLive(account, user)
		}
	}
	for _, user := range unread {
		checker.AddDeclared(user)
	}

	byUser := map[string]*Finding{}
	for i := range findings {
		byUser[address.Key(findings[i].UserName)] = &findings[i]
	}
	for _, violation := range checker.Violations() {
		finding := byUser[address.Key(violation.UserName)]
		handMade := slices.ContainsFunc(violation.Holdings, func(h access.Holding) bool { return !h.IsDeclared() })
		if finding != nil && (handMade || finding.Status == Undeclared) {
			finding.BrokenRules = append(finding.BrokenRules, BrokenRule{Rule: violation.Rule, Cause: violation.Cause})
		}
	}
}
