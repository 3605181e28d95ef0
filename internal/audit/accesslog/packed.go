package accesslog

import (
	"iter"
	"slices"

	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/entity"
)

// packedGrant is a grant in a fraction of the memory. A log holds every grant of its history, and most of them differ
// from many others only in the permission.
type packedGrant struct {
	permission string
	sensitive  bool
	// rest is shared, and has no permission.
	rest *audit.Grant
}

func (p packedGrant) unpack() audit.Grant {
	grant := *p.rest
	grant.Permission, grant.Sensitive = p.permission, p.sensitive
	return grant
}

// packer remembers what grants may share.
type packer map[likeness]*audit.Grant

// likeness has only the first of the sources, since a list cannot be a key.
type likeness struct {
	of     entity.Entity
	source audit.Source
}

// pack takes a grant with the entity that it was made from.
func (p packer) pack(grant audit.Grant, of entity.Entity) packedGrant {
	key := likeness{of, grant.Sources[0]}
	rest := p[key]
	if rest == nil || !slices.Equal(rest.Sources, grant.Sources) {
		rest = new(grant)
		rest.Permission, rest.Sensitive = "", false
		p[key] = rest
	}
	return packedGrant{grant.Permission, grant.Sensitive, rest}
}

// unpacked returns the event with its Grants.
func (e Event) unpacked() Event {
	e.Grants = make([]audit.Grant, len(e.packed))
	for i, grant := range e.packed {
		e.Grants[i] = grant.unpack()
	}
	return e
}

// unpackEach gives the events in turn, so that only one is unpacked at a time.
func unpackEach(events []Event) iter.Seq[Event] {
	return func(yield func(Event) bool) {
		for _, e := range events {
			if !yield(e.unpacked()) {
				return
			}
		}
	}
}
