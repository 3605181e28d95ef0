package audit

import (
	"cmp"
	"fmt"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// ProfilesOn returns those of a user's profiles that have not lapsed by a day.
func ProfilesOn(user desired.User, today perm.Date) []string {
	if user.Absent {
		return nil
	}
	var profiles []string
	for _, name := range user.Profiles {
		givesAnything, givesToday := false, false
		for _, grant := range user.Grants {
			if grant.Profile == name {
				givesAnything = true
				givesToday = givesToday || !grant.Expires.Lapsed(today)
			}
		}
		if givesToday || !givesAnything {
			profiles = append(profiles, name)
		}
	}
	return profiles
}

// LastSignIn returns a date, "never" or "unknown".
func LastSignIn(account perm.User) string {
	day, known := account.LastSignInAt.Date()
	if !known {
		return "unknown"
	}
	return cmp.Or(string(day), "never")
}

// CheckPermission returns a typed permission as the catalog spells it. It refuses a typo, since the answer "nobody"
// would look like good news. extra is the settings' ExtraPermissions.
func CheckPermission(typed string, extra map[perm.Scope][]string) (string, error) {
	spelled, ok := meaning.Find(extra, typed, meaning.Scopes()...)
	if !ok {
		return typed, diag.Problem{
			Message: fmt.Sprintf("unknown permission %q", typed),
			Hint:    meaning.Hint(extra, typed, meaning.Scopes()...),
		}
	}
	return spelled, nil
}
