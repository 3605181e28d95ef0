// Package perm holds Braze's permission tree and the catalog of its strings.
//
// Start at User and Permissions. catalog.go looks up the strings that catalog.yaml lists, and time.go reads dates.
package perm

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/spelling"
)

// User is a dashboard user, with the JSON keys of Braze's replies.
type User struct {
	ID           string      `json:"id,omitempty"`
	UserName     string      `json:"userName"`
	Name         Name        `json:"name"`
	Department   string      `json:"department,omitempty"`
	CreatedAt    Timestamp   `json:"createdAt,omitempty"`
	LastSignInAt Timestamp   `json:"lastSignInAt,omitempty"`
	Permissions  Permissions `json:"permissions"`
	Inactive     Inactive    `json:"active,omitempty"`
}

// Suspended reports whether Braze's reply had "active": false. Braze documents no such key,
// so that it marks a suspended account is only likely.
func (u User) Suspended() bool { return bool(u.Inactive) }

// Inactive is SCIM's key "active" turned round, so that an ordinary account has the zero value.
type Inactive bool

// MarshalJSON writes the value of "active".
func (i Inactive) MarshalJSON() ([]byte, error) { return json.Marshal(!bool(i)) }

// UnmarshalJSON takes only false for inactive. No other value of an undocumented key may spoil a reply.
func (i *Inactive) UnmarshalJSON(active []byte) error {
	*i = string(active) == "false"
	return nil
}

// Missing returns the keys that Braze requires on a write and the user lacks.
func (u User) Missing() []string {
	var missing []string
	if u.Name.Given == "" {
		missing = append(missing, "givenName")
	}
	if u.Name.Family == "" {
		missing = append(missing, "familyName")
	}
	if u.Department == "" {
		missing = append(missing, "department")
	}
	return missing
}

// Name is a person's name.
type Name struct {
	Given  string `json:"givenName"`
	Family string `json:"familyName"`
}

// String returns the full name.
func (n Name) String() string { return strings.TrimSpace(n.Given + " " + n.Family) }

// Permissions is everything that a user may do. No list in it is ordered.
type Permissions struct {
	Company    []string    `json:"companyPermissions,omitempty"`
	Roles      []Role      `json:"roles,omitempty"`
	Workspaces []Workspace `json:"appGroup,omitempty"`
}

// IsAdmin reports whether the permissions make a company administrator.
func (p Permissions) IsAdmin() bool {
	return slices.ContainsFunc(p.Company, func(s string) bool { return strings.EqualFold(s, Admin) })
}

// Role is a role that a user holds. Only replies fill in Workspaces.
type Role struct {
	Name       string      `json:"roleName,omitempty"`
	ID         string      `json:"roleId,omitempty"`
	Workspaces []Workspace `json:"appGroup,omitempty"`
}

// Workspace is access to one workspace, which Braze's API calls an app group.
type Workspace struct {
	Name        string   `json:"appGroupName,omitempty"`
	ID          string   `json:"appGroupId,omitempty"`
	Permissions []string `json:"appGroupPermissions,omitempty"`
	Sets        []Set    `json:"appGroupPermissionSets,omitempty"`
	Teams       []Team   `json:"team,omitempty"`
}

// Set is a permission set. Only replies fill in Permissions.
type Set struct {
	Name        string   `json:"appGroupPermissionSetName,omitempty"`
	ID          string   `json:"appGroupPermissionSetId,omitempty"`
	Permissions []string `json:"permissions,omitempty"`
}

// Team is access to one team of a workspace.
type Team struct {
	Name        string   `json:"teamName,omitempty"`
	ID          string   `json:"teamId,omitempty"`
	Permissions []string `json:"teamPermissions,omitempty"`
}

// Ref names a role, workspace, permission set or team.
type Ref struct {
	Name string
	ID   string
}

// Ref returns the role's name and ID.
func (r Role) Ref() Ref { return Ref{r.Name, r.ID} }

// Ref returns the workspace's name and ID.
func (w Workspace) Ref() Ref { return Ref{w.Name, w.ID} }

// Ref returns the set's name and ID.
func (s Set) Ref() Ref { return Ref{s.Name, s.ID} }

// Ref returns the team's name and ID.
func (t Team) Ref() Ref { return Ref{t.Name, t.ID} }

// String returns the name, or the ID when there is no name.
func (r Ref) String() string { return cmp.Or(r.Name, r.ID) }

// Same compares by ID when both have one, and otherwise by name. How an accent is encoded makes no difference.
func (r Ref) Same(other Ref) bool {
	if r.ID != "" && other.ID != "" {
		return r.ID == other.ID
	}
	return r == other || r.Name != "" && spelling.FoldAccents(r.Name) == spelling.FoldAccents(other.Name)
}
