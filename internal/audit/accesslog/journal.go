package accesslog

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strings"
	"time"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/journal"
	"github.com/scim-sync/scim-sync/pkg/apply"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// addJournal dates each event by the write that made it true. A later write for some other reason does not count.
func (l *Log) addJournal(path string) error {
	positions, eventsOf := map[string]int{}, map[string][]*Event{}
	for position, commit := range l.mainline {
		positions[commit.ID] = position
	}
	for i := range l.Events {
		key := address.Key(l.Events[i].UserName)
		eventsOf[key] = append(eventsOf[key], &l.Events[i])
	}
	endpoints := map[plan.Endpoint]bool{}
	warnings, err := journal.Read(path, func(run journal.Entry) {
		endpoints[run.Endpoint] = true
		position, onLine := positions[run.Commit]
		if !onLine {
			position = sort.Search(len(l.mainline), func(i int) bool { return l.mainline[i].Time.After(run.Time) }) - 1
		}
		for _, result := range run.Results {
			if result.Outcome.Succeeded() || result.Attempted {
				earlier := slices.DeleteFunc(slices.Clone(eventsOf[address.Key(result.UserName)]), func(e *Event) bool {
					return e.position > position || e.Kind == Expired && e.Time.After(run.Time)
				})
				dateByWrite(earlier, result)
				if run.Scope.Uncommitted || !onLine {
					dateByWrite(nextAfter(position, eventsOf[address.Key(result.UserName)]), result)
				}
			}
		}
	})
	l.journal, l.Warnings = true, append(l.Warnings, warnings...)
	l.noteEndpoints(endpoints)
	return err
}

// nextAfter returns a person's events in the first commit after a position. A write can come before its commit.
func nextAfter(position int, events []*Event) []*Event {
	var next []*Event
	for _, e := range events {
		if e.position > position && e.Kind != Expired && (len(next) == 0 || next[0].position == e.position) {
			next = append(next, e)
		}
	}
	return next
}

func (l *Log) noteEndpoints(endpoints map[plan.Endpoint]bool) {
	for endpoint := range endpoints {
		if strings.HasPrefix(endpoint.URL, "sandbox:") {
			l.Caveats = append(l.Caveats, "The journal holds runs against a sandbox, and their times are not Braze's.")
			return
		}
	}
	if len(endpoints) > 1 {
		l.Caveats = append(l.Caveats, "The journal holds runs against more than one endpoint.")
	}
}

// dateByWrite gives a write's time to those of a person's events that it carried out, and that no later one had undone.
// If the write failed, it is noted as an attempt on those that it would have carried out.
func dateByWrite(events []*Event, write apply.Result) {
	had, has := holds(write.Before), holds(write.After)
	// Braze may accept a write and leave part of it undone. Its reply then shows the part that was made.
	answered := write.Outcome.Succeeded() || len(write.Remaining) > 0
	// From the newest back, so that only the last event about each thing can be what the write did.
	settled, presenceSettled := map[access.Item]bool{}, false
	for _, e := range slices.Backward(events) {
		needed, done := false, false
		switch e.Kind {
		case Joined, Left:
			created := e.Kind == Joined && write.Action == plan.Create
			deleted := e.Kind == Left && write.Action == plan.Delete
			needed = !presenceSettled && (created || deleted)
			done = needed && answered
			presenceSettled = true
		case Gained, Lost, Expired:
			for _, grant := range e.packed {
				item := itemOf(grant.unpack())
				wanted := e.Kind == Gained
				if !settled[item] && had(item) != wanted {
					needed = true
					done = done || answered && has(item) == wanted
				}
				settled[item] = true
			}
		case Redated, Renamed, Ignored:
		}
		// The first write counts. A later one only put back what was changed by hand.
		if done && (e.ReachedBraze.IsZero() || write.Time.Before(e.ReachedBraze)) {
			e.ReachedBraze = write.Time.Truncate(time.Second)
		}
		if needed && !write.Outcome.Succeeded() && e.ReachedBraze.IsZero() {
			e.noteAttempt(write)
		}
	}
}

// Attempt is a write that failed, or whose result is not known.
type Attempt struct {
	Time time.Time `json:"time"`
	// Unsure is set if Braze may have made the write all the same.
	Unsure bool `json:"unsure,omitempty"`
}

