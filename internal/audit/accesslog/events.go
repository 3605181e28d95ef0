package accesslog

import (
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

func (r *replay) eventAt(position int, userName string) Event {
	commit := r.log.line[position]
	return Event{
		UserName: userName, Date: commit.Day(), Time: commit.Time, Commit: commit.ID,
		Author: commit.Author, MergedBy: commit.MergedBy, Subject: commit.Subject, position: r.position,
	}
}

// record writes the events of one move.
func (r *replay) record(m move, renamings []Renaming) {
	event := r.eventAt(r.position, m.to.user.UserName)
	announce := func(kind EventKind, grants []audit.Grant) {
		announced := event
		announced.Source = m.why
		r.add(&r.log.Events, announced, kind, grants)
	}
	before, after := r.inForce(m.from.grants()), r.inForce(m.to.grants())
	switch {
	case m.from.presence == present && m.to.presence == present:
		for _, renaming := range renamings {
			if renamed, touched := renaming.apply(before); len(touched) > 0 {
				announced := event
				announced.Renaming = &renaming
				r.add(&r.log.Events, announced, Renamed, compareGrants(nil, touched).gained)
				before = renamed
			}
		}
		before = r.alike(event, before, after)
		r.addDifference(event, compareKnowing(r.names.usualIDs, before, after), Lost)
	case m.from.presence == m.to.presence:
	case m.to.presence == present:
		announce(Joined, nil)
		r.addDifference(event, compareGrants(nil, after), Lost)
	case m.to.presence == gone:
		r.addDifference(event, compareGrants(before, nil), Lost)
		announce(Left, nil)
	case m.from.presence == present:
		announce(Ignored, compareGrants(before, nil).lost)
	}
}

// alike spells each reference that stayed as it is spelled now. Where that changes a label, it is a respelling.
func (r *replay) alike(event Event, before, after []desired.Grant) []desired.Grant {
	aligned, relabelled := alignRefs(before, after)
	if relabelled {
		d := compareGrants(before, aligned)
		r.addRespelling(event, slices.Concat(d.lost, d.respelledFrom), slices.Concat(d.gained, d.respelledTo))
		if len(d.redated) > 0 {
			r.add(&r.log.Respellings, event, Redated, d.redated)
		}
	}
	return aligned
}

func (r *replay) inForce(grants []desired.Grant) []desired.Grant {
	return desired.User{Grants: grants}.GrantsOn(r.today)
}

func (r *replay) addDifference(event Event, d difference, loss EventKind) {
	r.addRespelling(event, d.respelledFrom, d.respelledTo)
	event.Note = strings.Join(d.notes, "; ")
	for i, grants := range [][]audit.Grant{d.lost, d.gained, d.redated} {
		if len(grants) > 0 {
			r.add(&r.log.Events, event, []EventKind{loss, Gained, Redated}[i], grants)
		}
	}
}

func (r *replay) addRespelling(event Event, from, to []audit.Grant) {
	if len(from) > 0 {
		r.add(&r.log.Respellings, event, Lost, from)
	}
	if len(to) > 0 {
		r.add(&r.log.Respellings, event, Gained, to)
	}
}

func (r *replay) add(list *[]Event, event Event, kind EventKind, grants []audit.Grant) {
	event.Sequence, event.Kind, event.Grants = len(r.log.Events)+len(r.log.Respellings)+1, kind, grants
	*list = append(*list, event)
}
