package accesslog

import (
	"context"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/entity"
)

// markDrafts finds what an approved pull request did in one commit and took back in a later one. A rebase merge puts
// each of them on the branch, though the approval is only of the last.
func (l *Log) markDrafts(ctx context.Context, in Input) error {
	if !slices.ContainsFunc(l.Events, Event.precedesApprovedCommit) {
		return nil
	}
	// The question may have left out the very event that takes a draft back.
	whole, err := Read(ctx, Input{Dir: in.Dir, Now: in.Now})
	if err != nil {
		return err
	}
	l.markDraftsBy(whole)
	return nil
}

func (e Event) precedesApprovedCommit() bool {
	return e.Approval.Verdict == Approved && e.Approval.MergeCommit != e.Commit && e.Kind != Expired
}

func (l *Log) markDraftsBy(whole *Log) {
	positions := map[string]int{}
	for position, commit := range whole.mainline {
		positions[commit.ID] = position
	}
	all := slices.Concat(whole.Events, whole.Respellings)
	slices.SortFunc(all, func(a, b Event) int { return a.Sequence - b.Sequence })
	byPerson := map[string][]Event{}
	for _, e := range all {
		key := address.Key(e.UserName)
		byPerson[key] = append(byPerson[key], e)
	}

	var events []Event
	for _, e := range l.Events {
		approvedAt, found := positions[e.Approval.MergeCommit]
		switch {
		case !e.precedesApprovedCommit():
			events = append(events, e)
		case !found:
			events = append(events, e.marked(Unconfirmed, "? the approved commit is not in this history"))
		default:
			later := slices.DeleteFunc(slices.Clone(byPerson[address.Key(e.UserName)]), func(other Event) bool {
				return other.position <= positions[e.Commit] || other.position > approvedAt
			})
			events = append(events, e.splitBy(later)...)
		}
	}
	l.Events = events
}

func (e Event) marked(verdict ApprovalVerdict, note string) Event {
	approval := *e.Approval
	approval.Verdict = verdict
	e.Approval, e.Note = &approval, strings.TrimPrefix(e.Note+"; "+note, "; ")
	return e
}

// splitBy returns the part of an event that outlasts the later ones, and the part that does not.
func (e Event) splitBy(later []Event) []Event {
	kept, draft := e, e.marked(Draft, "! not in the approved commit")
	if e.isAboutThePerson() {
		for _, other := range slices.Backward(later) {
			if other.Kind == e.Kind {
				break
			}
			if other.isAboutThePerson() {
				return []Event{draft}
			}
		}
		return []Event{kept}
	}
	kept.packed, draft.packed = nil, nil
	for _, grant := range e.packed {
		if outlasts(grant.unpack(), e.Kind, later) {
			kept.packed = append(kept.packed, grant)
		} else {
			draft.packed = append(draft.packed, grant)
		}
	}
	return slices.DeleteFunc([]Event{kept, draft}, func(part Event) bool { return len(part.packed) == 0 })
}

func (e Event) isAboutThePerson() bool {
	return e.Kind == Joined || e.Kind == Left || e.Kind == Ignored
}

// outlasts reports whether the later events leave a grant as an event of some kind did: lost, or held until one day.
func outlasts(grant audit.Grant, kind EventKind, later []Event) bool {
	lost := kind == Lost
	for _, e := range slices.Backward(later) {
		i := slices.IndexFunc(e.packed, func(packed packedGrant) bool {
			g := packed.unpack()
			return g.Place() == grant.Place() && g.Item() == grant.Item()
		})
		switch {
		case e.Kind == Expired || e.Kind == Ignored: // the files still say what they said of the grant
		case e.Renaming != nil && e.Renaming.replaces(grant), i >= 0 && e.Kind == Lost:
			return lost
		case i >= 0:
			return !lost && e.packed[i].unpack().Expires() == grant.Expires()
		}
	}
	return true
}

// replaces matters since a fix that gives everyone another role looks like a rename.
func (r Renaming) replaces(grant audit.Grant) bool {
	switch r.Kind {
	case entity.Workspace:
		return grant.Workspace == r.From
	case entity.Team:
		return grant.Team == r.From && grant.Workspace == r.Workspace
	}
	return slices.ContainsFunc(grant.Sources, func(s audit.Source) bool {
		return s.Role == r.From || s.PermissionSet == r.From
	})
}
