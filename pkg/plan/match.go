package plan

import (
	"cmp"
	"slices"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// This file matches the roles, workspaces, sets and teams of the files with those of an account. A file may give a
// name, an ID or both, and two things can share a name.

// referenced is a role, workspace, set or team of a permission tree.
type referenced interface{ Ref() perm.Ref }

func indexRefs[T referenced](items []T) *meaning.Index {
	return meaning.IndexOf(items, func(item T) (ref, _ perm.Ref) { return item.Ref(), perm.Ref{} })
}

// liveMatches returns, for each item, the live one that it means, or the zero value.
// Of two live things with one name, the name alone means the one that no other item claims by its ID.
func liveMatches[T referenced](items, live []T) []T {
	if len(items) == 0 {
		return nil
	}
	isClaimed := func(at int) bool {
		id := live[at].Ref().ID
		return id != "" && slices.ContainsFunc(items, func(item T) bool { return item.Ref().ID == id })
	}
	index := indexRefs(live)
	matches := make([]T, len(items))
	for i, item := range items {
		candidates := index.Find(item.Ref(), perm.Ref{})
		if len(candidates) == 0 {
			continue
		}
		chosen := candidates[0]
		if len(candidates) > 1 && item.Ref().ID == "" {
			if unclaimed := slices.DeleteFunc(candidates, isClaimed); len(unclaimed) > 0 {
				chosen = unclaimed[0]
			}
		}
		matches[i] = live[chosen]
	}
	return matches
}

// withRefs returns a copy of a tree in which choose has picked each reference. It is given the tree's own, and that
// of the live match, which is empty if there is none.
func withRefs(tree, live perm.Permissions, choose func(own, live perm.Ref) perm.Ref) perm.Permissions {
	set := func(name, id *string, match perm.Ref) {
		chosen := choose(perm.Ref{Name: *name, ID: *id}, match)
		*name, *id = chosen.Name, chosen.ID
	}
	tree.Roles = slices.Clone(tree.Roles)
	for i, match := range liveMatches(tree.Roles, live.Roles) {
		set(&tree.Roles[i].Name, &tree.Roles[i].ID, match.Ref())
	}
	tree.Workspaces = slices.Clone(tree.Workspaces)
	for i, liveWorkspace := range liveMatches(tree.Workspaces, live.Workspaces) {
		workspace := &tree.Workspaces[i]
		set(&workspace.Name, &workspace.ID, liveWorkspace.Ref())
		workspace.Sets = slices.Clone(workspace.Sets)
		for j, match := range liveMatches(workspace.Sets, liveWorkspace.Sets) {
			set(&workspace.Sets[j].Name, &workspace.Sets[j].ID, match.Ref())
		}
		workspace.Teams = slices.Clone(workspace.Teams)
		for j, match := range liveMatches(workspace.Teams, liveWorkspace.Teams) {
			set(&workspace.Teams[j].Name, &workspace.Teams[j].ID, match.Ref())
		}
	}
	return tree
}

// withLiveIDs gives each reference the ID of what the account already has, so that a write cannot land on a namesake.
func withLiveIDs(tree, live perm.Permissions) perm.Permissions {
	return withRefs(tree, live, func(own, live perm.Ref) perm.Ref {
		return perm.Ref{Name: own.Name, ID: cmp.Or(own.ID, live.ID)}
	})
}

// unnamed stands for something in a reply with neither name nor ID, which must still show as a difference.
var unnamed = perm.Ref{Name: "(unnamed)"}

// withLiveRefs writes each reference just as the account does, so that == tells whether two are the same thing.
func withLiveRefs(tree, live perm.Permissions) perm.Permissions {
	return withRefs(tree, live, func(own, live perm.Ref) perm.Ref { return cmp.Or(live, own, unnamed) })
}
