// Package desired loads a directory of YAML files into the users that it
// declares, with the file and line of everything. Start at Config for the result, and at Load for how it is read.
package desired

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Config is a loaded directory.
type Config struct {
	// Users are in address order, and include the ignored ones.
	Users    []User
	Profiles []Profile
	Settings Settings
	Warnings diag.List
}

// Managed returns the users that the settings do not ignore.
func (c *Config) Managed() []User {
	managed := slices.Grow([]User(nil), len(c.Users))
	for _, user := range c.Users {
		if !c.Settings.Ignores(user.UserName) {
			managed = append(managed, user)
		}
	}
	return managed
}

// User is one declared user.
type User struct {
	Pos      diag.Pos
	UserName string
	// Name and Department may be empty, which leaves them as Braze has them.
	Name       perm.Name
	Department string
	// Absent asks for the account to be deleted.
	Absent  bool
	Expires perm.Date
	// Profiles are the lower-case names of the user's profiles.
	Profiles []string
	// Grants are the user's own and their profiles', lapsed ones included. Users with the same grants share
	// one slice, and a profile's members share its Permissions: clone either before changing it. Appending to
	// Grants is safe.
	Grants []Grant
	// Exceptions are what the user's references leave out of their profiles; Grants is without them
	// already. One with no permissions stands for a whole workspace, team, role or set.
	Exceptions []Grant
}

// GrantsOn returns the grants that still hold on a day, in a new slice.
func (u User) GrantsOn(today perm.Date) []Grant {
	held := make([]Grant, 0, len(u.Grants))
	for _, grant := range u.Grants {
		if !grant.Expires.Lapsed(today) {
			held = append(held, grant)
		}
	}
	return held
}

// Profile is access that several users share.
type Profile struct {
	Pos         diag.Pos
	Name        string
	Description string
	Grants      []Grant
}

// Kind is what a grant gives.
type Kind string

// The kinds of grant.
const (
	CompanyGrant   Kind = "company"
	RoleGrant      Kind = "role"
	WorkspaceGrant Kind = "workspace"
	SetGrant       Kind = "set"
	TeamGrant      Kind = "team"
)

// Grant is one list of permissions, role or permission set. Each workspace
// entry gives a WorkspaceGrant, whose list may be empty.
type Grant struct {
	Pos  diag.Pos
	Kind Kind
	// Workspace is set for workspace, set and team grants.
	Workspace perm.Ref
	// Ref is the role, set or team.
	Ref         perm.Ref
	Permissions []Permission
	// Profile is empty for the user's own grants.
	Profile string
	// Expires is the earliest date on the entry, the profile reference and the user.
	Expires perm.Date
	// Dated is set when the entry or the profile reference has a date of its own.
	Dated bool
}

// Permission is one string, spelled as the catalog spells it.
type Permission struct {
	Pos    diag.Pos
	String string
}

// Scope returns the scope of the grant's permissions.
func (g Grant) Scope() perm.Scope {
	switch g.Kind {
	case CompanyGrant:
		return perm.CompanyScope
	case TeamGrant:
		return perm.TeamScope
	default:
		return perm.WorkspaceScope
	}
}

// MakesAdmin reports whether the grant makes a company administrator.
func (g Grant) MakesAdmin() bool {
	return g.Kind == CompanyGrant && slices.Contains(g.Strings(), perm.Admin)
}

// Label words a grant or an exception, such as "view_pii in workspace Production".
func (g Grant) Label() string {
	place := entity.Entity{Kind: entity.Kind(g.Kind), Workspace: g.Workspace, Ref: g.Ref}.String()
	if len(g.Permissions) == 0 {
		return place
	}
	return english.List(g.Strings(), len(g.Permissions)) + " in " + place
}

// Strings returns the grant's permissions without their positions in the file.
func (g Grant) Strings() []string {
	list := make([]string, len(g.Permissions))
	for i, permission := range g.Permissions {
		list[i] = permission.String
	}
	return list
}

// Settings is the content of scim-sync.yaml. To change Protect or Ignore, assign a new slice: Load indexes them.
type Settings struct {
	// File is the path inside the directory, or empty when there is no such file.
	File             string
	Protect          []string
	Ignore           []string
	MaxDeletes       int
	ExtraPermissions map[perm.Scope][]string
	AllowedDomains   []string
	Rules            []Rule
	Staff            StaffSettings

	protected, ignored patternIndex
}

// Ignores reports whether an address is managed elsewhere.
func (s Settings) Ignores(userName string) bool { return s.ignored.matches(s.Ignore, userName) }

// Protects reports whether an address may neither be deleted nor lose company admin.
func (s Settings) Protects(userName string) bool {
	if s.protected.matches(s.Protect, userName) {
		return true
	}
	// Loading drops invisible characters from a pattern. An address that has some must lose them too, to match.
	return len(s.Protect) > 0 && !address.Valid(userName) && s.protected.matches(s.Protect, address.AsMeant(userName))
}

// Rule is a condition on declared access. An empty selector selects everything.
type Rule struct {
	Pos  diag.Pos
	Name string

	Departments []string
	Workspaces  []string
	Except      []string

	Forbid           []string
	ForbidTogether   []string
	Limit            *Limit
	ExpireWithinDays int
}

// Limit caps how many users hold a permission.
type Limit struct {
	Permission string
	Users      int
}
