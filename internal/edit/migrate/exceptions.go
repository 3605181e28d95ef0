package migrate

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// migrateExceptions rewrites a user's exceptions so that they leave out of the migrated profile what they left out before.
// They cannot be expanded like other lists, since the rows of a profile's legacy strings overlap.
func migrateExceptions(d edit.Declaration, user desired.User, profiles map[string]desired.Profile) {
	for _, exception := range user.Exceptions {
		full := profiles[exception.Profile].Grants
		at := slices.IndexFunc(full, exception.Covers)
		trimmed := slices.IndexFunc(user.Grants, func(g desired.Grant) bool { return g.Profile == exception.Profile && exception.Covers(g) })
		if len(exception.Permissions) == 0 || at < 0 || trimmed < 0 {
			continue
		}
		expand := func(grant desired.Grant) []string {
			return meaning.Expand(perm.LaterTable, grant.Scope(), grant.Strings())
		}
		if len(edit.OnlyIn(expand(full[at]), full[at].Strings())) == 0 && !edit.HasLegacyStrings(full[at]) && !edit.HasLegacyStrings(exception) {
			continue
		}
		wanted := edit.OnlyIn(expand(full[at]), expand(user.Grants[trimmed]))
		for _, s := range wanted {
			d.Without(exception.Profile).Add(access.Item{Entity: access.EntityOf(exception), Permission: s})
		}
		for _, s := range edit.OnlyIn(exception.Strings(), wanted) {
			d.Without(exception.Profile).Remove(access.Item{Entity: access.EntityOf(exception), Permission: s})
		}
	}
}
