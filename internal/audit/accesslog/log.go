// Package accesslog replays git history into who gained and lost what, and when. Start at Read.
package accesslog

import (
	"context"
	"encoding/json"
	"io"
	"iter"
	"time"

	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Log is the history of declared access, oldest first, and its JSON.
type Log struct {
	FormatVersion int       `json:"formatVersion"`
	MadeAt        time.Time `json:"madeAt"`
	audit.Provenance
	Question Question `json:"question"`
	Events   []Event  `json:"events"`
	// Respellings change how access is listed, and nothing in Braze. They make a replay of the log exact.
	Respellings []Event `json:"respellings,omitzero"`
	// Unseen are the roles and sets that might hold the permission that was asked about.
	Unseen   []string  `json:"unseen,omitempty"`
	Caveats  []string  `json:"caveats"`
	Warnings diag.List `json:"warnings,omitempty"`

	mainline           []history.Commit
	approvals, journal bool
}

// Document is the log for JSON and YAML.
func (l *Log) Document() (safe.Long[Log, Event], error) {
	// A journal can hold a time that JSON refuses. That must show before anything is written.
	if err := json.NewEncoder(io.Discard).Encode(l); err != nil {
		return safe.Long[Log, Event]{}, err
	}
	frame := *l
	frame.Events, frame.Respellings = []Event{}, nil
	if len(l.Respellings) > 0 {
		frame.Respellings = []Event{}
	}
	return safe.Long[Log, Event]{
		Frame: frame,
		Lists: map[string]iter.Seq[Event]{"events": unpackEach(l.Events), "respellings": unpackEach(l.Respellings)},
	}, nil
}

// Question narrows a log. The zero value asks about everything.
type Question struct {
	UserName   string      `json:"userName,omitempty"`
	Permission string      `json:"permission,omitempty"`
	Workspace  string      `json:"workspace,omitempty"`
	From       perm.Date   `json:"from,omitempty"`
	To         perm.Date   `json:"to,omitempty"`
	Kinds      []EventKind `json:"events,omitempty"`
}

// EventKind is what happened to a person.
type EventKind string

// The kinds of event. A joiner's access comes as Gained, and a leaver's goes as Lost.
const (
	Joined  EventKind = "joined"
	Left    EventKind = "left"
	Gained  EventKind = "gained"
	Lost    EventKind = "lost"
	Expired EventKind = "expired"
	// Redated is a new last day for something that the person holds.
	Redated EventKind = "redated"
	// Renamed is a workspace, team, role or set that changed its name for all its holders at once.
	Renamed EventKind = "renamed"
	// Ignored means that the files no longer manage the account, which keeps its access.
	Ignored EventKind = "ignored"
)

// EventKinds lists the kinds.
func EventKinds() []EventKind {
	return []EventKind{Joined, Left, Gained, Lost, Expired, Redated, Renamed, Ignored}
}

// Event is one thing that a commit, or the passing of a day, did to one person.
type Event struct {
	// Sequence orders events and respellings among each other.
	Sequence int       `json:"sequence"`
	Kind     EventKind `json:"event"`
	UserName string    `json:"userName"`
	// Date, of an expiry, is the first day without the access. Its commit is the one that set the date.
	Date     perm.Date `json:"date"`
	Time     time.Time `json:"time"`
	Commit   string    `json:"commit"`
	Author   string    `json:"author"`
	MergedBy string    `json:"mergedBy,omitempty"`
	Subject  string    `json:"subject"`
	// Source is the file behind an event that has no grants of its own, and what happened to it.
	Source   string    `json:"source,omitempty"`
	Note     string    `json:"note,omitempty"`
	Renaming *Renaming `json:"renaming,omitempty"`
	// Grants are empty until the event is unpacked to be written. A log keeps them in packed.
	Grants   []audit.Grant `json:"grants,omitempty"`
	Approval *Approval     `json:"approval,omitempty"`
	// ReachedBraze is when the journal shows the write.
	ReachedBraze time.Time `json:"reachedBraze,omitzero"`
	// Attempt is an earlier write for the event, or the only one, that is not known to have been made.
	Attempt *Attempt `json:"attempt,omitempty"`

	// position is the place on the line of the last commit that was in force.
	position int
	packed   []packedGrant
}

// Input is what a log is made from. Journal is a path, or empty.
type Input struct {
	Dir      string
	Now      time.Time
	Question Question
	Journal  string
}

// Read replays the committed history of a directory. It sends no request.
func Read(ctx context.Context, in Input) (*Log, error) {
	repo, err := audit.OpenHistory(ctx, in.Dir)
	if err != nil {
		return nil, err
	}
	log := &Log{
		FormatVersion: 1, MadeAt: in.Now.UTC().Truncate(time.Second), Question: in.Question,
		Provenance: audit.Provenance{Dir: fileio.InRepository(in.Dir), Commit: repo.Head},
	}
	log.mainline, err = repo.Timeline(ctx, in.Now)
	if err != nil {
		return nil, history.ForReview(err)
	}
	log.Uncommitted, err = repo.Modified(ctx)
	if err != nil {
		return nil, history.ForReview(err)
	}
	r := newReplay(log, in.Dir)
	if err := r.run(ctx, repo, perm.DateOf(in.Now)); err != nil {
		return nil, history.ForReview(err)
	}
	if in.Journal != "" {
		if err := log.addJournal(in.Journal); err != nil {
			return nil, err
		}
	}
	if err := log.narrow(r); err != nil {
		return nil, err
	}
	log.Warnings = append(log.Warnings, repo.Assumptions(log.mainline, in.Question.From, in.Question.To)...)
	log.Caveats = append(log.limits(), log.Caveats...)
	return log, nil
}
