package entity

import (
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Namesakes finds the names that stand for several things, such as two workspaces named Production.
// Output shows the ID beside such a name, and beside no other. The zero value knows no names.
type Namesakes struct {
	// Both maps are by nameKey.
	firstID map[Entity]string
	shared  map[Entity]bool
}

// nameKey is what namesakes have in common. Teams are namesakes only within workspaces of one name.
func nameKey(e Entity) Entity {
	e = e.Definition()
	e.Workspace = perm.Ref{Name: spelling.FoldAccents(e.Workspace.String())}
	e.Ref = perm.Ref{Name: spelling.FoldAccents(e.Ref.String())}
	return e
}

// Add notes an entity, and the workspace that it lies in.
func (n *Namesakes) Add(e Entity) {
	if e.Kind == Set || e.Kind == Team {
		n.Add(e.ItsWorkspace())
	}
	own := e.Own()
	if own.Name == "" || own.ID == "" {
		return
	}
	if n.firstID == nil {
		n.firstID, n.shared = map[Entity]string{}, map[Entity]bool{}
	}
	key := nameKey(e)
	if first, seen := n.firstID[key]; !seen {
		n.firstID[key] = own.ID
	} else if first != own.ID {
		n.shared[key] = true
	}
}

// ID returns the ID of an entity whose name is shared, and "" for any other.
func (n *Namesakes) ID(e Entity) string {
	if len(n.shared) == 0 || !n.shared[nameKey(e)] {
		return ""
	}
	return e.Own().ID
}

// ToldApart returns an entity for display only, in which each shared name is followed by its ID.
func (n *Namesakes) ToldApart(e Entity) Entity {
	shown := e
	if e.Workspace != (perm.Ref{}) {
		shown.Workspace = Shown(e.Workspace.String(), n.ID(e.ItsWorkspace()))
	}
	if e.Ref != (perm.Ref{}) {
		shown.Ref = Shown(e.Ref.String(), n.ID(e))
	}
	return shown
}

// Shown returns a reference for display only, whose name is such as "Production (ID 5f2a)", or the name alone if id
// is empty.
func Shown(name, id string) perm.Ref {
	if id == "" {
		return perm.Ref{Name: name}
	}
	return perm.Ref{Name: name + " (ID " + id + ")"}
}
