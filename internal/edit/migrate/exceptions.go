package migrate

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// migrateExceptions rewrites a user's exceptions, so that each migrated profile gives them what it gave before.
//
// An exception cannot be expanded like other lists, since legacy strings overlap. If a profile has A and B, which
// both give view_segments, then leaving out A must not leave out view_segments.
func migrateExceptions(d edit.Declaration, user desired.User, profiles map[string]desired.Profile) {
	for _, exception := range user.Exceptions {
		profile := profiles[exception.Profile]
		inProfile := slices.IndexFunc(profile.Grants, exception.Covers)
		inUser := slices.IndexFunc(user.Grants, func(grant desired.Grant) bool {
			return grant.Profile == exception.Profile && exception.Covers(grant)
		})
		if len(exception.Permissions) == 0 || inProfile < 0 || inUser < 0 {
			continue
		}
		offered, received := profile.Grants[inProfile], user.Grants[inUser]
		gainsStrings := len(edit.OnlyIn(edit.Granular(offered), offered.Strings())) > 0
		if !gainsStrings && !edit.HasLegacyStrings(offered) && !edit.HasLegacyStrings(exception) {
			continue
		}
		leftOut := edit.OnlyIn(edit.Granular(offered), edit.Granular(received))
		d.Without(exception.Profile).Replace(access.EntityOf(exception), exception.Strings(), leftOut)
	}
}
