package edit

import (
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// userRewrite is how one user comes to stand on more profiles.
type userRewrite struct {
	user     desired.User
	profiles []string
	// exceptions has a list for each of profiles. removed are the own items that a profile gives.
	exceptions [][]item
	removed    []item
}

// holdings is some access, by reading and by entry.
type holdings struct {
	readings map[reading]bool
	spots    map[spot]bool
}

func holdingsOf(grants []desired.Grant) holdings {
	h := holdings{readings: map[reading]bool{}, spots: map[spot]bool{}}
	for _, grant := range grants {
		if !grant.Dated {
			h.add(grant)
		}
	}
	return h
}

func (h holdings) add(grant desired.Grant) {
	h.spots[spotOf(grant)] = true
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
		var exceptions []item
		for _, grant := range profile.Grants {
			switch at := spotOf(grant); {
			case at.inWorkspace() && at.kind != desired.WorkspaceGrant && !holds.spots[at.itsWorkspace()]: // it goes with its workspace
			case at.kind != desired.CompanyGrant && !holds.spots[at]:
				exceptions = append(exceptions, item{spot: at})
			default:
				var kept []string
				for _, one := range readingsOf(grant) {
					if !holds.readings[one] {
						exceptions = append(exceptions, one.item)
					} else if one.permission != "" {
						kept = append(kept, one.permission)
					}
				}
				given.add(at.grant(kept...))
			}
		}
		r.profiles, r.exceptions = append(r.profiles, profile.Name), append(r.exceptions, exceptions)
	}
	r.removed = redundant(user, given)
	return r
}

// redundant returns the user's own lasting items that are given already, the entries last.
func redundant(user desired.User, given holdings) []item {
	var strings, entries []item
	stays := map[spot]bool{}
	// Teams and sets first, since a workspace's entry stays for as long as anything in it does.
	for _, grant := range slices.Backward(user.Grants) {
		if grant.Profile != "" || grant.Dated {
			continue
		}
		at := spotOf(grant)
		var rest []string
		for _, one := range readingsOf(grant) {
			if !given.readings[one] && one.permission != "" {
				rest = append(rest, one.permission)
			}
		}
		rest = withItsVocabulary(grant, rest)
		for _, s := range onlyIn(grant.Strings(), rest) {
			strings = append(strings, item{at, s})
		}
		if len(rest) > 0 || stays[at] || !given.spots[at] {
			stays[at.itsWorkspace()] = true
		} else if at.kind != desired.CompanyGrant {
			entries = append(entries, item{spot: at})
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

func (r userRewrite) apply(d declaration) {
	for i, name := range r.profiles {
		d.addProfile(name)
		for _, exception := range r.exceptions[i] {
			d.without(name).add(exception)
		}
	}
	d.unfoldProfiles()
	for _, it := range r.removed {
		d.own().remove(it)
	}
}

func profileDocument(profile desired.Profile) *yaml.Node {
	d := declaration{Set(Mapping(), "description", Text(profile.Description))}
	for _, grant := range profile.Grants {
		for _, it := range itemsOf(grant) {
			d.own().add(it)
		}
	}
	return d.node
}
