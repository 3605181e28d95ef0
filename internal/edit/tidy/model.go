package tidy

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/mining"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// itemInList is an item with the kind of list that it stands in, where that matters. For example, edit_segments
// grants more among legacy strings than among granular ones, so the two must not pass for one item.
type itemInList struct {
	access.Item
	asLegacy bool
}

func itemsInList(grant desired.Grant) []itemInList {
	legacyList := meaning.IsLegacyList(grant.Scope(), grant.Strings())
	items := access.ItemsOf(grant)
	listed := make([]itemInList, len(items))
	for i, item := range items {
		listed[i] = itemInList{Item: item, asLegacy: legacyList && meaning.DependsOnList(item.Scope(), item.Permission)}
	}
	return listed
}

// isLasting reports whether a grant has no expiry of its own. Any other stays where it is written.
func isLasting(grant desired.Grant) bool { return !grant.Dated }

func isLastingFromProfile(grant desired.Grant) bool { return isLasting(grant) && grant.Profile != "" }

// model is the lasting access of a directory as package mining takes it, with a number for each item.
type model struct {
	config  *desired.Config
	company mining.Company
	// users has the user for each of company.People.
	users []desired.User
	// items has the item for each number, and numbers the reverse.
	items   []itemInList
	numbers map[itemInList]int
}

func newModel(config *desired.Config, jobs map[string]string, only map[string]bool) *model {
	m := &model{config: config, numbers: map[itemInList]int{}}
	profiles := map[string]int{}
	for i, profile := range config.Profiles {
		profiles[profile.Name] = i
		var items []int // none if any part expires, so that nobody is given the profile
		if !slices.ContainsFunc(profile.Grants, func(g desired.Grant) bool { return g.Dated }) {
			items = m.numbersOf(profile.Grants, isLasting)
		}
		m.company.Profiles = append(m.company.Profiles, items)
	}
	for _, user := range config.Managed() {
		key := address.Key(user.UserName)
		if user.Absent || only != nil && !only[key] {
			continue
		}
		person := mining.Person{Job: jobs[key], Holds: m.numbersOf(user.Grants, isLasting)}
		given := m.numbersOf(user.Grants, isLastingFromProfile)
		person.Needs = slices.DeleteFunc(slices.Clone(person.Holds), func(n int) bool {
			_, found := slices.BinarySearch(given, n)
			return found
		})
		for _, name := range user.Profiles {
			person.Has = append(person.Has, profiles[name])
		}
		slices.Sort(person.Has)
		m.users = append(m.users, user)
		m.company.People = append(m.company.People, person)
	}
	return m
}

// numbersOf returns the sorted numbers of the items in the wanted grants. An item not seen before gets the next one.
func (m *model) numbersOf(grants []desired.Grant, wanted func(desired.Grant) bool) []int {
	var numbers []int
	for _, grant := range grants {
		if !wanted(grant) {
			continue
		}
		for _, item := range itemsInList(grant) {
			n, known := m.numbers[item]
			if !known {
				n = len(m.items)
				m.numbers[item] = n
				m.items = append(m.items, item)
				m.company.Sensitive = append(m.company.Sensitive, item.MayBeSensitive())
			}
			numbers = append(numbers, n)
		}
	}
	slices.Sort(numbers)
	return slices.Compact(numbers)
}

// proposal is what one search would change.
type proposal struct {
	profiles []desired.Profile
	rewrites []userRewrite
}

// propose turns the numbers of a search back into profiles and users. New profiles are numbered after the existing.
func (m *model) propose(result mining.Result, jobs map[string]string) proposal {
	existing := len(m.config.Profiles)
	found := make([]desired.Profile, len(result.New))
	members := make([]membership, len(result.New))
	for i, numbers := range result.New {
		found[i].Grants = m.grantsOf(numbers)
	}
	for i, chosen := range result.Chosen {
		for position, n := range chosen {
			if n < existing {
				continue
			}
			of := &members[n-existing]
			of.users = append(of.users, m.users[i])
			if position == 0 && len(m.users[i].Profiles) == 0 {
				of.asBase++
			}
		}
	}
	nameProfiles(found, members, jobs, m.config.Profiles)

	p := proposal{profiles: found}
	all := slices.Concat(m.config.Profiles, found)
	for i, user := range m.users {
		var chosen []desired.Profile
		for _, n := range result.Chosen[i] {
			chosen = append(chosen, all[n])
		}
		if r := rewriteOf(user, chosen); len(r.profiles)+len(r.removed) > 0 {
			p.rewrites = append(p.rewrites, r)
		}
	}
	return p
}

// grantsOf writes items as a profile, leaving out what one file cannot say beside the rest.
func (m *model) grantsOf(numbers []int) []desired.Grant {
	var items []access.Item
	for _, n := range numbers {
		items = append(items, m.items[n].Item)
	}
	slices.SortFunc(items, access.CompareItems)
	items = slices.Compact(items)
	var grants []desired.Grant
	for _, group := range english.Group(items, func(item access.Item) entity.Entity { return item.Entity }) {
		at := group[0].Entity
		if slices.ContainsFunc(grants, func(earlier desired.Grant) bool { return conflicts(earlier, at) }) {
			continue
		}
		workspaceIsListed := len(grants) > 0 && grants[len(grants)-1].Workspace == at.Workspace
		if isTeamOrSet(at) && !workspaceIsListed {
			grants = append(grants, access.GrantOf(at.ItsWorkspace()))
		}
		var permissions []string
		for _, item := range group {
			if item.Permission != "" {
				permissions = append(permissions, item.Permission)
			}
		}
		grants = append(grants, access.GrantOf(at, permissions...))
	}
	return grants
}

func isTeamOrSet(e entity.Entity) bool { return e.Kind == entity.Team || e.Kind == entity.Set }

// conflicts reports whether a file that has a grant cannot also have an entry for next.
func conflicts(earlier desired.Grant, next entity.Entity) bool {
	switch {
	case access.EntityOf(earlier).Same(next):
		return true
	case !next.InWorkspace() || !earlier.Workspace.Same(next.Workspace):
		return false
	case earlier.Workspace != next.Workspace: // one workspace written two ways, as with and without its ID
		return true
	}
	// A workspace takes either one set or a list.
	return next.Kind == entity.Set && (earlier.Kind == desired.SetGrant || len(earlier.Permissions) > 0)
}

// dropLoneProfiles takes back each new profile that is left with fewer than two members.
// Its one member is then not rewritten at all, which may leave another profile with one.
func (p *proposal) dropLoneProfiles() {
	for {
		members := map[string]int{}
		for _, rewrite := range p.rewrites {
			for _, name := range rewrite.profiles {
				members[name]++
			}
		}
		count := len(p.rewrites)
		var kept []desired.Profile
		for _, profile := range p.profiles {
			if members[profile.Name] >= 2 {
				kept = append(kept, profile)
				continue
			}
			p.rewrites = slices.DeleteFunc(p.rewrites, func(rewrite userRewrite) bool {
				return slices.Contains(rewrite.profiles, profile.Name)
			})
		}
		p.profiles = kept
		if len(p.rewrites) == count {
			return
		}
	}
}
