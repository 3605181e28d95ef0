package plan

import (
	"slices"
	"strings"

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
	// These are dashboard permissions that have no string, so only a legacy string can give them.
	MayGainUnpublished []string `json:"mayGainUnpublished,omitempty"`
	MayLoseUnpublished []string `json:"mayLoseUnpublished,omitempty"`
}

func respellings(have, want perm.User) []Respelling {
	before, after := factsOf(have, have.Permissions), factsOf(want, have.Permissions)
	var found []Respelling
	for where, was := range before {
		is := after[where]
		if where.kind != Permission || slices.Equal(was, is) {
			continue
		}
		scope := where.scope()
		from, to := onlyIn(was, is), onlyIn(is, was)
		if from, to = sharingMeaning(scope, from, was, is, to), sharingMeaning(scope, to, is, was, from); len(from)+len(to) == 0 {
			continue
		}
		unpublishedBefore, unpublishedAfter := meaning.Unpublished(scope, was), meaning.Unpublished(scope, is)
		found = append(found, Respelling{
			Workspace: where.workspace.String(), Team: where.team.String(), From: from, To: to,
			MayGainUnpublished: onlyIn(unpublishedAfter, unpublishedBefore), MayLoseUnpublished: onlyIn(unpublishedBefore, unpublishedAfter),
		})
	}
	slices.SortFunc(found, func(a, b Respelling) int {
		return strings.Compare(a.Workspace+"\x00"+a.Team, b.Workspace+"\x00"+b.Team)
	})
	return found
}

// sharingMeaning keeps the strings of one list that give something that the other list gives by its own replacements.
func sharingMeaning(scope perm.Scope, changed, list, other, replacements []string) []string {
	given := map[string]bool{}
	for _, s := range replacements {
		for _, might := range meaning.Might(scope, s, meaning.IsLegacyList(scope, other)) {
			given[might] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(changed), func(s string) bool {
		return !slices.ContainsFunc(meaning.Might(scope, s, meaning.IsLegacyList(scope, list)), func(might string) bool { return given[might] })
	})
}

func onlyIn(list, other []string) []string {
	return slices.DeleteFunc(slices.Clone(list), func(s string) bool { return slices.Contains(other, s) })
}
