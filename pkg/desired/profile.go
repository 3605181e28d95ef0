package desired

import (
	"fmt"
	"maps"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

func (r *reader) profile(name string, node *yaml.Node) Profile {
	profile := Profile{Pos: diag.Pos{File: r.file, Line: 1, Column: 1}, Name: name}
	if node == nil {
		return profile
	}
	values := r.mapping(node, "a profile", "permissions", "description")
	if values != nil && yamlfile.Field(node, "permissions") == nil {
		r.fail(node, "this profile has no permissions", `add "permissions:"; write "permissions: {}" to grant nothing`)
	}
	profile.Description = r.optionalText(values, "description")
	profile.Grants = r.grants(values["permissions"])
	for i := range profile.Grants {
		profile.Grants[i].Profile = name
	}
	return profile
}

// maxProfileGrants bounds the product of profiles and their users, each of whom gets a copy.
const maxProfileGrants = 10_000_000

func checkProfileUse(dir string, contents []fileContent) error {
	profiles := map[string]Profile{}
	for _, c := range contents {
		if c.profile != nil && len(c.profile.Grants) > len(profiles[c.profile.Name].Grants) {
			profiles[c.profile.Name] = *c.profile
		}
	}
	total := 0
	for _, c := range contents {
		for _, d := range c.users {
			total += d.grantsFrom(profiles)
			if total > maxProfileGrants {
				return diag.Problem{
					Pos: diag.Pos{File: dir},
					Message: "the profiles give their users more than the limit of " +
						english.Number(maxProfileGrants) + " workspaces, teams, roles and sets in all",
					Hint: "put the access of the largest profile in a Braze role, and grant that",
				}
			}
		}
	}
	return nil
}

func (d unresolvedUser) grantsFrom(profiles map[string]Profile) (count int) {
	for _, reference := range d.references {
		count += len(profiles[reference.name].Grants)
	}
	return count
}

// withProfiles adds the profiles' grants to the user's own, and passes expiries down to each grant.
// hints remembers those for unknown names, since many users may share one.
func (d unresolvedUser) withProfiles(
	profiles map[string]Profile, hints map[string]string,
) (user User, problems, warnings diag.List) {
	user = d.User
	user.Grants = slices.Grow(user.Grants, d.grantsFrom(profiles))
	for _, reference := range d.references {
		profile, ok := profiles[reference.name]
		if !ok {
			if hints[reference.name] == "" {
				hints[reference.name] = unknownProfileHint(reference.name, profiles)
			}
			problems = append(problems, diag.Problem{
				Pos:     reference.pos,
				Message: fmt.Sprintf("unknown profile %q", reference.name), Hint: hints[reference.name],
			})
			continue
		}
		user.Profiles = append(user.Profiles, reference.name)
		grants, refused, unmatched := reference.trim(profile.Grants)
		problems, warnings = append(problems, refused...), append(warnings, unmatched...)
		for _, grant := range grants {
			grant.Expires = grant.Expires.Earlier(reference.expires)
			grant.Dated = grant.Dated || reference.expires != ""
			user.Grants = append(user.Grants, grant)
		}
		for _, exception := range reference.without {
			exception.Profile, exception.Expires = reference.name, reference.expires
			user.Exceptions = append(user.Exceptions, exception)
		}
	}
	for i := range user.Grants {
		user.Grants[i].Expires = user.Grants[i].Expires.Earlier(user.Expires)
	}
	if user.Absent {
		user.Grants, user.Exceptions = nil, nil
	}
	if slices.ContainsFunc(user.Grants, func(g Grant) bool { return g.Kind == SetGrant }) {
		_, conflicts := Unite(user.UserName, user.Grants)
		problems = append(problems, conflicts...)
	}
	return user, problems, warnings
}

func unknownProfileHint(name string, profiles map[string]Profile) string {
	if joinedItems.MatchString(name) {
		return joinedHint
	}
	return spelling.Hint(name, spelling.Words(slices.Sorted(maps.Keys(profiles))),
		fmt.Sprintf("create profiles/%s.yaml, or remove the reference", name))
}

// checkProtectedExpiry refuses a date on which a protected user would be locked out.
func (d unresolvedUser) checkProtectedExpiry(user User) diag.List {
	const hint = "remove the expiry, or take the address out of protect in scim-sync.yaml"
	if user.Expires != "" {
		return diag.List{{Pos: d.expiresAt, Message: user.UserName + " is protected and cannot expire", Hint: hint}}
	}
	var expiring diag.List
	for _, grant := range user.Grants {
		if !grant.MakesAdmin() {
			continue
		}
		if grant.Expires == "" {
			return nil
		}
		expiring = diag.List{{
			Pos: user.Pos,
			Message: fmt.Sprintf("%s is protected, and their company admin from profile %q cannot expire",
				user.UserName, grant.Profile),
			Hint: hint,
		}}
	}
	return expiring
}
