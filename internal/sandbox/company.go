// Package sandbox imitates Braze's SCIM API, for trying the tool and for testing it.
//
// Start at Company, which is the content of a sandbox file, then at Server.ServeHTTP. users.go routes a request,
// accept.go checks a write, reply.go builds the answer, and fault.go makes chosen requests fail.
package sandbox

import (
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

const formatVersion = 1

// Company is the content of a sandbox file.
type Company struct {
	FormatVersion int `json:"formatVersion"`
	// Quota is the number of requests that one run may make. Zero means 5,000.
	Quota     int       `json:"quota,omitempty"`
	Behaviour Behaviour `json:"behaviour,omitzero"`
	Faults    []Fault   `json:"faults,omitempty"`
	// ExtraPermissions are accepted at every scope although the catalog lacks them.
	ExtraPermissions []string `json:"extraPermissions,omitempty"`
	// OtherCompanies holds addresses that are taken elsewhere on the instance.
	OtherCompanies []string `json:"otherCompanies,omitempty"`
	// Suspended holds the addresses whose accounts are suspended in the dashboard.
	Suspended []string `json:"suspended,omitempty"`
	// Workspaces starts with the default workspace.
	Workspaces     []perm.Workspace `json:"workspaces"`
	PermissionSets []perm.Set       `json:"permissionSets,omitempty"`
	Roles          []perm.Role      `json:"roles,omitempty"`
	Users          []perm.User      `json:"users,omitempty"`
}

// Behaviour holds a switch for each point that Braze's documentation leaves open, so that both readings can be tested.
type Behaviour struct {
	// ExpandLegacy makes legacy strings come back as granular ones.
	ExpandLegacy bool `json:"expandLegacy,omitempty"`
	// LaterTable makes ExpandLegacy follow the later of Braze's two tables.
	LaterTable bool `json:"laterTable,omitempty"`
	// ShowImplied adds to replies the permission that another implies.
	ShowImplied bool `json:"showImplied,omitempty"`
	// RejectInferred refuses the strings that Braze's pages disagree on, and RejectLegacy the legacy ones.
	RejectInferred bool `json:"rejectInferred,omitempty"`
	RejectLegacy   bool `json:"rejectLegacy,omitempty"`
	// PutKeepsOmitted keeps a list whose key a PUT leaves out.
	PutKeepsOmitted     bool `json:"putKeepsOmitted,omitempty"`
	CreateAsAdmin       bool `json:"createAsAdmin,omitempty"`
	CaseSensitiveSearch bool `json:"caseSensitiveSearch,omitempty"`
	LowercaseAddresses  bool `json:"lowercaseAddresses,omitempty"`
	// TrimNames takes the spare spaces out of a person's name.
	TrimNames bool `json:"trimNames,omitempty"`
	// SearchLag is how many searches miss a new account.
	SearchLag int `json:"searchLag,omitempty"`
	// DefaultWorkspaceGrants come with the default workspace of a new user.
	DefaultWorkspaceGrants []string `json:"defaultWorkspaceGrants,omitempty"`
	// RepeatSetPermissions lists the permissions of a workspace's set as its own too.
	RepeatSetPermissions bool `json:"repeatSetPermissions,omitempty"`
	ShuffleLists         bool `json:"shuffleLists,omitempty"`
	// EmptyLists is "null" or "missing". By default they are [].
	EmptyLists         string `json:"emptyLists,omitempty"`
	NoRateLimitHeaders bool   `json:"noRateLimitHeaders,omitempty"`
	UnknownKeys        bool   `json:"unknownKeys,omitempty"`
	// OlderReplies follows Braze's older pages: 200 for POST and DELETE, SetID, and 1970 for never.
	OlderReplies bool `json:"olderReplies,omitempty"`
	// DropPermissions are accepted in a write and silently left out.
	DropPermissions []string `json:"dropPermissions,omitempty"`

	// HiddenPermissions can be held in a workspace, but no reply shows them. A PUT removes them, unless PutKeepsHidden.
	HiddenPermissions []string `json:"hiddenPermissions,omitempty"`
	PutKeepsHidden    bool     `json:"putKeepsHidden,omitempty"`
	// ShowActive adds the key "active" to replies. It is false for a suspended account.
	ShowActive           bool `json:"showActive,omitempty"`
	SearchHidesSuspended bool `json:"searchHidesSuspended,omitempty"`
	// RepeatRoleGrants lists what a role grants under its holder's own workspaces too.
	RepeatRoleGrants bool `json:"repeatRoleGrants,omitempty"`
	// AdminShowsWorkspaces lists every workspace for a company admin.
	AdminShowsWorkspaces bool `json:"adminShowsWorkspaces,omitempty"`
	// IgnorePut and IgnoreDelete answer as if the write were made, and change nothing.
	IgnorePut    bool `json:"ignorePut,omitempty"`
	IgnoreDelete bool `json:"ignoreDelete,omitempty"`
	// PutKeepsWorkspaces keeps each workspace that a PUT leaves out.
	PutKeepsWorkspaces bool `json:"putKeepsWorkspaces,omitempty"`
	// NoWorkspaces says what becomes of a write with "appGroup": []. It is "ignored" or "refused", or else honoured.
	NoWorkspaces string `json:"noWorkspaces,omitempty"`
	// UnknownWorkspaceIsDefault puts a grant for a workspace that does not exist in the default one.
	UnknownWorkspaceIsDefault bool `json:"unknownWorkspaceIsDefault,omitempty"`
	WorkspacesIgnoreCase      bool `json:"workspacesIgnoreCase,omitempty"`
	// DeletedStayTaken adds the address of a deleted account to OtherCompanies.
	DeletedStayTaken bool `json:"deletedStayTaken,omitempty"`
	// ForbidWrongOrigin answers a wrong origin with 403, not 401.
	ForbidWrongOrigin bool `json:"forbidWrongOrigin,omitempty"`
	// ListUsers answers a search that has no filter with every user.
	ListUsers bool `json:"listUsers,omitempty"`
}

func find[T interface{ Ref() perm.Ref }](items []T, ref perm.Ref, noun string) (T, error) {
	i := slices.IndexFunc(items, func(item T) bool { return item.Ref().Same(ref) })
	if i < 0 {
		var none T
		return none, fmt.Errorf("there is no %s %q", noun, ref)
	}
	return items[i], nil
}

// expand returns a tree as Braze would show it: every name with its ID, and the contents of roles and sets.
func (c *Company) expand(tree perm.Permissions) (perm.Permissions, error) {
	workspaces, err := c.expandWorkspaces(tree.Workspaces)
	if err != nil {
		return tree, err
	}
	expanded := perm.Permissions{Company: tree.Company, Workspaces: workspaces}
	for _, held := range tree.Roles {
		role, err := find(c.Roles, held.Ref(), "role")
		if err != nil {
			return tree, err
		}
		role.Workspaces, err = c.expandWorkspaces(role.Workspaces)
		if err != nil {
			return tree, err
		}
		expanded.Roles = append(expanded.Roles, role)
	}
	return expanded, nil
}

func (c *Company) expandWorkspaces(entries []perm.Workspace) ([]perm.Workspace, error) {
	var expanded []perm.Workspace
	for _, entry := range entries {
		workspace, err := find(c.Workspaces, entry.Ref(), "workspace")
		if err != nil {
			return nil, err
		}
		if _, err := find(expanded, workspace.Ref(), "workspace"); err == nil {
			return nil, fmt.Errorf("workspace %q is listed twice", workspace.Name)
		}
		full := perm.Workspace{Name: workspace.Name, ID: workspace.ID, Permissions: entry.Permissions}
		for _, held := range entry.Sets {
			set, err := find(c.PermissionSets, held.Ref(), "permission set")
			if err != nil {
				return nil, err
			}
			full.Sets = append(full.Sets, set)
		}
		for _, held := range entry.Teams {
			team, err := find(workspace.Teams, held.Ref(), "team")
			if err != nil {
				return nil, fmt.Errorf("%w in workspace %q", err, workspace.Name)
			}
			team.Permissions = held.Permissions
			full.Teams = append(full.Teams, team)
		}
		expanded = append(expanded, full)
	}
	return expanded, nil
}

// check refuses a company whose replies could not be built.
func (c *Company) check() error {
	if len(c.Workspaces) == 0 {
		return fmt.Errorf("it has no workspaces")
	}
	if !slices.Contains([]string{"", "null", "missing"}, c.Behaviour.EmptyLists) {
		return fmt.Errorf(`emptyLists is %q, not "null" or "missing"`, c.Behaviour.EmptyLists)
	}
	if !slices.Contains([]string{"", "ignored", "refused"}, c.Behaviour.NoWorkspaces) {
		return fmt.Errorf(`noWorkspaces is %q, not "ignored" or "refused"`, c.Behaviour.NoWorkspaces)
	}
	for _, fault := range c.Faults {
		if err := fault.check(); err != nil {
			return err
		}
	}
	for _, user := range c.Users {
		if user.ID == "" || user.UserName == "" {
			return fmt.Errorf("user %q needs both an id and a userName", user.UserName)
		}
		if _, err := c.expand(user.Permissions); err != nil {
			return fmt.Errorf("user %s: %w", user.UserName, err)
		}
	}
	return nil
}
