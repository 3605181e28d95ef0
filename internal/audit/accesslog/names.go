package accesslog

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// labelOf returns an entity as a reader of the files sees it: by its name, or by its ID if it has no name.
// The log follows labels to see one go and another come. Whether two things are one is for entity.Entity.Same.
func labelOf(e entity.Entity) entity.Entity {
	e = e.Definition()
	e.Workspace, e.Ref = perm.Ref{Name: e.Workspace.String()}, perm.Ref{Name: e.Ref.String()}
	return e
}

// referencesOf yields the workspace of a grant, and then its team, role or set: the label, and the field to change.
func referencesOf(g *desired.Grant) iter.Seq2[entity.Entity, *perm.Ref] {
	return func(yield func(entity.Entity, *perm.Ref) bool) {
		if g.Workspace != (perm.Ref{}) && !yield(labelOf(entity.OfWorkspace(g.Workspace)), &g.Workspace) {
			return
		}
		if g.Ref != (perm.Ref{}) {
			yield(labelOf(access.EntityOf(*g)), &g.Ref)
		}
	}
}

// nameTracker follows the names of workspaces, teams, roles and sets through history. Its maps are by label.
type nameTracker struct {
	// uses counts the grants that refer to each label now.
	uses map[entity.Entity]int
	// firstIDs has the first ID that stood beside each name. firstNames is the reverse.
	firstIDs   map[entity.Entity]firstID
	firstNames map[entity.Entity]entity.Entity

	namesakes entity.Namesakes
	// workspaces has every way in which a workspace was written.
	workspaces        map[perm.Ref]bool
	renamedWorkspaces []Renaming
}

type firstID struct {
	id string
	// borrowed is set if the ID belonged to another name that was still in use. The name alone then means some
	// other thing, whose ID is unknown.
	borrowed bool
}

func newNameTracker() *nameTracker {
	return &nameTracker{
		uses:       map[entity.Entity]int{},
		firstIDs:   map[entity.Entity]firstID{},
		firstNames: map[entity.Entity]entity.Entity{},
		workspaces: map[perm.Ref]bool{},
	}
}

// follow takes in one commit, and returns its renamings.
func (n *nameTracker) follow(transitions []transition) []Renaming {
	growth := map[entity.Entity]int{}
	count := func(grants []desired.Grant, by int) {
		for _, grant := range grants {
			for label := range referencesOf(&grant) {
				growth[label] += by
			}
		}
	}
	for _, t := range transitions {
		count(t.from.grants(), -1)
		count(t.to.grants(), +1)
	}
	went, came := map[entity.Entity]bool{}, map[entity.Entity]bool{}
	for label, by := range growth {
		if by > 0 && n.uses[label] == 0 {
			came[label] = true
		}
		n.uses[label] += by
		if by < 0 && n.uses[label] == 0 {
			went[label] = true
		}
	}
	for _, t := range transitions {
		n.noteIDs(t.to.grants())
	}

	renamings := findRenamings(transitions, went, came)
	for _, renaming := range renamings {
		if renaming.Kind == entity.Workspace {
			n.renamedWorkspaces = append(n.renamedWorkspaces, renaming)
		}
	}
	return renamings
}

func (n *nameTracker) noteIDs(grants []desired.Grant) {
	for _, grant := range grants {
		n.workspaces[grant.Workspace] = true
		n.namesakes.Add(access.EntityOf(grant))
		for label, ref := range referencesOf(&grant) {
			if _, known := n.firstIDs[label]; known || ref.Name == "" || ref.ID == "" {
				continue
			}
			id := label.WithOwn(perm.Ref{ID: ref.ID})
			owner, taken := n.firstNames[id]
			borrowed := taken && n.uses[owner] > 0
			n.firstIDs[label] = firstID{ref.ID, borrowed}
			if !borrowed {
				n.firstNames[id] = label
			}
		}
	}
}

// areDifferent reports whether a name means different things beside two IDs, of which one may be empty.
// The name alone is taken to mean the ID that first stood beside it.
func (n *nameTracker) areDifferent(label entity.Entity, a, b string) bool {
	if a == b || a != "" && b != "" {
		return a != b
	}
	first, known := n.firstIDs[label]
	return known && (first.borrowed || first.id != cmp.Or(a, b))
}

// labelsOf returns every label under which a workspace has stood, given one name or its ID.
func (n *nameTracker) labelsOf(selector string) map[string]bool {
	labels := map[string]bool{}
	links := slices.Clone(n.renamedWorkspaces)
	for ref := range n.workspaces {
		if ref != (perm.Ref{}) && access.Selects(selector, ref) {
			labels[ref.String()] = true
		}
		if ref.ID != "" {
			links = append(links, Renaming{From: ref.String(), To: ref.ID})
		}
	}
	for before := 0; before < len(labels); { // until no link adds a label
		before = len(labels)
		for _, link := range links {
			if labels[link.From] || labels[link.To] {
				labels[link.From], labels[link.To] = true, true
			}
		}
	}
	return labels
}

// sharedIDOf returns the ID that a selector gives, if it picks one of several workspaces with the same name.
func (n *nameTracker) sharedIDOf(selector string) string {
	for ref := range n.workspaces {
		if id := n.namesakes.ID(entity.OfWorkspace(ref)); id != "" && strings.EqualFold(id, selector) {
			return id
		}
	}
	return ""
}

func (n *nameTracker) workspaceNames() []string {
	found := map[string]bool{}
	for ref := range n.workspaces {
		found[ref.Name] = true
	}
	delete(found, "")
	return slices.Sorted(maps.Keys(found))
}
