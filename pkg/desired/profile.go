package desired

import (
	"fmt"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/english"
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

// maxProfileGrants bounds the product of profiles and their users, each of whom may need a copy.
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
