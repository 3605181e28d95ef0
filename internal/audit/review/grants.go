package review

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/entity"
)

// grantsOf has one grant for each permission at each place. query is nil unless one permission was asked about.
func grantsOf(holdings access.Effective, query *access.Query, namesakes *entity.Namesakes) []audit.Grant {
	if query != nil {
		holdings = asAskedFor(holdings, query.Permission)
	}
	grants := []audit.Grant{}
	for _, held := range holdings.Join() {
		grant := audit.GrantOf(held)
		grant.KeepSharedIDs(namesakes)
		// All unseen roles share one line, "contents not visible", which has them as its sources.
		last := len(grants) - 1
		if last >= 0 && grant.Unseen && grants[last].Unseen && grants[last].Place() == grant.Place() {
			grants[last].Sources = append(grants[last].Sources, grant.Sources...)
			continue
		}
		grants = append(grants, grant)
	}
	return grants
}

// asAskedFor lists what gives the permission, such as admin, as a path to that permission.
func asAskedFor(holdings access.Effective, permission string) access.Effective {
	holdings = slices.Clone(holdings)
	for i, h := range holdings {
		if h.Permission != permission {
			holdings[i].ImpliedBy, holdings[i].Permission = h.Permission, permission
		}
	}
	return holdings
}

// namesakesOf finds the names that stand for several things in the access of some users.
func namesakesOf(users []User) *entity.Namesakes {
	namesakes := &entity.Namesakes{}
	for _, user := range users {
		var previous access.Holding
		for _, h := range user.allAccess {
			if h.Place == previous.Place && h.Role == previous.Role && h.Set == previous.Set {
				continue
			}
			namesakes.Add(h.Place)
			namesakes.Add(entity.OfRole(h.Role))
			namesakes.Add(entity.OfSet(h.Place.Workspace, h.Set))
			previous = h
		}
	}
	return namesakes
}
