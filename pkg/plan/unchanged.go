package plan

import (
	"slices"

	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// maxShortcutGrants keeps the searches below short.
const maxShortcutGrants = 64

// verbatim spots the commonest case, an account that is word for word what its file says, without
// building and sorting either side. False means only that the full comparison must decide.
type verbatim struct {
	// marks holds the round in which each string was last seen.
	marks   map[string]int
	round   int
	matched []*[]string
}

func (v *verbatim) matches(user desired.User, have perm.User, today perm.Date) bool {
	if user.Name != have.Name || user.Department != have.Department || len(user.Grants) > maxShortcutGrants {
		return false
	}
	live := &have.Permissions
	entries := len(live.Workspaces) + min(len(live.Company), 1)
	for _, workspace := range live.Workspaces {
		if entries += len(workspace.Teams); len(workspace.Sets) > 0 {
			return false
		}
	}
	if len(live.Roles) > 0 || entries != len(user.Grants) {
		return false
	}
	// As many grants as entries, each for another one, leaves no entry over.
	v.matched = v.matched[:0]
	for _, grant := range user.Grants {
		list := listFor(grant, live)
		if list == nil || grant.Expires.Lapsed(today) || slices.Contains(v.matched, list) || !v.sameStrings(grant.Permissions, *list) {
			return false
		}
		v.matched = append(v.matched, list)
	}
	return true
}

func listFor(grant desired.Grant, live *perm.Permissions) *[]string {
	isSpelled := func(ref, as perm.Ref) bool {
		return ref.Name != "" && ref.Name == as.Name && (ref.ID == "" || ref.ID == as.ID)
	}
	if grant.Kind == desired.CompanyGrant && len(live.Company) > 0 {
		return &live.Company
	}
	at := slices.IndexFunc(live.Workspaces, func(w perm.Workspace) bool { return w.Name == grant.Workspace.Name })
	if at < 0 || !isSpelled(grant.Workspace, live.Workspaces[at].Ref()) {
		return nil
	}
	workspace := &live.Workspaces[at]
	if grant.Kind == desired.WorkspaceGrant {
		return &workspace.Permissions
	}
	at = slices.IndexFunc(workspace.Teams, func(t perm.Team) bool { return t.Name == grant.Ref.Name })
	if grant.Kind != desired.TeamGrant || at < 0 || !isSpelled(grant.Ref, workspace.Teams[at].Ref()) {
		return nil
	}
	return &workspace.Teams[at].Permissions
}

// sameStrings demands that each live string use up a declared one.
func (v *verbatim) sameStrings(declared []desired.Permission, live []string) bool {
	if len(declared) != len(live) {
		return false
	}
	if v.round++; v.marks == nil {
		v.marks = map[string]int{}
	}
	for _, permission := range declared {
		v.marks[permission.String] = v.round
	}
	for _, s := range live {
		if v.marks[s] != v.round {
			return false
		}
		v.marks[s] = 0
	}
	return true
}
