package access

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// Changes is how a person's access differs between two sets of grants, as far as the files show it.
type Changes struct {
	Lost, Gained []Held
	// Redated is held before and after, and has another last day now.
	Redated []Held
	// A list in other strings can mean the same by one of Braze's two tables, and differ by the other. That is no
	// change in Braze, so what it seems to lose and gain is kept apart here.
	RespelledFrom, RespelledTo []Held
}

// Compare finds the changes from one set of grants to another. Pass only those that are in force.
func Compare(before, after []desired.Grant) Changes {
	unknown := &Company{}
	was, is := Of(before, unknown), Of(after, unknown)
	var spellings entity.Resolver
	is.addEntities(&spellings)
	was.addEntities(&spellings)
	had, has := was.joinBy(&spellings), is.joinBy(&spellings)

	sameMeaning := map[entity.Entity]bool{}
	isRespelled := func(h Held) bool {
		if h.Permission == "" || len(before) == 0 || len(after) == 0 {
			return false
		}
		if _, known := sameMeaning[h.Entity]; !known {
			sameMeaning[h.Entity] = meaning.Same(h.Scope(), listAt(before, h.Entity), listAt(after, h.Entity))
		}
		return sameMeaning[h.Entity]
	}

	var changes Changes
	for _, old := range had {
		_, kept := find(has, old.Item)
		switch {
		case kept:
		case isRespelled(old):
			changes.RespelledFrom = append(changes.RespelledFrom, old)
		default:
			changes.Lost = append(changes.Lost, old)
		}
	}
	for _, now := range has {
		old, kept := find(had, now.Item)
		switch {
		case kept && old.Expires() != now.Expires():
			now.EarlierExpiry = old.Expires()
			changes.Redated = append(changes.Redated, now)
		case kept:
		case isRespelled(now):
			changes.RespelledTo = append(changes.RespelledTo, now)
		default:
			changes.Gained = append(changes.Gained, now)
		}
	}
	return changes
}

// Add appends other changes.
func (c *Changes) Add(other Changes) {
	c.Lost = append(c.Lost, other.Lost...)
	c.Gained = append(c.Gained, other.Gained...)
	c.Redated = append(c.Redated, other.Redated...)
	c.RespelledFrom = append(c.RespelledFrom, other.RespelledFrom...)
	c.RespelledTo = append(c.RespelledTo, other.RespelledTo...)
}

func find(joined []Held, item Item) (Held, bool) {
	at, found := slices.BinarySearchFunc(joined, item, func(h Held, item Item) int {
		return compareByPlace(h.Item, item)
	})
	if !found {
		return Held{}, false
	}
	return joined[at], true
}

// listAt returns the strings that Braze is sent for a place.
func listAt(grants []desired.Grant, place entity.Entity) []string {
	var lists [][]string
	for _, grant := range grants {
		if len(grant.Permissions) > 0 && EntityOf(grant).Same(place) {
			lists = append(lists, grant.Strings())
		}
	}
	return meaning.Unite(place.Scope(), lists)
}
