package reconcile

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// emptyEntriesWarning names those whose account lists a workspace with nothing in it, which no file gives them.
// That is no difference, since Braze may never drop one. But it could hold permissions that no reply shows.
func emptyEntriesWarning(in plan.Input) diag.List {
	declared := access.ByAddress(in.Desired)
	var userNames []string
	for _, lookup := range in.Observed {
		user, ok := declared[address.Key(lookup.UserName)]
		// A lone entry is what Braze gives everyone who has no workspace.
		if !ok || user.Absent || lookup.User == nil || len(lookup.User.Permissions.Workspaces) < 2 {
			continue
		}
		isStray := func(entry perm.Workspace) bool {
			gives := func(grant desired.Grant) bool { return grant.Workspace.Same(entry.Ref()) }
			return access.IsEmpty(entry) && !slices.ContainsFunc(user.Grants, gives)
		}
		if slices.ContainsFunc(lookup.User.Permissions.Workspaces, isStray) {
			userNames = append(userNames, user.UserName)
		}
	}
	if len(userNames) == 0 {
		return nil
	}
	return diag.List{{
		Code: "emptyWorkspace",
		Message: "Braze lists a workspace with no permissions, which no file gives, for " + english.List(userNames, 5) +
			"; that is not counted as drift",
		Hint: `"scim-sync access --live" shows it; check in the dashboard that it holds nothing that replies leave out`,
	}}
}
