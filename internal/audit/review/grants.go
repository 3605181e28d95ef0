package review

import (
	"iter"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// person is a user with all that they hold. That takes far more memory than their file, so it is never kept.
type person struct {
	User
	// askedAbout is the part of allAccess that the question is about. inFiles is what the files give.
	askedAbout, allAccess, inFiles access.Effective
}

// accessOf works out what a user holds. It leaves their Grants empty, since a summary has no need of them.
func (r Report) accessOf(user User) person {
	p := person{User: user, inFiles: access.Of(user.written, r.company)}
	p.allAccess = p.inFiles
	if user.account != nil {
		p.allAccess = access.Live(user.account.Permissions, r.company).Attribute(p.inFiles)
	}
	p.askedAbout = p.allAccess
	if r.Question.Workspace != "" {
		p.askedAbout = p.askedAbout.In(r.Question.Workspace)
	}
	if r.query != nil {
		p.askedAbout = p.askedAbout.Where(r.query.Matches)
	}
	return p
}

// people gives each of the Users in turn, with their access and their Grants.
func (r Report) people() iter.Seq[person] {
	return func(yield func(person) bool) {
		for _, user := range r.Users {
			p := r.accessOf(user)
			p.Grants = grantsOf(p.askedAbout, r.query, r.namesakes)
			if !yield(p) {
				return
			}
		}
	}
}

// grantsOf has one grant for each permission at each place. query is nil unless one permission was asked about.
func grantsOf(holdings access.Effective, query *access.Query, namesakes *entity.Namesakes) []audit.Grant {
	if query != nil {
		holdings = asAskedFor(holdings, query.Permission)
	}
	joined := holdings.Join()
	grants := make([]audit.Grant, 0, len(joined))
	for _, held := range joined {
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

// noteNames adds the places, roles and sets of some holdings to namesakes, and their workspaces to a set.
func noteNames(holdings access.Effective, namesakes *entity.Namesakes, workspaces map[perm.Ref]bool) {
	var previous access.Holding
	for i, h := range holdings {
		if i > 0 && h.Place == previous.Place && h.Role == previous.Role && h.Set == previous.Set {
			continue
		}
		workspaces[h.Place.Workspace] = true
		namesakes.Add(h.Place)
		namesakes.Add(entity.OfRole(h.Role))
		namesakes.Add(entity.OfSet(h.Place.Workspace, h.Set))
		previous = h
	}
}
