package migrate

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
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

// sameMeaning is access.SameGrant for lists that may say the same in other strings.
func sameMeaning(a, b desired.Grant) bool {
	meant := func(grant desired.Grant) []string {
		return meaning.Of(perm.LaterTable, grant.Scope(), grant.Strings())
	}
	return access.EntityOf(a) == access.EntityOf(b) && a.Expires == b.Expires && slices.Equal(meant(a), meant(b))
}

// sameAccess compares each list, and what Braze would be sent now and after each expiry.
func sameAccess(before, after desired.User) bool {
	return slices.EqualFunc(before.Grants, after.Grants, sameMeaning) &&
		access.UnchangedInMeaning(before, after, perm.LaterTable)
}