// noteAttempt keeps the first attempt that may have been made, or else the first that failed.
func (e *Event) noteAttempt(write apply.Result) {
	if e.Attempt == nil || write.Unsure && !e.Attempt.Unsure {
		e.Attempt = &Attempt{Time: write.Time.Truncate(time.Second), Unsure: write.Unsure}
	}
}

// journalRemarks says when an event reached Braze, and of any attempt before that.
func (l *Log) journalRemarks(e Event) []string {
	if !l.journal || !e.needsWrite() {
		return nil
	}
	when := func(at time.Time) string { return at.UTC().Format(audit.MinuteFormat) + ", " + delayOf(at.Sub(e.Time)) }
	var remarks []string
	if e.Attempt != nil && e.Attempt.Unsure {
		remarks = append(remarks, "attempted "+when(e.Attempt.Time)+"; Braze may or may not have made that write")
	} else if e.Attempt != nil {
		remarks = append(remarks, "attempted "+when(e.Attempt.Time)+"; that write failed")
	}
	if !e.ReachedBraze.IsZero() {
		remarks = append(remarks, "reached Braze "+when(e.ReachedBraze))
	}
	if len(remarks) == 0 {
		return []string{"no such write in the journal"}
	}
	return remarks
}

// journalCells fills the columns reached_braze, hours_to_reach_braze and attempted.
func (l *Log) journalCells(e Event) []string {
	if !l.journal || !e.needsWrite() {
		return []string{"", "", ""}
	}
	reached, hours, attempted := "not in the journal", "", ""
	if e.Attempt != nil {
		reached, attempted = "failed", e.Attempt.Time.UTC().Format(time.RFC3339)
		if e.Attempt.Unsure {
			reached = "unsure"
		}
	}
	if !e.ReachedBraze.IsZero() {
		reached = e.ReachedBraze.UTC().Format(time.RFC3339)
		hours = fmt.Sprintf("%.1f", e.ReachedBraze.Sub(e.Time).Hours())
	}
	return []string{reached, hours, attempted}
}

// itemOf returns what a grant of the log is about. Each label in it may be a name or an ID, as in the files.
func itemOf(g audit.Grant) access.Item {
	label := func(name, sharedID string) perm.Ref { return perm.Ref{Name: cmp.Or(sharedID, name)} }
	workspace, source := label(g.Workspace, g.WorkspaceID), g.Sources[0]
	item := access.Item{Entity: g.Place(), Permission: g.Permission}
	switch {
	case g.Unseen && source.PermissionSet != "":
		item.Entity = entity.OfSet(workspace, label(source.PermissionSet, source.PermissionSetID))
	case g.Unseen:
		item.Entity = entity.OfRole(label(source.Role, source.RoleID))
	default:
		item.Workspace, item.Ref = workspace, label(g.Team, g.TeamID)
	}
	return item
}

// holds returns a function that reports whether an account, which may be nil, holds an item from itemOf.
func holds(account *perm.User) func(access.Item) bool {
	byPermission := map[string][]entity.Entity{}
	if account != nil {
		for _, h := range access.Live(account.Permissions, &access.Company{}) {
			byPermission[h.Permission] = append(byPermission[h.Permission], h.Item().Entity)
		}
	}
	means := func(label, live perm.Ref) bool { return label.Same(live) || label.Name != "" && label.Name == live.ID }
	return func(item access.Item) bool {
		return slices.ContainsFunc(byPermission[item.Permission], func(live entity.Entity) bool {
			return item.Kind == live.Kind && means(item.Workspace, live.Workspace) && means(item.Ref, live.Ref)
		})
	}
}

// needsWrite reports whether Braze has to be told of the event.
func (e Event) needsWrite() bool { return e.Kind != Redated && e.Kind != Renamed && e.Kind != Ignored }

func delayOf(delay time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case delay < 0:
		return "before the time on the commit"
	case delay < 2*time.Hour:
		return english.Count(int(delay/time.Minute), "minute") + " later"
	case delay < 2*day:
		return english.Count(int(delay/time.Hour), "hour") + " later"
	}
	return english.Count(int(delay/day), "day") + " later"
}
