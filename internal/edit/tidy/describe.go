package tidy

import (
	"cmp"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// verbs are the first words by which a long list of strings is summed up, the mildest first.
var verbs = []string{"view", "edit", "archive", "delete", "export", "launch", "approve"}

// granted lists what grants give, with legacy strings as migrate would write them. Sensitive items come first.
func granted(grants []desired.Grant) []access.Item {
	var items []access.Item
	for _, grant := range access.Sent(grants).Under(perm.LaterTable).Grants() {
		items = append(items, access.ItemsOf(grant)...)
	}
	return sensitiveFirst(items)
}

func sensitiveFirst(items []access.Item) []access.Item {
	sensitive := slices.DeleteFunc(slices.Clone(items), func(item access.Item) bool { return !item.MayBeSensitive() })
	return append(sensitive, slices.DeleteFunc(items, access.Item.MayBeSensitive)...)
}

// onlyIn returns the items of a that b lacks.
func onlyIn(a, b []access.Item) []access.Item {
	inB := setOf(b)
	return slices.DeleteFunc(slices.Clone(a), func(item access.Item) bool { return inB[item] })
}

func setOf(items []access.Item) map[access.Item]bool {
	set := make(map[access.Item]bool, len(items))
	for _, item := range items {
		set[item] = true
	}
	return set
}

// summary words what grants give, such as "role Support; view and edit permissions in Production and Staging".
// It has no counts and no legacy strings, so that it is still true after migrate.
func summary(grants []desired.Grant) string {
	const maxParts, maxPlaces = 5, 4
	type part struct{ what, where string }
	var parts []part
	for _, entry := range access.Sent(grants).Under(perm.LaterTable) {
		switch {
		case entry.Kind == entity.Role:
			parts = append(parts, part{what: entry.String()})
		case entry.Kind == entity.Set:
			parts = append(parts, part{entry.Definition().String(), entry.Workspace.String()})
		case len(entry.Permissions) == 0:
		case entry.Kind == entity.Workspace:
			parts = append(parts, part{summaryOfList(entry.Permissions), entry.Workspace.String()})
		default:
			parts = append(parts, part{summaryOfList(entry.Permissions), entry.String()})
		}
	}
	var phrases []string
	for _, alike := range english.Group(parts, func(p part) string { return p.what }) {
		var places []string
		for _, p := range alike {
			places = append(places, p.where)
		}
		phrase := alike[0].what
		if alike[0].where != "" {
			phrase += " in " + english.List(places, maxPlaces)
		}
		phrases = append(phrases, phrase)
	}
	if len(phrases) > maxParts {
		phrases = append(phrases[:maxParts], "and more")
	}
	return cmp.Or(strings.Join(phrases, "; "), "nothing")
}

// summaryOfList names a few strings. Of more, it gives the kinds, and names the sensitive ones.
func summaryOfList(list []string) string {
	const few = 3
	if len(list) <= few {
		return english.List(list, few)
	}
	used := map[string]bool{}
	for _, s := range list {
		verb, _, _ := strings.Cut(s, "_")
		used[verb] = true
	}
	kinds := slices.DeleteFunc(slices.Clone(verbs), func(verb string) bool { return !used[verb] })
	if len(kinds) == 0 {
		return english.List(list, few)
	}
	if len(kinds) < len(used) {
		kinds = append(kinds, "other")
	}
	text := english.List(kinds, len(kinds)) + " permissions"
	sensitive := slices.DeleteFunc(slices.Clone(list), func(s string) bool { return !meaning.IsSensitive(s) })
	if len(sensitive) > 0 {
		text += " (with " + english.List(sensitive, few) + ")"
	}
	return text
}
