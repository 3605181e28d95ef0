// Package review answers who can do what, and why, in forms for people and for auditors.
package review

import (
	"strings"
	"time"

	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// Report is one access review, and its JSON.
type Report struct {
	FormatVersion int       `json:"formatVersion"`
	MadeAt        time.Time `json:"madeAt"`
	AsOf          perm.Date `json:"asOf"`
	// Live is set when the access was read from Braze rather than from the files.
	Live bool `json:"live"`
	Provenance
	Question Question `json:"question"`
	Users    []User   `json:"users"`
	Unseen   []Unseen `json:"unseen,omitempty"`
	// NoDepartment are those whom a question about a department cannot place.
	NoDepartment []string       `json:"noDepartment,omitempty"`
	Unknown      []plan.Unknown `json:"unknown,omitempty"`
	Warnings     diag.List      `json:"warnings,omitempty"`

	extra map[perm.Scope][]string
}

// Provenance says what a review was made from.
type Provenance struct {
	Dir    string `json:"dir"`
	Commit string `json:"commit,omitempty"`
	// Uncommitted is set when the files differ from the commit.
	Uncommitted   bool   `json:"uncommitted,omitempty"`
	Endpoint      string `json:"endpoint,omitempty"`
	Sandbox       bool   `json:"sandbox,omitempty"`
	RosterChecked bool   `json:"rosterChecked,omitempty"`
	// At is the date or ref that was asked for, when the files are those of an earlier commit, made on CommittedOn.
	At          string    `json:"at,omitempty"`
	CommittedOn perm.Date `json:"committedOn,omitempty"`
}

// Question narrows a review. The zero value asks about everything.
type Question struct {
	UserName    string `json:"userName,omitempty"`
	Permission  string `json:"permission,omitempty"`
	Workspace   string `json:"workspace,omitempty"`
	DormantDays int    `json:"dormantDays,omitempty"`
	// Targets are patterns of addresses, of which one must match.
	Targets    []string `json:"targets,omitempty"`
	Profile    string   `json:"profile,omitempty"`
	Department string   `json:"department,omitempty"`
}

// Status is how an account stands with the files.
type Status string

// The statuses.
const (
	Declared   Status = "declared"
	Undeclared Status = "undeclared"
	// NotDeleted is a leaver, or a user declared absent, who still has an account.
	NotDeleted Status = "notDeleted"
)

// Activity says whether an account is in use.
type Activity string

// The activities.
const (
	Active          Activity = "active"
	Dormant         Activity = "dormant"
	UnknownActivity Activity = "unknown"
)

// User is one person's access.
type User struct {
	UserName   string    `json:"userName"`
	Name       string    `json:"name,omitempty"`
	Department string    `json:"department,omitempty"`
	File       string    `json:"file,omitempty"`
	Status     Status    `json:"status"`
	Expires    perm.Date `json:"expires,omitempty"`
	// Profiles are those that have not lapsed, and Exceptions what the file leaves out of them.
	Profiles   []string `json:"profiles,omitempty"`
	Exceptions []string `json:"exceptions,omitempty"`
	// LastSignIn is a date, "never" or "unknown". Like Activity, only a live review has it.
	LastSignIn string   `json:"lastSignIn,omitempty"`
	Activity   Activity `json:"activity,omitempty"`
	Grants     []Grant  `json:"grants"`

	// held is what the question leaves of whole, and written is what the files give.
	held, whole, written policy.Effective
	// exceptionCount counts each string, and each whole entry, that Exceptions name.
	exceptionCount int
	rank           privilege
}

// Grant is one permission at one place, with every path that gives it.
// Permission is empty for an entry that lists none, or whose contents are unseen.
type Grant struct {
	Scope      perm.Scope `json:"scope"`
	Workspace  string     `json:"workspace,omitempty"`
	Team       string     `json:"team,omitempty"`
	Permission string     `json:"permission,omitempty"`
	Sensitive  bool       `json:"sensitive,omitempty"`
	Unseen     bool       `json:"unseen,omitempty"`
	Sources    []Source   `json:"sources"`
}

// Source is one path to a grant. File is empty when no file declares it.
type Source struct {
	File          string `json:"file,omitempty"`
	Line          int    `json:"line,omitempty"`
	Profile       string `json:"profile,omitempty"`
	Role          string `json:"role,omitempty"`
	PermissionSet string `json:"permissionSet,omitempty"`
	Legacy        string `json:"legacy,omitempty"`
	// Through is the string that is held, such as admin, when it is not the one asked about.
	Through string    `json:"through,omitempty"`
	Expires perm.Date `json:"expires,omitempty"`
}

// Unseen is a role, set or workspace ID that the review cannot see into, and who has it.
type Unseen struct {
	What  string   `json:"what"`
	Users []string `json:"users"`
}

// path words the source without its expiry.
func (s Source) path() string {
	steps := policy.Source{Profile: s.Profile, Role: perm.Ref{Name: s.Role}, Set: perm.Ref{Name: s.PermissionSet}, Legacy: s.Legacy}.Steps()
	if s.Through != "" {
		steps = append(steps, s.Through)
	}
	where := diag.Pos{File: s.File, Line: s.Line}.String()
	if where == "" {
		where = "not in the files"
	}
	if len(steps) == 0 {
		return where
	}
	return strings.Join(steps, " > ") + " (" + where + ")"
}

func (g Grant) why() string {
	paths := make([]string, len(g.Sources))
	for i, source := range g.Sources {
		paths[i] = source.path()
		if source.Expires != "" {
			paths[i] += ", until " + string(source.Expires)
		}
	}
	return strings.Join(paths, "; ")
}

// expires returns the day after which no path gives the grant, if there is one.
func (g Grant) expires() perm.Date {
	var last perm.Date
	for _, source := range g.Sources {
		if source.Expires == "" {
			return ""
		}
		last = max(last, source.Expires)
	}
	return last
}

func (g Grant) label() string {
	switch {
	case g.Unseen:
		return "(contents not visible)"
	case g.Permission == "":
		return "(no permissions)"
	}
	return g.Permission
}
