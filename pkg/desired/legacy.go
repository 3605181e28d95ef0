package desired

import (
	"fmt"
	"iter"
	"slices"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// LegacyStrings yields each string that only the legacy vocabulary has, with its scope.
func (c *Config) LegacyStrings() iter.Seq2[perm.Scope, Permission] {
	return func(yield func(perm.Scope, Permission) bool) {
		visit := func(grants []Grant, profile string) bool {
			for _, grant := range grants {
				if grant.Profile != profile {
					continue
				}
				for _, permission := range grant.Permissions {
					if meaning.IsLegacy(grant.Scope(), permission.String) && !yield(grant.Scope(), permission) {
						return false
					}
				}
			}
			return true
		}
		for _, profile := range c.Profiles {
			if !visit(profile.Grants, profile.Name) {
				return
			}
		}
		for _, user := range c.Users {
			if !visit(user.Grants, "") || slices.ContainsFunc(user.Profiles, func(name string) bool {
				return !visit(user.Exceptions, name)
			}) {
				return
			}
		}
	}
}

// legacyWarning is one warning for the whole directory, placed at the first legacy string.
func legacyWarning(config *Config) diag.List {
	var first Permission
	places := map[diag.Pos]bool{}
	for _, permission := range config.LegacyStrings() {
		if len(places) == 0 {
			first = permission
		}
		places[permission.Pos] = true
	}
	if len(places) == 0 {
		return nil
	}
	return diag.List{{
		Pos: first.Pos, Code: "legacy",
		Message: fmt.Sprintf("the files hold %s, such as %q; Braze's cut-off for them is December 2026",
			english.Count(len(places), "legacy permission string"), first.String),
		Hint: `"scim-sync migrate" shows the granular strings to use`,
	}}
}
