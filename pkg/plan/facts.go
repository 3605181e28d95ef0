package plan

import (
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// fact says where a set of values belongs. References in it are those of
// the account being compared with, so that a name and its ID are one key.
type fact struct {
	kind      Kind
	workspace perm.Ref
	team      perm.Ref
	container perm.Ref // the role or set
}

// facts is a user with every reference resolved and every list as written. Every value is a sorted set that is not empty.
type facts map[fact][]string

// factsOf normalises user, spelling references as the account live does.
func factsOf(user perm.User, live perm.Permissions) facts {
	f := facts{}
	f.put(fact{kind: GivenName}, spelling.FoldName(user.Name.Given))
	f.put(fact{kind: FamilyName}, spelling.FoldName(user.Name.Family))
	f.put(fact{kind: Department}, strings.ToLower(user.Department))
	f.unite(fact{kind: Permission}, user.Permissions.Company)
	liveRoles, liveWorkspaces := counterpartsOf(user.Permissions.Roles, live.Roles), counterpartsOf(user.Permissions.Workspaces, live.Workspaces)
	for _, role := range user.Permissions.Roles {
		ref, _ := liveRoles.of(role)
		f.put(fact{kind: Role, container: ref}, ref.String())
	}
	for _, workspace := range user.Permissions.Workspaces {
		where, liveWorkspace := liveWorkspaces.of(workspace)
		f.put(fact{kind: Workspace, workspace: where}, where.String())
		f.unite(fact{kind: Permission, workspace: where}, meaning.BeyondSets(workspace))
		for _, set := range workspace.Sets {
			ref, _ := counterpart(set, workspace.Sets, liveWorkspace.Sets)
			f.put(fact{kind: Set, workspace: where, container: ref}, ref.String())
		}
		liveTeams := counterpartsOf(workspace.Teams, liveWorkspace.Teams)
		for _, team := range workspace.Teams {
			ref, _ := liveTeams.of(team)
			f.put(fact{kind: Team, workspace: where, team: ref}, ref.String())
			f.unite(fact{kind: Permission, workspace: where, team: ref}, team.Permissions)
		}
	}
	return f
}

func (f facts) put(key fact, value string) {
	if value != "" {
		f[key] = []string{value}
	}
}

func (f facts) unite(key fact, list []string) {
	if len(list) == 0 {
		return
	}
	values := slices.Concat(f[key], list)
	for i := range values {
		values[i] = strings.ToLower(values[i])
	}
	slices.Sort(values)
	f[key] = slices.Compact(values)
}

// meant returns the facts with each list replaced by what it grants under one table.
func (f facts) meant(revision perm.Revision) facts {
	meant := maps.Clone(f)
	for where, list := range f {
		if where.kind == Permission {
			meant[where] = meaning.Of(revision, where.scope(), list)
		}
	}
	return meant
}

// unnamed stands for something in a reply with neither name nor ID, which must still show as a difference.
var unnamed = perm.Ref{Name: "(unnamed)"}

// counterpart finds item among the live ones, and returns the reference to file it under.
// Of two live things with one name, a name means the one that no sibling claims by ID.
func counterpart[T interface{ Ref() perm.Ref }](item T, siblings, live []T) (perm.Ref, T) {
	ref := item.Ref()
	var match T
	if ref == (perm.Ref{}) {
		return unnamed, item
	}
	found := false
	for _, candidate := range live {
		if !ref.Same(candidate.Ref()) {
			continue
		}
		claimed := ref.ID == "" && slices.ContainsFunc(siblings, func(sibling T) bool {
			return sibling.Ref().ID != "" && sibling.Ref().ID == candidate.Ref().ID
		})
		if !found || !claimed {
			match, found = candidate, true
		}
		if !claimed {
			break
		}
	}
	if found {
		return match.Ref(), match
	}
	return ref, match
}

// counterparts is counterpart for each item of a long list.
type counterparts[T interface{ Ref() perm.Ref }] struct {
	siblings, live []T
	index          *meaning.Index
}

func counterpartsOf[T interface{ Ref() perm.Ref }](siblings, live []T) counterparts[T] {
	return counterparts[T]{siblings, live, indexRefs(live)}
}

func indexRefs[T interface{ Ref() perm.Ref }](items []T) *meaning.Index {
	return meaning.IndexOf(items, func(item T) (ref, _ perm.Ref) { return item.Ref(), perm.Ref{} })
}

func (c counterparts[T]) of(item T) (perm.Ref, T) {
	var same []T
	for _, at := range c.index.Find(item.Ref(), perm.Ref{}) {
		same = append(same, c.live[at])
	}
	if len(same) < 2 {
		return counterpart(item, nil, same) // there is nothing for the siblings to decide
	}
	return counterpart(item, c.siblings, same)
}

// withoutDefaultWorkspace drops the one empty entry that Braze gives a user who has no workspace.
func withoutDefaultWorkspace(user, other perm.User) perm.User {
	if entries := user.Permissions.Workspaces; len(entries) == 1 && len(other.Permissions.Workspaces) == 0 &&
		len(entries[0].Permissions)+len(entries[0].Sets)+len(entries[0].Teams) == 0 {
		user.Permissions.Workspaces = nil
	}
	return user
}

func (f fact) place() entity.Entity {
	switch f.scope() {
	case perm.TeamScope:
		return entity.OfTeam(f.workspace, f.team)
	case perm.WorkspaceScope:
		return entity.OfWorkspace(f.workspace)
	default:
		return entity.OfCompany()
	}
}
