package migrate

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// harmDone loads the edited directory. It returns, by file, why an edit must be taken back.
func harmDone(dir *edit.Dir, before *desired.Config, edits edit.Edits) (*desired.Config, map[string]string) {
	harm := map[string]string{}
	after, err := dir.Load(edits)
	if err != nil {
		for _, problem := range diag.Of(err) {
			harm[problem.File] = "the edit would break it: " + problem.Message
		}
		return nil, harm
	}
	if len(after.Users) != len(before.Users) || len(after.Profiles) != len(before.Profiles) {
		return nil, map[string]string{"": "the edits would change who is declared"}
	}
	for i, profile := range before.Profiles {
		if !slices.EqualFunc(profile.Grants, after.Profiles[i].Grants, sameMeaning) {
			harm[profile.Pos.File] = "the edit would change what the profile grants"
		}
	}
	if len(harm) > 0 {
		return after, harm
	}
	for i, user := range before.Users {
		if !sameAccess(user, after.Users[i]) {
			for _, grant := range slices.Concat(user.Grants, user.Exceptions) {
				harm[grant.Pos.File] = "the edit would change the access of " + user.UserName
			}
		}
	}
	return after, harm
}

func sameMeaning(a, b desired.Grant) bool {
	return a.Kind == b.Kind && a.Workspace == b.Workspace && a.Ref == b.Ref && a.Expires == b.Expires &&
		slices.Equal(meaning.Of(perm.LaterTable, a.Scope(), a.Strings()), meaning.Of(perm.LaterTable, b.Scope(), b.Strings()))
}

// sameAccess compares each list, and what Braze would be sent now and after each expiry.
func sameAccess(before, after desired.User) bool {
	if !slices.EqualFunc(before.Grants, after.Grants, sameMeaning) {
		return false
	}
	for _, day := range access.DaysOfChange(before) {
		was, _ := desired.Unite(before.UserName, before.GrantsOn(day))
		is, _ := desired.Unite(after.UserName, after.GrantsOn(day))
		if len(plan.Compare(expanded(was), expanded(is))) > 0 {
			return false
		}
	}
	return true
}

func expanded(tree perm.Permissions) perm.User {
	for i, w := range tree.Workspaces {
		tree.Workspaces[i].Permissions = meaning.Expand(perm.LaterTable, perm.WorkspaceScope, w.Permissions)
		for j, team := range w.Teams {
			w.Teams[j].Permissions = meaning.Expand(perm.LaterTable, perm.TeamScope, team.Permissions)
		}
	}
	return perm.User{Permissions: tree}
}
