package plan

import (
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Respelling is a list that a write sends in other words than Braze has it. What that may
// gain or lose is in the change's Diff, marked with OnlyBy.
type Respelling struct {
	Workspace string   `json:"workspace"`
	Team      string   `json:"team,omitempty"`
	From      []string `json:"from"`
	To        []string `json:"to"`
	// These are dashboard permissions that have no published string, and that a legacy string may give.
	MayGainUnpublished []string `json:"mayGainUnpublished,omitempty"`
	MayLoseUnpublished []string `json:"mayLoseUnpublished,omitempty"`
}

func respellings(have, want perm.User) []Respelling {
	before, after := normalisePair(have, want)
	var found []Respelling
	for _, place := range slices.SortedFunc(maps.Keys(before.lists), entity.Compare) {
		was, is, scope := before.lists[place], after.lists[place], place.Scope()
		if slices.Equal(was, is) {
			continue
		}
		from, to := replacedBy(scope, was, is), replacedBy(scope, is, was)
		if len(from)+len(to) == 0 {
			continue
		}
		unpublishedBefore, unpublishedAfter := meaning.Unpublished(scope, was), meaning.Unpublished(scope, is)
		found = append(found, Respelling{
			Workspace: place.Workspace.String(), Team: place.Team().String(), From: from, To: to,
			MayGainUnpublished: meaning.NotNamedIn(was, onlyIn(unpublishedAfter, unpublishedBefore)),
			MayLoseUnpublished: meaning.NotNamedIn(is, onlyIn(unpublishedBefore, unpublishedAfter)),
		})
	}
	return found
}

// replacedBy returns the strings that only list has, and that overlap in meaning with one that only other has.
// manage_tags is replaced by edit_tags, for example, while a string that simply goes is replaced by nothing.
func replacedBy(scope perm.Scope, list, other []string) []string {
	listIsLegacy, otherIsLegacy := meaning.IsLegacyList(scope, list), meaning.IsLegacyList(scope, other)
	givenByOther := map[string]bool{}
	for _, s := range onlyIn(other, list) {
		for _, granted := range meaning.Might(scope, s, otherIsLegacy) {
			givenByOther[granted] = true
		}
	}
	return slices.DeleteFunc(onlyIn(list, other), func(s string) bool {
		granted := meaning.Might(scope, s, listIsLegacy)
		return !slices.ContainsFunc(granted, func(one string) bool { return givenByOther[one] })
	})
}

func onlyIn(list, other []string) []string {
	return slices.DeleteFunc(slices.Clone(list), func(s string) bool { return slices.Contains(other, s) })
}
