package access

import (
	"cmp"
	"slices"

	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Held is one thing that a person holds, with every path that gives it. It is a permission at a place, a workspace
// or team with nothing in it, or a role or set whose contents are unseen.
type Held struct {
	Item
	Paths Effective
	// EarlierExpiry is set only in Changes.Redated: the last day that the item had before, or "" if it had none.
	EarlierExpiry perm.Date
}

// Expires returns the last day on which some path gives the item, or "" if one never ends.
func (h Held) Expires() perm.Date {
	return LastDay(h.Paths, func(path Holding) perm.Date { return path.Expires })
}

// LastDay returns the latest expiry among some paths, or "" if one of them never ends.
func LastDay[T any](paths []T, expires func(T) perm.Date) perm.Date {
	var last perm.Date
	for _, path := range paths {
		if expires(path) == "" {
			return ""
		}
		last = max(last, expires(path))
	}
	return last
}

// Join has each item once, in order of place. An empty entry is left out once its place has something else.
func (e Effective) Join() []Held {
	var spellings entity.Resolver
	e.addEntities(&spellings)
	return e.joinBy(&spellings)
}

// heldItem is what a holding counts as in a Held.
func (h Holding) heldItem() Item {
	switch {
	case !h.Unseen:
		return Item{h.Place, h.Permission}
	case h.Set != (perm.Ref{}):
		return Item{Entity: entity.OfSet(h.Place.Workspace, h.Set)}
	}
	return Item{Entity: entity.OfRole(h.Role)}
}

func (e Effective) addEntities(spellings *entity.Resolver) {
	var previous entity.Entity // holdings come in runs of one entity
	for _, h := range e {
		if current := h.heldItem().Entity; current != previous {
			spellings.Add(current)
			previous = current
		}
	}
}

func (e Effective) joinBy(spellings *entity.Resolver) []Held {
	joined := make([]Held, 0, len(e))
	positions := make(map[Item]int, len(e))
	filled := map[entity.Entity]bool{}
	var written, resolved entity.Entity
	for i, h := range e {
		item := h.heldItem()
		if item.Entity != written {
			written, resolved = item.Entity, spellings.Resolve(item.Entity)
		}
		item.Entity = resolved
		if at, seen := positions[item]; seen {
			joined[at].Paths = append(joined[at].Paths, h)
			continue
		}
		positions[item] = len(joined)
		joined = append(joined, Held{Item: item, Paths: e[i : i+1 : i+1]})
		if !item.isEmptyEntry() && item.InWorkspace() {
			filled[item.Place()], filled[item.ItsWorkspace()] = true, true
		}
	}
	joined = slices.DeleteFunc(joined, func(h Held) bool { return h.isEmptyEntry() && filled[h.Entity] })
	slices.SortFunc(joined, func(a, b Held) int { return compareByPlace(a.Item, b.Item) })
	return joined
}

func (i Item) isEmptyEntry() bool { return i.Permission == "" && !i.IsRoleOrSet() }

// compareByPlace is the order of an answer: by workspace and team as they are shown, roles and sets before strings.
func compareByPlace(a, b Item) int {
	if a.Entity == b.Entity {
		return cmp.Compare(a.Permission, b.Permission)
	}
	return cmp.Or(
		compareShown(a.Workspace, b.Workspace),
		compareShown(a.Team(), b.Team()),
		cmp.Compare(a.Permission, b.Permission),
		compareShown(a.Ref, b.Ref),
	)
}

func compareShown(a, b perm.Ref) int {
	return cmp.Or(cmp.Compare(a.String(), b.String()), cmp.Compare(a.ID, b.ID))
}
