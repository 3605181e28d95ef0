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

// userRewrite is how one user comes to stand on more profiles.
type userRewrite struct {
	user     desired.User
	profiles []string
	// exceptions has a list for each of profiles. removed are the own items that a profile gives.
	exceptions [][]access.Item
	removed    []access.Item
}

// holdings is some access, by reading and by entry.
type holdings struct {
	readings map[reading]bool
	spots    map[entity.Entity]bool
}

func holdingsOf(grants []desired.Grant) holdings {
	h := holdings{readings: map[reading]bool{}, spots: map[entity.Entity]bool{}}
	for _, grant := range grants {
		if !grant.Dated {
			h.add(grant)
		}
	}
	return h
}

func (h holdings) add(grant desired.Grant) {
	h.spots[access.EntityOf(grant)] = true
	for _, r := range readingsOf(grant) {
		h.readings[r] = true
	}
}

func rewriteOf(user desired.User, chosen []desired.Profile) userRewrite {
	r := userRewrite{user: user}
	if len(chosen)+len(user.Profiles) == 0 {
		return r
	}
	holds := holdingsOf(user.Grants)
	given := holdingsOf(slices.DeleteFunc(slices.Clone(user.Grants), func(g desired.Grant) bool { return g.Profile == "" }))
	for _, profile := range chosen {
		var exceptions []access.Item
		for _, grant := range profile.Grants {
			switch at := access.EntityOf(grant); {
			case at.InWorkspace() && at.Kind != entity.Workspace && !holds.spots[at.ItsWorkspace()]: // it goes with its workspace
			case at.Kind != entity.Company && !holds.spots[at]:
				exceptions = append(exceptions, access.Item{Entity: at})
			default:
				var kept []string
				for _, one := range readingsOf(grant) {
					if !holds.readings[one] {
						exceptions = append(exceptions, one.Item)
					} else if one.Permission != "" {
						kept = append(kept, one.Permission)
					}
				}
				given.add(access.GrantOf(at, kept...))
			}
		}
		r.profiles, r.exceptions = append(r.profiles, profile.Name), append(r.exceptions, exceptions)
	}
	r.removed = redundant(user, given)
	return r
}

// redundant returns the user's own lasting items that are given already, the entries last.
func redundant(user desired.User, given holdings) []access.Item {
	var strings, entries []access.Item
	stays := map[entity.Entity]bool{}
	// Teams and sets first, since a workspace's entry stays for as long as anything in it does.
	for _, grant := range slices.Backward(user.Grants) {
		if grant.Profile != "" || grant.Dated {
			continue
		}
		at := access.EntityOf(grant)
		var rest []string
		for _, one := range readingsOf(grant) {
			if !given.readings[one] && one.Permission != "" {
				rest = append(rest, one.Permission)
			}
		}
		rest = withItsVocabulary(grant, rest)
		for _, s := range edit.OnlyIn(grant.Strings(), rest) {
			strings = append(strings, access.Item{Entity: at, Permission: s})
		}
		if len(rest) > 0 || stays[at] || !given.spots[at] {
			stays[at.ItsWorkspace()] = true
		} else if at.Kind != entity.Company {
			entries = append(entries, access.Item{Entity: at})
		}
	}
	return append(strings, entries...)
}

// withItsVocabulary keeps one more string, where the rest of a list would otherwise be read in the other vocabulary.
func withItsVocabulary(grant desired.Grant, rest []string) []string {
	scope, list := grant.Scope(), grant.Strings()
	legacyList := meaning.IsLegacyList(scope, list)
	if !slices.ContainsFunc(rest, func(s string) bool { return meaning.DependsOnList(scope, s) }) || meaning.IsLegacyList(scope, rest) == legacyList {
		return rest
	}
	i := slices.IndexFunc(list, func(s string) bool { return meaning.IsLegacyList(scope, append(slices.Clip(rest), s)) == legacyList })
	return append(rest, list[i])
}

func (r userRewrite) apply(d edit.Declaration) {
	for i, name := range r.profiles {
		d.AddProfile(name)
		for _, exception := range r.exceptions[i] {
			d.Without(name).Add(exception)
		}
	}
	d.UnfoldProfiles()
	for _, it := range r.removed {
		d.Own().Remove(it)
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
