package access

import (
	"cmp"

	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Company is what has been seen of a company. The zero value knows nothing.
type Company struct {
	Workspaces Seen[Workspace]
	Roles      Seen[[]perm.Workspace]
	Sets       Seen[[]string]
}

// Workspace is what has been seen of one workspace.
type Workspace struct {
	Teams Seen[struct{}]
}

// Seen holds things of one kind, each with its contents.
type Seen[T any] struct {
	entries []*entry[T]
	index   meaning.Index
}

type entry[T any] struct {
	ref      perm.Ref
	contents T
}

// Learn reads every account of a snapshot.
func Learn(snapshot observed.Snapshot) *Company {
	company := &Company{}
	for _, lookup := range snapshot {
		if lookup.User == nil {
			continue
		}
		company.learnWorkspaces(lookup.User.Permissions.Workspaces)
		for _, role := range lookup.User.Permissions.Roles {
			if contents := company.Roles.add(role.Ref()); *contents == nil {
				*contents = role.Workspaces
				company.learnWorkspaces(role.Workspaces)
			}
		}
	}
	return company
}

func (c *Company) learnWorkspaces(workspaces []perm.Workspace) {
	for _, workspace := range workspaces {
		seen := c.Workspaces.add(workspace.Ref())
		for _, team := range workspace.Teams {
			seen.Teams.add(team.Ref())
		}
		for _, set := range workspace.Sets {
			if contents := c.Sets.add(set.Ref()); *contents == nil {
				*contents = set.Permissions
			}
		}
	}
}

func (t *Seen[T]) add(ref perm.Ref) *T {
	found := t.find(ref)
	if found == nil {
		found = &entry[T]{ref: ref}
		t.entries = append(t.entries, found)
		t.index.Add(ref, perm.Ref{})
	}
	return &found.contents
}

func (t *Seen[T]) find(ref perm.Ref) *entry[T] {
	if at := t.index.First(ref, perm.Ref{}); at >= 0 {
		return t.entries[at]
	}
	return nil
}

// Contents returns what a reply showed inside something, or the zero value.
func (t *Seen[T]) Contents(ref perm.Ref) (contents T) {
	if found := t.find(ref); found != nil {
		return found.contents
	}
	return contents
}

// Complete returns a reference with Braze's name and ID, as far as they are known.
func (t *Seen[T]) Complete(ref perm.Ref) perm.Ref {
	if found := t.find(ref); found != nil {
		return perm.Ref{Name: cmp.Or(found.ref.Name, ref.Name), ID: cmp.Or(ref.ID, found.ref.ID)}
	}
	return ref
}

// Has reports whether a reply has shown the thing.
func (t *Seen[T]) Has(ref perm.Ref) bool { return t.find(ref) != nil }

// Matching returns all that a reference could mean. It is more than one where things share a name.
func (t *Seen[T]) Matching(ref perm.Ref) []perm.Ref {
	var refs []perm.Ref
	for _, at := range t.index.Find(ref, perm.Ref{}) {
		refs = append(refs, t.entries[at].ref)
	}
	return refs
}

// Refs lists what has been seen.
func (t *Seen[T]) Refs() []perm.Ref {
	refs := make([]perm.Ref, len(t.entries))
	for i, e := range t.entries {
		refs[i] = e.ref
	}
	return refs
}

// IsAmbiguous reports whether several things share a name.
func (t *Seen[T]) IsAmbiguous(name string) bool { return len(t.Matching(perm.Ref{Name: name})) > 1 }

// Complete returns a grant whose references have Braze's names and IDs, as far as they are known.
func (c *Company) Complete(grant desired.Grant) desired.Grant {
	switch grant.Kind {
	case desired.CompanyGrant:
		return grant
	case desired.RoleGrant:
		grant.Ref = c.Roles.Complete(grant.Ref)
		return grant
	case desired.SetGrant:
		grant.Ref = c.Sets.Complete(grant.Ref)
	case desired.TeamGrant:
		workspace := c.Workspaces.Contents(grant.Workspace)
		grant.Ref = workspace.Teams.Complete(grant.Ref)
	case desired.WorkspaceGrant:
	}
	grant.Workspace = c.Workspaces.Complete(grant.Workspace)
	return grant
}

// Matching returns all that the replies have shown that an entity could mean.
func (c *Company) Matching(e entity.Entity) []perm.Ref {
	switch e.Kind {
	case entity.Workspace:
		return c.Workspaces.Matching(e.Workspace)
	case entity.Team:
		workspace := c.Workspaces.Contents(e.Workspace)
		return workspace.Teams.Matching(e.Ref)
	case entity.Role:
		return c.Roles.Matching(e.Ref)
	case entity.Set:
		return c.Sets.Matching(e.Ref)
	default:
		return nil
	}
}

// Add notes a thing, unless it has been seen already.
func (t *Seen[T]) Add(ref perm.Ref) { t.add(ref) }
