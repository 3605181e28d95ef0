package accesslog

import (
	"cmp"
	"slices"
	"sort"
	"strings"
	"time"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/journal"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/apply"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// addJournal dates each event by the write that made it true. A later write for some other reason does not count.
func (l *Log) addJournal(path string) error {
	positions, eventsOf := map[string]int{}, map[string][]*Event{}
	for position, commit := range l.line {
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
			position = sort.Search(len(l.line), func(i int) bool { return l.line[i].Time.After(run.Time) }) - 1
		}
		for _, result := range run.Results {
			if result.Outcome.Succeeded() {
				earlier := slices.DeleteFunc(slices.Clone(eventsOf[address.Key(result.UserName)]), func(e *Event) bool {
					return e.position > position || e.Kind == Expired && e.Time.After(run.Time)
				})
				credit(earlier, result)
				if run.Scope.Uncommitted || !onLine {
					credit(nextAfter(position, eventsOf[address.Key(result.UserName)]), result)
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

// credit gives a write's time to those of a person's events that it carried out, and that no later one had undone.
func credit(events []*Event, write apply.Result) {
	had, has := liveItems(write.Before), liveItems(write.After)
	settled, standingSettled := map[[3]string]bool{}, false
	for _, e := range slices.Backward(events) {
		done := false
		switch e.Kind {
		case Joined, Left:
			done = !standingSettled && (e.Kind == Joined && write.Action == plan.Create || e.Kind == Left && write.Action == plan.Delete)
			standingSettled = true
		case Gained, Lost, Expired:
			for _, grant := range e.Grants {
				item := liveKey(grant.Workspace, grant.Team, grant.Item())
				done = done || !settled[item] && had[item] != has[item] && has[item] == (e.Kind == Gained)
				settled[item] = true
			}
		case Redated, Renamed, Ignored:
		}
		// The first write counts. A later one only put back what was changed by hand.
		if done && (e.ReachedBraze.IsZero() || write.Time.Before(e.ReachedBraze)) {
			e.ReachedBraze = write.Time.Truncate(time.Second)
		}
	}
}

func liveKey(workspace, team, item string) [3]string {
	return [3]string{spelling.FoldAccents(workspace), spelling.FoldAccents(team), spelling.FoldAccents(item)}
}

// liveItems is what an account holds, by name and by ID, since the files may use either.
func liveItems(account *perm.User) map[[3]string]bool {
	items := map[[3]string]bool{}
	if account == nil {
		return items
	}
	labels := func(ref perm.Ref) []string { return slices.Compact([]string{ref.String(), cmp.Or(ref.ID, ref.Name)}) }
	for _, h := range access.Live(account.Permissions, &access.Company{}) {
		for _, workspace := range labels(h.Place.Workspace) {
			for _, team := range labels(h.Place.Team()) {
				for _, container := range labels(cmp.Or(h.Set, h.Role)) {
					source := audit.Source{Role: container}
					if h.Set != (perm.Ref{}) {
						source = audit.Source{PermissionSet: container}
					}
					items[liveKey(workspace, team, audit.Grant{Permission: h.Permission, Unseen: h.Unseen, Sources: []audit.Source{source}}.Item())] = true
				}
			}
		}
	}
	return items
}
