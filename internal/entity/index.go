package entity

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Index finds which entities of a long list are the Same as another, without comparing it with each.
type Index struct {
	entities []Entity
	byRefs   *meaning.Index
}

// NewIndex indexes a list by position.
func NewIndex(entities []Entity) Index {
	return Index{entities, meaning.IndexOf(entities, func(e Entity) (workspace, ref perm.Ref) {
		return e.Workspace, e.Ref
	})}
}

// Find returns the positions of those that are the Same as e, in order.
func (x Index) Find(e Entity) []int {
	return slices.DeleteFunc(x.byRefs.Find(e.Workspace, e.Ref), func(at int) bool {
		return x.entities[at].Kind != e.Kind
	})
}
