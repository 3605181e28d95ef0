package accesslog

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func (r *replay) eventAt(position int, userName string) Event {
	commit := r.log.mainline[position]
	return Event{
		UserName: userName, Date: commit.Day(), Time: commit.Time, Commit: commit.ID,
		Author: commit.Author, MergedBy: commit.MergedBy, Subject: commit.Subject, position: r.position,
	}
}

// record writes the events for what a commit does to one person.
func (r *replay) record(t transition, renamings []Renaming) {
	event := r.eventAt(r.position, t.to.user.UserName)
	aboutThePerson := event
	aboutThePerson.Source = t.why
	before, after := inForce(t.from.grants(), r.today), inForce(t.to.grants(), r.today)
	switch {
	case t.from.presence == present && t.to.presence == present:
		before = r.logRenamings(event, before, renamings)
		before = r.logRespelledNames(event, before, after)
		r.logDifference(event, r.names.compareGrants(before, after), Lost)
	case t.from.presence == t.to.presence:
	case t.to.presence == present:
		r.add(&r.log.Events, aboutThePerson, Joined, nil)
		r.logDifference(event, r.names.compareGrants(nil, after), Lost)
	case t.to.presence == gone:
		r.logDifference(event, r.names.compareGrants(before, nil), Lost)
		r.add(&r.log.Events, aboutThePerson, Left, nil)
	case t.from.presence == present:
		r.add(&r.log.Events, aboutThePerson, Ignored, access.Compare(before, nil).Lost)
	}
}

// logRenamings returns the grants under their new names.
func (r *replay) logRenamings(event Event, grants []desired.Grant, renamings []Renaming) []desired.Grant {
	for _, renaming := range renamings {
		renamed, touched := renaming.apply(grants)
		if len(touched) > 0 {
			event.Renaming = &renaming
			r.add(&r.log.Events, event, Renamed, access.Compare(nil, touched).Gained)
			grants = renamed
		}
	}
	return grants
}

// logRespelledNames is for a thing that is written in another way now, such as by name in place of ID. It changes
// the labels under which access is listed, and nothing in Braze. It returns before with the new labels.
func (r *replay) logRespelledNames(event Event, before, after []desired.Grant) []desired.Grant {
	aligned, changed := alignRefs(before, after)
	if !changed {
		return before
	}
	// By labels alone, the old spelling and the new are different things.
	d := r.names.compareGrants(withLabelsOnly(before), withLabelsOnly(aligned))
	r.addIfAny(&r.log.Respellings, event, Lost, slices.Concat(d.Lost, d.RespelledFrom))
	r.addIfAny(&r.log.Respellings, event, Gained, slices.Concat(d.Gained, d.RespelledTo))
	r.addIfAny(&r.log.Respellings, event, Redated, d.Redated)
	return aligned
}

func withLabelsOnly(grants []desired.Grant) []desired.Grant {
	grants = slices.Clone(grants)
	for i := range grants {
		for _, ref := range referencesOf(&grants[i]) {
			*ref = perm.Ref{Name: ref.String()}
		}
	}
	return grants
}

// inForce returns the grants that hold on a day. Where several write one thing in different ways, such as by name and
// by ID, they all get the label that the command access would show.
func inForce(grants []desired.Grant, day perm.Date) []desired.Grant {
	grants = desired.User{Grants: grants}.GrantsOn(day)
	var spellings entity.Resolver
	for _, grant := range grants {
		spellings.Add(access.EntityOf(grant))
	}
	for i, grant := range grants {
		resolved := spellings.Resolve(access.EntityOf(grant))
		grants[i].Workspace, grants[i].Ref = resolved.Workspace, resolved.Ref
	}
	return grants
}

// logDifference writes what was lost as an event of the kind loss: Lost or Expired.
func (r *replay) logDifference(event Event, d difference, loss EventKind) {
	r.addIfAny(&r.log.Respellings, event, Lost, d.RespelledFrom)
	r.addIfAny(&r.log.Respellings, event, Gained, d.RespelledTo)
	event.Note = strings.Join(d.notes, "; ")
	r.addIfAny(&r.log.Events, event, loss, d.Lost)
	r.addIfAny(&r.log.Events, event, Gained, d.Gained)
	r.addIfAny(&r.log.Events, event, Redated, d.Redated)
}

func (r *replay) addIfAny(list *[]Event, event Event, kind EventKind, items []access.Held) {
	if len(items) > 0 {
		r.add(list, event, kind, items)
	}
}

func (r *replay) add(list *[]Event, event Event, kind EventKind, items []access.Held) {
	event.Sequence = len(r.log.Events) + len(r.log.Respellings) + 1
	event.Kind = kind
	event.packed = make([]packedGrant, 0, len(items))
	for _, held := range items {
		for i := range held.Paths {
			held.Paths[i].Pos.Line = 0 // it would not be right for long
		}
		event.packed = append(event.packed, r.packer.pack(audit.GrantOf(held), held.Entity))
	}
	*list = append(*list, event)
}

// keepSharedIDs waits for the end of the replay, since a name may come to be shared late in history.
func (r *replay) keepSharedIDs() {
	for _, event := range slices.Concat(r.log.Events, r.log.Respellings) {
		for _, grant := range event.packed {
			grant.rest.KeepSharedIDs(&r.names.namesakes)
		}
	}
}
