package edit

import (
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// ProfilesByName returns the profiles by name.
func ProfilesByName(config *desired.Config) map[string]desired.Profile {
	profiles := map[string]desired.Profile{}
	for _, profile := range config.Profiles {
		profiles[profile.Name] = profile
	}
	return profiles
}

// OnlyIn returns the permission strings of list that other lacks, in order. It ignores letter case.
func OnlyIn(list, other []string) []string {
	return slices.DeleteFunc(slices.Clone(list), func(s string) bool {
		return slices.ContainsFunc(other, func(t string) bool { return strings.EqualFold(s, t) })
	})
}

// HasLegacyStrings reports whether a grant lists any legacy string.
func HasLegacyStrings(grant desired.Grant) bool {
	return slices.ContainsFunc(grant.Strings(), func(s string) bool { return meaning.IsLegacy(grant.Scope(), s) })
}

// Granular returns a grant's strings as migrate writes them.
func Granular(grant desired.Grant) []string {
	return meaning.Expand(perm.LaterTable, grant.Scope(), grant.Strings())
}

// ProfileHint says what to write in place of an unknown profile.
func (d *Dir) ProfileHint(name string) string {
	known := slices.Sorted(maps.Keys(ProfilesByName(d.Config)))
	return spelling.Hint(name, spelling.Words(known), "name a file of "+d.Shown("profiles")+"/, without its ending")
}
