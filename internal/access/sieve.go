package access

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Sieve is Of for a question about a few permissions of many users. It keeps only the holdings that the question
// needs, and so can afford to remember what each workspace of a profile gives, for the profile's next member.
type Sieve struct {
	company *Company
	wanted  map[string]bool
	known   map[blockKey]siftedBlock
	// These two are overwritten by each call, so that a user leaves little garbage.
	expanded, result Effective
}

// block is a run of grants from one source in one workspace, or in none. What it gives depends only on the user's
// blocks in that workspace, which are its context.
type block []desired.Grant

// blockKey finds a block that is likely the same. Its context is then compared in full.
type blockKey struct {
	pos, lastInContext diag.Pos
	expires            perm.Date
}

type siftedBlock struct {
	context []block
	at      int // the block's place in context
	held    Effective
}

// NewSieve prepares to look for whatever a Query for one of some permissions could match.
// The company must not change afterwards.
func NewSieve(company *Company, permissions []string) *Sieve {
	wanted := map[string]bool{perm.Admin: true}
	for _, permission := range permissions {
		for _, answer := range meaning.StandsFor(permission) {
			wanted[answer] = true
		}
	}
	return &Sieve{company: company, wanted: wanted, known: map[blockKey]siftedBlock{}}
}

// Of returns, in order, part of what a user holds on a day: all that is wanted or unseen, and the first holding that
// each source gives in each workspace. So it still shows where the user has any access, by what, and until when.
// The result is valid until the next call.
func (s *Sieve) Of(user desired.User, today perm.Date) Effective {
	if len(user.Profiles) == 0 {
		return s.sift(Of(user.GrantsOn(today), s.company))
	}
	blocks := blocksOf(user.Grants, today)
	workspaceOf := func(b block) (workspace, _ perm.Ref) {
		return s.company.Complete(b[0]).Workspace, perm.Ref{}
	}
	byWorkspace := meaning.IndexOf(blocks, workspaceOf)
	s.result = s.result[:0]
	for i, b := range blocks {
		positions := byWorkspace.Find(workspaceOf(b))
		context := make([]block, len(positions))
		for j, position := range positions {
			context[j] = blocks[position]
		}
		s.result = append(s.result, s.ofBlock(context, slices.Index(positions, i))...)
	}
	return s.result
}

// blocksOf splits the grants that hold on a day.
func blocksOf(grants []desired.Grant, today perm.Date) []block {
	var blocks []block
	for len(grants) > 0 {
		first, size := &grants[0], 1
		for size < len(grants) && grants[size].Workspace == first.Workspace &&
			grants[size].Profile == first.Profile && grants[size].Expires == first.Expires {
			size++
		}
		if !first.Expires.Lapsed(today) {
			blocks = append(blocks, grants[:size])
		}
		grants = grants[size:]
	}
	return blocks
}

func (s *Sieve) ofBlock(context []block, at int) Effective {
	first, last := context[at][0], context[len(context)-1][0]
	key := blockKey{pos: first.Pos, lastInContext: last.Pos, expires: first.Expires}
	if known := s.known[key]; known.at == at && slices.EqualFunc(known.context, context, block.equal) {
		return known.held
	}
	e := expander{company: s.company, held: s.expanded[:0]}
	e.grantsAmong(e.completed(context[at]), e.completed(slices.Concat(context...)), nil)
	s.expanded = e.held
	held := s.sift(e.held)
	if isOwn := context[0][0].Profile == ""; !isOwn { // a user's own grants come first, and nobody else has them
		s.known[key] = siftedBlock{context, at, held}
	}
	return held
}

func (b block) equal(other block) bool {
	return slices.EqualFunc(b, other, func(x, y desired.Grant) bool {
		return x.Pos == y.Pos && EntityOf(x) == EntityOf(y) && x.Profile == y.Profile && x.Expires == y.Expires &&
			slices.Equal(x.Permissions, y.Permissions)
	})
}

func (s *Sieve) sift(all Effective) Effective {
	var kept Effective
	for i, h := range all {
		if i == 0 || !h.continues(all[i-1]) || h.Unseen || s.wanted[h.Permission] {
			kept = append(kept, h)
		}
	}
	return kept
}

// continues reports whether a holding is in the same workspace as the one before, from the same source.
func (h Holding) continues(previous Holding) bool {
	return h.Place.Workspace == previous.Place.Workspace && h.Profile == previous.Profile &&
		h.Role == previous.Role && h.Expires == previous.Expires
}
