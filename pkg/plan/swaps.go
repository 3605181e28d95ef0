package plan

import (
	"cmp"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// swap is something that the files give an account by name, and what the account has in its place.
type swap struct {
	declared entity.Entity
	live     perm.Ref
}

func (s swap) sharesAName(other swap) bool {
	return s.declared.Same(other.declared) || s.live == other.live
}

func compareSwaps(a, b swap) int {
	return cmp.Or(
		cmp.Compare(kindOf(a.declared), kindOf(b.declared)),
		entity.Compare(a.declared, b.declared),
		entity.Compare(a.declared.WithOwn(a.live), b.declared.WithOwn(b.live)),
	)
}

// definitionsIn lists the workspaces, teams, roles and sets of an account.
func definitionsIn(tree perm.Permissions) []entity.Entity {
	var definitions []entity.Entity
	for _, entry := range access.Flatten(tree) {
		definitions = append(definitions, entry.Definition())
	}
	return definitions
}

// maxSwaps bounds the pairs in one account. With more, which name became which would be a guess.
const maxSwaps = 1000

// swapsOf pairs what an account lacks with what it should not have, where both grant the same.
func swapsOf(grants []desired.Grant, live perm.Permissions) []swap {
	held := entity.NewIndex(definitionsIn(live))
	isMissing := func(g desired.Grant) bool {
		return g.Kind != desired.CompanyGrant && len(held.Find(definitionOf(g))) == 0
	}
	if !slices.ContainsFunc(grants, isMissing) {
		return nil
	}

	declared, _ := desired.Unite("", grants)
	swaps := pairUp(entity.Entity{Kind: entity.Role}, declared.Roles, live.Roles, alwaysAlike)
	swaps = append(swaps,
		pairUp(entity.Entity{Kind: entity.Workspace}, declared.Workspaces, live.Workspaces, workspacesAlike)...)
	for i, match := range liveMatches(declared.Workspaces, live.Workspaces) {
		workspace := declared.Workspaces[i]
		team := entity.Entity{Kind: entity.Team, Workspace: match.Ref()}
		swaps = append(swaps, pairUp(entity.Entity{Kind: entity.Set}, workspace.Sets, match.Sets, alwaysAlike)...)
		swaps = append(swaps, pairUp(team, workspace.Teams, match.Teams, teamsAlike)...)
		if len(swaps) > maxSwaps {
			break
		}
	}
	if len(swaps) > maxSwaps {
		return nil
	}
	return swaps
}

// alwaysAlike is for roles and sets, whose contents the files do not give.
func alwaysAlike[T referenced](_, _ T) bool { return true }

func teamsAlike(declared, live perm.Team) bool {
	return len(declared.Permissions) > 0 && meaning.Same(perm.TeamScope, declared.Permissions, live.Permissions)
}

// pairUp pairs each declared name that the account lacks with each undeclared one that is alike.
// template says what kind of thing they are, and for teams in which workspace.
func pairUp[T referenced](template entity.Entity, declared, live []T, alike func(declared, live T) bool) []swap {
	inFiles, inBraze := indexRefs(declared), indexRefs(live)
	undeclared := slices.DeleteFunc(slices.Clone(live), func(item T) bool {
		return item.Ref().Name == "" || inFiles.First(item.Ref(), perm.Ref{}) >= 0
	})
	var swaps []swap
	for _, missing := range declared {
		if len(swaps) > maxSwaps {
			break
		}
		if missing.Ref().ID != "" || inBraze.First(missing.Ref(), perm.Ref{}) >= 0 {
			continue
		}
		for _, other := range undeclared {
			if alike(missing, other) {
				swaps = append(swaps, swap{template.WithOwn(missing.Ref()), other.Ref()})
			}
		}
	}
	return swaps
}

func workspacesAlike(declared, live perm.Workspace) bool {
	if access.IsEmpty(declared) || len(declared.Sets) != len(live.Sets) || len(declared.Teams) != len(live.Teams) {
		return false
	}
	for _, match := range liveMatches(declared.Sets, live.Sets) {
		if match.Ref() == (perm.Ref{}) {
			return false
		}
	}
	for i, match := range liveMatches(declared.Teams, live.Teams) {
		samePermissions := meaning.Same(perm.TeamScope, declared.Teams[i].Permissions, match.Permissions)
		if match.Ref() == (perm.Ref{}) || !samePermissions {
			return false
		}
	}
	return meaning.Same(perm.WorkspaceScope, declared.Permissions, meaning.BeyondSets(live))
}
