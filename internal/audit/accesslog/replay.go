package accesslog

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"time"

	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// presence is how a person stands with the files.
type presence int

const (
	neverDeclared presence = iota
	present
	gone
	unmanaged
)

// followed is one person, as the last commit that was clear about them left them.
type followed struct {
	presence presence
	user     desired.User
	// datedAt holds the position of the commit that set each of their expiry dates.
	datedAt map[perm.Date]int
}

func (f followed) grants() []desired.Grant {
	if f.presence != present {
		return nil
	}
	return f.user.Grants
}

// replay walks the line of commits and writes the events.
type replay struct {
	log      *Log
	dir      string
	files    *directory
	names    *names
	extra    map[perm.Scope][]string
	people   map[string]followed // by address key
	unclear  map[string]bool
	due      map[perm.Date]map[string]bool // whose grants have this last day
	today    perm.Date
	position int
}

func newReplay(log *Log, dir string) *replay {
	return &replay{
		log: log, dir: filepath.ToSlash(dir), files: newDirectory(), names: newNames(),
		people: map[string]followed{}, unclear: map[string]bool{}, due: map[perm.Date]map[string]bool{},
	}
}

func (r *replay) run(ctx context.Context, repo *history.Repo, today perm.Date) error {
	var ofSettings, others []history.Version
	for _, commit := range r.log.line {
		for _, v := range commit.Files {
			switch {
			case v.ID == "":
			case v.Kind == source.SettingsFile:
				ofSettings = append(ofSettings, v)
			default:
				others = append(others, v)
			}
		}
	}
	settings, extra, err := readSettings(ctx, repo, r.dir, ofSettings)
	if err != nil {
		return err
	}
	r.extra = extra
	ahead, failure := readAhead(ctx, repo, r.dir, others, extra)
	for position, commit := range r.log.line {
		versions := make([]version, len(commit.Files))
		for i, v := range commit.Files {
			if v.ID == "" {
				versions[i] = version{Version: v}
			} else if v.Kind == source.SettingsFile {
				versions[i] = settings[v.ID]
			} else if parsed, ok := <-ahead; ok {
				versions[i] = <-parsed
			} else {
				return *failure
			}
		}
		r.passTo(commit.Day())
		if r.position = position; len(versions) > 0 {
			r.commit(versions)
		}
	}
	r.passTo(today)
	<-ahead
	return *failure
}

// passTo lets everything lapse whose last day is before a day.
func (r *replay) passTo(day perm.Date) {
	if day <= r.today {
		return
	}
	for _, last := range slices.Sorted(maps.Keys(r.due)) {
		if last >= day {
			break
		}
		next := last.AddDays(1)
		midnight, _ := time.Parse(time.DateOnly, string(next)) // a Date always parses
		for _, key := range slices.Sorted(maps.Keys(r.due[last])) {
			if person := r.people[key]; person.presence == present {
				event := r.eventAt(person.datedAt[last], person.user.UserName)
				event.Date, event.Time = next, midnight
				r.addDifference(event, compareGrants(person.user.GrantsOn(last), person.user.GrantsOn(next)), Expired)
			}
		}
		delete(r.due, last)
	}
	r.today = day
}

func (r *replay) commit(versions []version) {
	for _, v := range versions {
		if v.err != nil {
			r.warn(v.err, "the log keeps what the file said before, until a commit mends it")
		}
	}
	affected := r.files.apply(versions)
	maps.Copy(affected, r.unclear)
	var moves []move
	for _, key := range slices.Sorted(maps.Keys(affected)) {
		user, err := r.files.user(key)
		if err != nil {
			if !r.unclear[key] {
				r.warn(err, "the log keeps the person's earlier access, until a commit mends this")
			}
			r.unclear[key] = true
			continue
		}
		delete(r.unclear, key)
		moves = append(moves, r.moveOf(key, user))
	}
	renamings := r.names.follow(moves)
	for _, m := range moves {
		r.record(m, renamings)
		r.people[m.key] = r.watchDates(m)
	}
}

func (r *replay) warn(err error, hint string) {
	problem := diag.Of(err)[0]
	problem.Message, problem.Hint = fmt.Sprintf("at commit %.7s: %s", r.log.line[r.position].ID, problem.Message), hint
	r.log.Warnings = append(r.log.Warnings, problem)
}

// move is what one commit makes of one person.
type move struct {
	key      string
	from, to followed
	why      string
}

func (r *replay) moveOf(key string, user *desired.User) move {
	m := move{key: key, from: r.people[key]}
	m.to = followed{presence: gone, user: *cmp.Or(user, &m.from.user)}
	switch m.why = m.to.user.Pos.File; {
	case r.files.settings.Ignores(cmp.Or(m.to.user.UserName, key)):
		m.to.presence, m.why = unmanaged, "ignore in the settings; the account keeps its access"
	case user == nil && m.from.presence == neverDeclared:
		m.to.presence = neverDeclared
	case user == nil:
		m.why = "removed from " + m.why
	case user.Absent:
		m.why = "state: absent in " + m.why
	default:
		m.to.presence = present
	}
	if m.from.presence == unmanaged {
		m.why += "; no longer ignored"
	}
	return m
}

func (r *replay) watchDates(m move) followed {
	for _, grant := range m.to.grants() {
		if _, seen := m.to.datedAt[grant.Expires]; grant.Expires == "" || grant.Expires.Lapsed(r.today) || seen {
			continue
		}
		if m.to.datedAt == nil {
			m.to.datedAt = map[perm.Date]int{}
		}
		if r.due[grant.Expires] == nil {
			r.due[grant.Expires] = map[string]bool{}
		}
		position, kept := m.from.datedAt[grant.Expires]
		if !kept {
			position = r.position
		}
		m.to.datedAt[grant.Expires], r.due[grant.Expires][m.key] = position, true
	}
	return m.to
}
