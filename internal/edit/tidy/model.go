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

// reading is an item with what it means: two strings grant more in a legacy list, and so count as others there.
type reading struct {
	access.Item
	asLegacy bool
}

func readingsOf(grant desired.Grant) []reading {
	legacyList := meaning.IsLegacyList(grant.Scope(), grant.Strings())
	items := access.ItemsOf(grant)
	readings := make([]reading, len(items))
	for i, it := range items {
		readings[i] = reading{it, legacyList && meaning.DependsOnList(it.Scope(), it.Permission)}
	}
	return readings
}

// model is the lasting access of a directory, in the numbers that the search works on. What has a date of its own stays where it is.
type model struct {
	config   *desired.Config
	users    []desired.User // those of company.People
	company  mining.Company
	readings []reading
	numbers  map[reading]int
}

func newModel(config *desired.Config, jobs map[string]string, only map[string]bool) *model {
	m := &model{config: config, numbers: map[reading]int{}}
	profiles := map[string]int{}
	for i, profile := range config.Profiles {
		profiles[profile.Name] = i
		var items []int
		if !slices.ContainsFunc(profile.Grants, func(g desired.Grant) bool { return g.Dated }) {
			items = m.number(profile.Grants, func(desired.Grant) bool { return true })
		}
		m.company.Profiles = append(m.company.Profiles, items)
	}
	for _, user := range config.Managed() {
		key := address.Key(user.UserName)
		if user.Absent || only != nil && !only[key] {
			continue
		}
		person := mining.Person{Job: jobs[key], Holds: m.number(user.Grants, func(g desired.Grant) bool { return !g.Dated })}
		given := m.number(user.Grants, func(g desired.Grant) bool { return !g.Dated && g.Profile != "" })
		person.Needs = slices.DeleteFunc(slices.Clone(person.Holds), func(n int) bool { _, found := slices.BinarySearch(given, n); return found })
		for _, name := range user.Profiles {
			person.Has = append(person.Has, profiles[name])
		}
		slices.Sort(person.Has)
		m.users, m.company.People = append(m.users, user), append(m.company.People, person)
	}
	return m
}

func (m *model) number(grants []desired.Grant, wanted func(desired.Grant) bool) []int {
	var numbers []int
	for _, grant := range grants {
		if !wanted(grant) {
			continue
		}
		for _, r := range readingsOf(grant) {
			n, known := m.numbers[r]
			if !known {
				n = len(m.readings)
				m.numbers[r], m.readings, m.company.Sensitive = n, append(m.readings, r), append(m.company.Sensitive, r.MayBeSensitive())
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

func (m *model) propose(result mining.Result, jobs map[string]string) proposal {
	existing := len(m.config.Profiles)
	found := make([]desired.Profile, len(result.New))
	members := make([][]desired.User, len(result.New))
	for i, numbers := range result.New {
		found[i].Grants = m.grantsOf(numbers)
	}
	for i, chosen := range result.Chosen {
		for _, n := range chosen {
			if n >= existing {
				members[n-existing] = append(members[n-existing], m.users[i])
			}
		}
	}
	nameProfiles(found, members, jobs, m.config.Profiles)

	p, all := proposal{profiles: found}, slices.Concat(m.config.Profiles, found)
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
		items = append(items, m.readings[n].Item)
	}
	slices.SortFunc(items, access.CompareItems)
	var grants []desired.Grant
	for _, group := range english.Group(slices.Compact(items), func(it access.Item) entity.Entity { return it.Entity }) {
		at := group[0].Entity
		if slices.ContainsFunc(grants, func(g desired.Grant) bool {
			inSame := at.InWorkspace() && g.Workspace.Same(at.Workspace)
			return access.EntityOf(g).Same(at) || inSame && (g.Workspace != at.Workspace || at.Kind == entity.Set && (g.Kind == desired.SetGrant || len(g.Permissions) > 0))
		}) {
			continue
		}
		if at.InWorkspace() && at.Kind != entity.Workspace && (len(grants) == 0 || grants[len(grants)-1].Workspace != at.Workspace) {
			grants = append(grants, access.GrantOf(at.ItsWorkspace()))
		}
		grant := access.GrantOf(at)
		for _, it := range group {
			if it.Permission != "" {
				grant.Permissions = append(grant.Permissions, desired.Permission{String: it.Permission})
			}
		}
		grants = append(grants, grant)
	}
	return grants
}

// dropLoneProfiles takes back each new profile that is left with fewer than two members.
func (p *proposal) dropLoneProfiles() {
	for again := true; again; {
		members := map[string]int{}
		for _, r := range p.rewrites {
			for _, name := range r.profiles {
				members[name]++
			}
		}
		again = false
		p.profiles = slices.DeleteFunc(p.profiles, func(profile desired.Profile) bool {
			if members[profile.Name] == 1 {
				again = true
				p.rewrites = slices.DeleteFunc(p.rewrites, func(r userRewrite) bool { return slices.Contains(r.profiles, profile.Name) })
			}
			return members[profile.Name] < 2
		})
	}
}
