// Package plan compares declared users with live accounts. It does no I/O, and
// the same input always gives the same Plan. Start at Plan for the value, and at Build for how it is made.
package plan

import (
	"fmt"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// FormatVersion is the version of the plan JSON. Keys may be added within a version.
const FormatVersion = 1

// Plan is everything that a run would change. It is a plain value: what is
// shown, saved and applied all comes from it.
type Plan struct {
	FormatVersion int      `json:"formatVersion"`
	Summary       Summary  `json:"summary"`
	Changes       []Change `json:"changes"`
	// Held are the changes in doubt. They are not among Changes.
	Held []Held `json:"held,omitempty"`
	// Renames are the names that seem to have changed in Braze.
	Renames []Rename `json:"renames,omitempty"`
	// TakenOver are the newly declared users who have an account already.
	TakenOver []string `json:"takenOver,omitempty"`
	// Unknown are the users who could not be read. They get no change.
	Unknown []Unknown `json:"unknown,omitempty"`
	// Blockers are tripped guards and broken rules. A plan with any is not applied.
	Blockers diag.List `json:"blockers,omitempty"`
	Warnings diag.List `json:"warnings,omitempty"`
	// ValidThrough is the last day on which every grant that the plan writes still holds.
	ValidThrough perm.Date `json:"validThrough,omitempty"`
	// Wanted are addresses outside the scope whose accounts would settle a doubt.
	// Read them into Input.Witnesses, and build again.
	Wanted []string `json:"-"`

	// Build leaves the rest to its caller.

	// Unseen are the parts of the directory that could not be read.
	Unseen diag.List `json:"unseen,omitempty"`
	// Loosenings are the expiries, guards and rules that allow more than they did at Scope.Since.
	Loosenings diag.List `json:"loosenings,omitempty"`
	// EndDates are the access that has got a last day, or an earlier one, since Scope.Since. Without that, it is
	// since before the last commit.
	EndDates diag.List `json:"endDates,omitempty"`
	// AtRisk are the accounts that this plan leaves alone, and that a rebase of the branch being merged would delete.
	AtRisk   diag.List `json:"atRisk,omitempty"`
	Scope    Scope     `json:"scope,omitzero"`
	Endpoint Endpoint  `json:"endpoint,omitzero"`
	// Checksum is set by Seal.
	Checksum string `json:"checksum,omitempty"`
}

// Summary counts users by what happens to them.
type Summary struct {
	Create    int `json:"create"`
	Update    int `json:"update"`
	Delete    int `json:"delete"`
	Unchanged int `json:"unchanged"`
	Held      int `json:"held,omitempty"`
}

// Scope says what a run looked at.
type Scope struct {
	// Dir is the directory's path in its repository.
	Dir       string   `json:"dir,omitempty"`
	Since     string   `json:"since,omitempty"`
	Targets   []string `json:"targets,omitempty"`
	NoHistory bool     `json:"noHistory,omitempty"`
	// AsOf is set in a preview of another day, which cannot be applied.
	AsOf perm.Date `json:"asOf,omitempty"`
	// Commits are those after Since that changed the directory, oldest first.
	Commits []string `json:"commits,omitempty"`
	// Files are those that changed after Since.
	Files []string `json:"files,omitempty"`
	// Everyone is set when Since narrows nothing, and only its checks apply.
	Everyone bool `json:"everyone,omitempty"`
	// Commit is what was checked out. Uncommitted is set when the files differed from it.
	Commit      string `json:"commit,omitempty"`
	Uncommitted bool   `json:"uncommitted,omitempty"`
	// Behind is set when Since is ahead of the files, which are then out of date.
	Behind bool `json:"behind,omitempty"`
}

// Refusal returns why a plan of this scope may be neither saved nor applied, or nil.
func (s Scope) Refusal() error {
	switch {
	case s.AsOf != "":
		return diag.Problem{
			Message: fmt.Sprintf("this plan is a preview of %s and cannot be applied", s.AsOf),
			Hint:    "plan again without --as-of",
		}
	case s.Behind:
		return diag.Problem{
			Code:    "behind",
			Message: fmt.Sprintf("%s is ahead of this commit, so the plan is neither saved nor applied", s.Since),
			Hint:    "run on the newest commit",
		}
	}
	return nil
}

// Narrowed reports whether some users were left out.
func (s Scope) Narrowed() bool { return s.Since != "" && !s.Everyone || len(s.Targets) > 0 }

// Endpoint identifies the company that a plan was made against.
type Endpoint struct {
	URL string `json:"url"`
	// OriginDigest tells companies on one instance apart without holding the origin.
	OriginDigest string `json:"originDigest,omitempty"`
}

// Action is what happens to an account.
type Action string

// The actions.
const (
	Create Action = "create"
	Update Action = "update"
	Delete Action = "delete"
)

// Change is one write.
type Change struct {
	Action   Action `json:"action"`
	UserName string `json:"userName"`
	// Pos is where the user is declared, or the file that a leaver had.
	diag.Pos
	// Reason is for display, and never steers a write.
	Reason string `json:"reason,omitempty"`
	// Before is nil for a create, and After for a delete.
	Before    *perm.User   `json:"before"`
	After     *perm.User   `json:"after"`
	Diff      []Difference `json:"diff"`
	Respelled []Respelling `json:"respelled,omitempty"`
	// SpareWorkspace is set when neither Before nor After has a workspace. If Braze refuses a write with none,
	// this one is listed, with no permissions.
	SpareWorkspace *perm.Workspace `json:"spareWorkspace,omitempty"`
	// KeptExtras words the sensitive access that someone whose profiles change keeps through their own entries.
	// Build leaves it to its caller.
	KeptExtras []string `json:"keptExtras,omitempty"`
	// RenameHint is set if the difference could also come from a rename in the dashboard, and says what to do then.
	RenameHint string `json:"renameHint,omitempty"`
	// ReplacedBy lists new addresses that may be this person's. The delete waits for their creates.
	ReplacedBy []string `json:"replacedBy,omitempty"`
	// AwaitsAdmin lists those who become company admin. This change takes the last one away, so it
	// waits for one of them.
	AwaitsAdmin []string `json:"awaitsAdmin,omitempty"`
}

// Unknown is a user whose account could not be read.
type Unknown struct {
	UserName string `json:"userName"`
	diag.Pos
	Error string `json:"error"`
	Hint  string `json:"hint,omitempty"`
}

// UnknownOf records a look-up that failed.
func UnknownOf(lookup observed.Lookup, pos diag.Pos) Unknown {
	return Unknown{UserName: lookup.UserName, Pos: pos, Error: lookup.Err.Error(), Hint: diag.Of(lookup.Err)[0].Hint}
}

// Problem words the failure as an error.
func (u Unknown) Problem() diag.Problem {
	return diag.Problem{Pos: u.Pos, Message: u.UserName + " could not be read: " + u.Error, Hint: u.Hint}
}

// Unread words the failed look-ups as errors, one per cause.
func Unread(unknown []Unknown) diag.List {
	var problems diag.List
	for _, group := range english.Group(unknown, func(u Unknown) [2]string { return [2]string{u.Error, u.Hint} }) {
		names := make([]string, len(group))
		for i, u := range group {
			names[i] = u.UserName
		}
		all := group[0]
		all.UserName = english.List(names, 5)
		if len(group) > 1 {
			all.Pos = diag.Pos{}
		}
		problems = append(problems, all.Problem())
	}
	return problems
}

// Op is what a difference does.
type Op string

// The operations.
const (
	Add     Op = "add"
	Remove  Op = "remove"
	Replace Op = "replace"
)

// Kind is what a difference is about.
type Kind string

// The kinds of difference.
const (
	GivenName  Kind = "givenName"
	FamilyName Kind = "familyName"
	Department Kind = "department"
	Role       Kind = "role"
	Workspace  Kind = "workspace"
	Set        Kind = "permissionSet"
	Team       Kind = "team"
	Permission Kind = "permission"
)

// Difference is one visible line of a change. A permission is a company
// permission when Workspace is empty, and a team permission when Team is set.
type Difference struct {
	Op        Op     `json:"op"`
	Kind      Kind   `json:"kind"`
	Workspace string `json:"workspace,omitempty"`
	Team      string `json:"team,omitempty"`
	Value     string `json:"value"`
	// WorkspaceID, and ID for a team, role or set, are set only where the user has two things of that name.
	WorkspaceID string `json:"workspaceId,omitempty"`
	ID          string `json:"id,omitempty"`
	// From is the old value of a replacement.
	From      string `json:"from,omitempty"`
	Sensitive bool   `json:"sensitive,omitempty"`
	// Unseen marks an added role or set whose contents no reply has shown, so it may be sensitive.
	Unseen bool `json:"unseen,omitempty"`
	// UnconfirmedID is the ID that will be sent, when no reply has shown that it goes with the name in Value.
	UnconfirmedID string `json:"unconfirmedId,omitempty"`
	// Unconfirmed marks a granted name that no reply has shown, so the write may fail.
	Unconfirmed bool `json:"unconfirmed,omitempty"`
	// OnlyBy is set when just one of Braze's two tables makes this a difference, so it may not happen.
	OnlyBy perm.Revision `json:"onlyBy,omitempty"`
	// Profiles are those that give an added grant.
	Profiles []string `json:"profiles,omitempty"`
	// LeftOutOf are the profiles that would give a removed grant, but for an exception.
	LeftOutOf []string `json:"leftOutOf,omitempty"`
	// Expired is the last day of a grant that is removed because it lapsed.
	Expired perm.Date `json:"expired,omitempty"`
	// Expires is the last day of an added grant that is temporary.
	Expires perm.Date `json:"expires,omitempty"`
}

// IsAccess reports whether the difference is about access rather than a name or department.
func (d Difference) IsAccess() bool {
	return d.Kind != GivenName && d.Kind != FamilyName && d.Kind != Department
}
