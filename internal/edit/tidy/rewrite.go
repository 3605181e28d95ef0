package tidy

import (
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// userRewrite is the change to one user: the profiles that they gain, and the items of their own that then go.
type userRewrite struct {
	user     desired.User
	profiles []string
	// exceptions has a list for each of profiles.
	exceptions [][]access.Item
	removed    []access.Item
	// idle are exceptions that they have already, and that go.
	idle []exception
}

// accessSet is some access, for asking whether it has an item, or an entry for some entity.
type accessSet struct {
	items   map[itemInList]bool
	entries map[entity.Entity]bool
}

func accessSetOf(grants []desired.Grant, wanted func(desired.Grant) bool) accessSet {
	set := accessSet{items: map[itemInList]bool{}, entries: map[entity.Entity]bool{}}
	for _, grant := range grants {
		if wanted(grant) {
			set.add(grant)
		}
	}
	return set
}

func (s accessSet) add(grant desired.Grant) {
	s.entries[access.EntityOf(grant)] = true
	for _, item := range itemsInList(grant) {
		s.items[item] = true
	}
}

// rewriteOf gives a user the chosen profiles, with an exception for all in them that the user does not hold.
func rewriteOf(user desired.User, chosen []desired.Profile) userRewrite {
	r := userRewrite{user: user}
	if len(chosen)+len(user.Profiles) == 0 {
		return r
	}
	held := accessSetOf(user.Grants, isLasting)
	fromProfiles := accessSetOf(user.Grants, isLastingFromProfile)
	for _, profile := range chosen {
		var exceptions []access.Item
		for _, grant := range profile.Grants {
			at := access.EntityOf(grant)
			switch {
			case isTeamOrSet(at) && !held.entries[at.ItsWorkspace()]: // the exception for its workspace covers it
			case at.Kind != entity.Company && !held.entries[at]:
				exceptions = append(exceptions, access.Item{Entity: at})
			default:
				var kept []string
				for _, item := range itemsInList(grant) {
					if !held.items[item] {
						exceptions = append(exceptions, item.Item)
					} else if item.Permission != "" {
						kept = append(kept, item.Permission)
					}
				}
				fromProfiles.add(access.GrantOf(at, kept...))
			}
		}
		r.profiles = append(r.profiles, profile.Name)
		r.exceptions = append(r.exceptions, exceptions)
	}
	r.removed = redundant(user, fromProfiles)
	return r
}

// redundant returns the user's own lasting items that are given already: single strings, then whole entries.
func redundant(user desired.User, given accessSet) []access.Item {
	var permissions, entries []access.Item
	stays := map[entity.Entity]bool{}
	// Teams and sets first, since a workspace's entry stays for as long as anything in it does.
	for _, grant := range slices.Backward(user.Grants) {
		if grant.Profile != "" || grant.Dated {
			continue
		}
		at := access.EntityOf(grant)
		var rest []string
		for _, item := range itemsInList(grant) {
			if !given.items[item] && item.Permission != "" {
				rest = append(rest, item.Permission)
			}
		}
		rest = keepListKind(grant, rest)
		for _, s := range edit.OnlyIn(grant.Strings(), rest) {
			permissions = append(permissions, access.Item{Entity: at, Permission: s})
		}
		if len(rest) > 0 || stays[at] || !given.entries[at] {
			stays[at.ItsWorkspace()] = true
		} else if at.Kind != entity.Company {
			entries = append(entries, access.Item{Entity: at})
		}
	}
	return append(permissions, entries...)
}

// keepListKind adds one of a grant's strings to the rest, if the rest alone would mean something else.
// For example, edit_segments grants less once the last legacy string beside it is gone.
func keepListKind(grant desired.Grant, rest []string) []string {
	scope, list := grant.Scope(), grant.Strings()
	wasLegacy := meaning.IsLegacyList(scope, list)
	kindMatters := slices.ContainsFunc(rest, func(s string) bool { return meaning.DependsOnList(scope, s) })
	if !kindMatters || meaning.IsLegacyList(scope, rest) == wasLegacy {
		return rest
	}
	restoresKind := func(s string) bool {
		return meaning.IsLegacyList(scope, append(slices.Clip(rest), s)) == wasLegacy
	}
	return append(rest, list[slices.IndexFunc(list, restoresKind)])
}

func (r userRewrite) apply(d edit.Declaration) {
	for i, name := range r.profiles {
		d.AddProfile(name)
		for _, exception := range r.exceptions[i] {
			d.Without(name).Add(exception)
		}
	}
	d.UnfoldProfiles()
	for _, idle := range r.idle {
		d.Without(idle.profile).Remove(idle.item)
	}
	for _, it := range r.removed {
		d.Own().Until("").Remove(it) // dated access stays as it is
	}
}

func profileDocument(profile desired.Profile) *yaml.Node {
	d := edit.Declaration{Node: yamledit.Set(yamledit.Mapping(), "description", yamledit.Text(profile.Description))}
	for _, grant := range profile.Grants {
		for _, it := range access.ItemsOf(grant) {
			d.Own().Add(it)
		}
	}
	return d.Node
}
