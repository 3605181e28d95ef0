package entity

import (
	"cmp"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Resolver gives all spellings of one entity the same value, so that it can be the key of a map. Add every entity,
// then Resolve each. A name alone stands for the first thing of that name. The zero value is empty.
type Resolver struct {
	known  []Entity
	byRefs meaning.Index
}

// Add notes an entity, and the workspace that it lies in.
func (r *Resolver) Add(e Entity) {
	if e.Kind == Set || e.Kind == Team {
		r.Add(e.ItsWorkspace())
	}
	at := r.find(e)
	if at < 0 {
		r.known = append(r.known, e)
		r.byRefs.Add(e.Workspace, e.Ref)
		return
	}
	known := &r.known[at]
	known.Workspace = fillRef(known.Workspace, e.Workspace)
	known.Ref = fillRef(known.Ref, e.Ref)
	r.byRefs.Replace(at, known.Workspace, known.Ref)
}

// Resolve returns an entity with every name and ID that was added for it.
func (r *Resolver) Resolve(e Entity) Entity {
	if at := r.find(e); at >= 0 {
		e = r.known[at]
	}
	if e.Kind == Set || e.Kind == Team {
		e.Workspace = r.Resolve(e.ItsWorkspace()).Workspace
	}
	return e
}

func (r *Resolver) find(e Entity) int {
	for _, at := range r.byRefs.Find(e.Workspace, e.Ref) {
		if r.known[at].Kind == e.Kind {
			return at
		}
	}
	return -1
}

func fillRef(ref, other perm.Ref) perm.Ref {
	return perm.Ref{Name: cmp.Or(ref.Name, other.Name), ID: cmp.Or(ref.ID, other.ID)}
}
