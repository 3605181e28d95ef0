package brazecheck

import (
	"slices"

	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

const (
	maxSample = 12
	// perQuestion is how many admins, and how many holders of a role, are read.
	perQuestion = 3
)

// sample returns the declared addresses whose accounts can tell most: some admins, some holders of a role, and then
// those with the most workspaces and strings that no earlier one has.
func sample(files *desired.Config, today perm.Date) []string {
	var candidates []candidate
	for _, user := range files.Managed() {
		if !user.Absent {
			candidates = append(candidates, candidate{user.UserName, user.GrantsOn(today)})
		}
	}
	// The less that someone has of their own, the clearer it is what Braze adds.
	slices.SortStableFunc(candidates, func(a, b candidate) int { return len(a.grants) - len(b.grants) })

	var chosen []string
	covered := map[string]bool{}
	take := func(i int) {
		chosen = append(chosen, candidates[i].userName)
		for trait := range candidates[i].traits {
			covered[trait] = true
		}
		candidates = slices.Delete(candidates, i, i+1)
	}
	isRole := func(grant desired.Grant) bool { return grant.Kind == desired.RoleGrant }
	for _, tells := range []func(desired.Grant) bool{desired.Grant.MakesAdmin, isRole} {
		for range perQuestion {
			i := slices.IndexFunc(candidates, func(c candidate) bool { return slices.ContainsFunc(c.grants, tells) })
			if i >= 0 {
				take(i)
			}
		}
	}
	for len(chosen) < maxSample && len(candidates) > 0 {
		best, most := 0, 0
		for i, c := range candidates {
			if fresh := c.countBeyond(covered); fresh > most {
				best, most = i, fresh
			}
		}
		if most == 0 && len(chosen) >= perQuestion {
			break
		}
		take(best)
	}
	return chosen
}

type candidate struct {
	userName string
	grants   []desired.Grant
}

// traits yields the names of the person's workspaces, and their permission strings.
func (c candidate) traits(yield func(string) bool) {
	for _, grant := range c.grants {
		if !yield(grant.Workspace.String()) {
			return
		}
		for _, permission := range grant.Permissions {
			if !yield(permission.String) {
				return
			}
		}
	}
}

func (c candidate) countBeyond(covered map[string]bool) (fresh int) {
	for trait := range c.traits {
		if !covered[trait] {
			fresh++
		}
	}
	return fresh
}
