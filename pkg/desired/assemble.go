package desired

import (
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// assemble makes the checks that span files, and fills in the users and profiles.
func (l *loader) assemble(config *Config, contents []fileContent) {
	profiles := map[string]Profile{}
	drafts := make([]unresolvedUser, 0, len(contents))
	for _, c := range contents {
		l.errors = append(l.errors, c.errors...)
		l.warnings = append(l.warnings, c.warnings...)
		drafts = append(drafts, c.users...)
		if c.profile == nil {
			continue
		}
		if first, ok := profiles[c.profile.Name]; ok {
			l.errors = append(l.errors, diag.Problem{
				Pos:     c.profile.Pos,
				Message: fmt.Sprintf("profile %q is also defined in %s", first.Name, first.Pos.File), Hint: "keep one",
			})
			continue
		}
		profiles[c.profile.Name] = *c.profile
		config.Profiles = append(config.Profiles, *c.profile)
	}

	config.Users = slices.Grow(config.Users, len(drafts))
	declaredAt := make(map[string]diag.Pos, len(drafts))
	used, resolver := map[string]bool{}, newResolver(profiles)
	for _, d := range drafts {
		if first, ok := declaredAt[address.Key(d.UserName)]; ok {
			l.errors = append(l.errors, diag.Problem{
				Pos:     d.Pos,
				Message: fmt.Sprintf("%s is declared twice, first at %s", d.UserName, first),
				Hint:    "keep one; addresses ignore case",
			})
		} else {
			declaredAt[address.Key(d.UserName)] = d.Pos
		}
		user, problems, warnings := resolver.resolve(d)
		l.errors, l.warnings = append(l.errors, problems...), append(l.warnings, warnings...)
		if config.Settings.Protects(user.UserName) {
			l.errors = append(l.errors, d.checkProtectedExpiry(user)...)
		}
		for _, name := range user.Profiles {
			used[name] = true
		}
		config.Users = append(config.Users, user)
	}
	slices.SortFunc(config.Users, func(a, b User) int { return address.Compare(a.UserName, b.UserName) })

	for _, profile := range config.Profiles {
		if !used[profile.Name] {
			l.warnings = append(l.warnings, diag.Problem{
				Pos:     profile.Pos,
				Message: fmt.Sprintf("nobody has profile %q", profile.Name),
				Hint:    "list it under a user's profiles, or delete it",
			})
		}
	}
}
