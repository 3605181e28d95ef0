package plan

import (
	"slices"

	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// maxShortcutGrants keeps the searches below short.
const maxShortcutGrants = 64

// wordForWord is a shortcut for the commonest case, an account that is exactly what its file says. It finds that
// without building and sorting either side, and its fields are only memory that it reuses from user to user.
type wordForWord struct {
	// declaredIn holds, for each string, the number of the last comparison whose declared list had it.
	declaredIn map[string]int
	comparison int
	// matched are the lists of the account that a grant has been found for.
	matched []*[]string
}

// matches returns false whenever the full comparison must decide.
func (w *wordForWord) matches(user desired.User, have perm.User, today perm.Date) bool {
	if user.Name != have.Name || user.Department != have.Department || len(user.Grants) > maxShortcutGrants {
		return false
	}
	live := &have.Permissions
	lists := len(live.Workspaces)
	if len(live.Company) > 0 {
		lists++
	}
	for _, workspace := range live.Workspaces {
		lists += len(workspace.Teams)
		if len(workspace.Sets) > 0 {
			return false
		}
	}
	if len(live.Roles) > 0 || lists != len(user.Grants) {
		return false
	}
	// There are as many grants as lists. So if each grant matches another list, the account has nothing more.
	w.matched = w.matched[:0]
	for _, grant := range user.Grants {
		list := listFor(grant, live)
		if list == nil || grant.Expires.Lapsed(today) || slices.Contains(w.matched, list) {
			return false
		}
		if !w.sameStrings(grant.Permissions, *list) {
			return false
		}
		w.matched = append(w.matched, list)
	}
	return true
}

// listFor returns the account's list at the place that a grant names letter for letter, or nil.
func listFor(grant desired.Grant, live *perm.Permissions) *[]string {
	isWrittenAs := func(ref, as perm.Ref) bool {
		return ref.Name != "" && ref.Name == as.Name && (ref.ID == "" || ref.ID == as.ID)
	}
	if grant.Kind == desired.CompanyGrant && len(live.Company) > 0 {
		return &live.Company
	}
	at := slices.IndexFunc(live.Workspaces, func(w perm.Workspace) bool { return w.Name == grant.Workspace.Name })
	if at < 0 || !isWrittenAs(grant.Workspace, live.Workspaces[at].Ref()) {
		return nil
	}
	workspace := &live.Workspaces[at]
	if grant.Kind == desired.WorkspaceGrant {
		return &workspace.Permissions
	}
	at = slices.IndexFunc(workspace.Teams, func(t perm.Team) bool { return t.Name == grant.Ref.Name })
	if grant.Kind != desired.TeamGrant || at < 0 || !isWrittenAs(grant.Ref, workspace.Teams[at].Ref()) {
		return nil
	}
	return &workspace.Teams[at].Permissions
}

// sameStrings reports whether two lists have the same strings in any order. A repeated string makes it false.
func (w *wordForWord) sameStrings(declared []desired.Permission, live []string) bool {
	if len(declared) != len(live) {
		return false
	}
	w.comparison++
	if w.declaredIn == nil {
		w.declaredIn = map[string]int{}
	}
	for _, permission := range declared {
		w.declaredIn[permission.String] = w.comparison
	}
	for _, s := range live {
		if w.declaredIn[s] != w.comparison {
			return false
		}
		w.declaredIn[s] = 0 // used up
	}
	return true
}
