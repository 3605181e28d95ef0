package plan

import (
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// normalised is a user in a form where order, letter case and the choice of name or ID make no difference.
type normalised struct {
	// details has the given name, family name and department, where the user has them.
	details map[Kind]string
	// lists has a key for the company and for each entity that the user has. Each list is sorted, in lower case.
	lists map[entity.Entity][]string
}

// normalisePair prepares an account, and what it should be, for comparison.
func normalisePair(have, want perm.User) (before, after normalised) {
	return normalise(have, have.Permissions), normalise(want, have.Permissions)
}

func normalise(user perm.User, live perm.Permissions) normalised {
	n := normalised{
		details: map[Kind]string{
			GivenName:  spelling.FoldName(user.Name.Given),
			FamilyName: spelling.FoldName(user.Name.Family),
			Department: strings.ToLower(user.Department),
		},
		lists: map[entity.Entity][]string{entity.OfCompany(): nil},
	}
	maps.DeleteFunc(n.details, func(_ Kind, value string) bool { return value == "" })
	for _, entry := range access.Flatten(withLiveRefs(user.Permissions, live)) {
		list := slices.Concat(n.lists[entry.Entity], entry.Permissions)
		for i := range list {
			list[i] = strings.ToLower(list[i])
		}
		slices.Sort(list)
		n.lists[entry.Entity] = slices.Compact(list)
	}
	return n
}

// dropLeftovers takes out of before each workspace entry of the account that grants nothing and that after lacks.
// Braze gives one to a user who has no workspace, and may never let go of one that has been emptied.
func dropLeftovers(live perm.Permissions, before, after normalised) {
	for _, workspace := range live.Workspaces {
		e := entity.OfWorkspace(workspace.Ref())
		_, wanted := after.lists[e]
		// The list is not empty if a reply has the workspace twice.
		if !wanted && access.IsEmpty(workspace) && len(before.lists[e]) == 0 {
			delete(before.lists, e)
		}
	}
}

// dropAlike takes out of both users each entity that both have, with lists that alike accepts.
func dropAlike(before, after normalised, alike func(scope perm.Scope, was, is []string) bool) {
	for e, was := range before.lists {
		if is, both := after.lists[e]; both && alike(e.Scope(), was, is) {
			delete(before.lists, e)
			delete(after.lists, e)
		}
	}
}

// under returns the user with each list replaced by what it grants by one of Braze's two tables for legacy strings.
func (n normalised) under(revision perm.Revision) normalised {
	granted := normalised{details: n.details, lists: make(map[entity.Entity][]string, len(n.lists))}
	for e, list := range n.lists {
		granted.lists[e] = meaning.Of(revision, e.Scope(), list)
	}
	return granted
}

func (n normalised) hasSameLists(other normalised) bool {
	return maps.EqualFunc(n.lists, other.lists, slices.Equal)
}
