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

// presence is whether the files give a person an account.
type presence int

const (
	neverDeclared presence = iota
	present
	gone
	unmanaged
)

// personState is one person, as the last commit that was clear about them left them.
type personState struct {
	presence presence
	user     desired.User
	// datedAt holds the position of the commit that set each of their expiry dates.
	datedAt map[perm.Date]int
}

func (f personState) grants() []desired.Grant {
	if f.presence != present {
		return nil
	}
	return f.user.Grants
}

// replay walks the line of commits and writes the events.
type replay struct {
	log    *Log
	dir    string
	files  *directory
	names  *nameTracker
	packer packer
	extra  map[perm.Scope][]string
	people map[string]personState // by address key
	// unclear has those whom the files contradict themselves about, or may declare in a file that has an error.
	unclear    map[string]bool
	expiringOn map[perm.Date]map[string]bool // whose grants have this last day
	today      perm.Date
	position   int
	// faults are the errors met so far. unmendedFiles and unmendedPeople hold those that still stand.
	faults                        []*fault
	unmendedFiles, unmendedPeople map[string]*fault
}

// fault is an error in the files, and the days on which it stood. mendedOn is empty while it still does.
type fault struct {
	diag.Problem
	madeOn, mendedOn perm.Date
}

func newReplay(log *Log, dir string) *replay {
	return &replay{
		log: log, dir: filepath.ToSlash(dir), files: newDirectory(), names: newNameTracker(), packer: packer{},
		people: map[string]personState{}, unclear: map[string]bool{}, expiringOn: map[perm.Date]map[string]bool{},
		unmendedFiles: map[string]*fault{}, unmendedPeople: map[string]*fault{},
	}
}

func (r *replay) run(ctx context.Context, repo *history.Repo, today perm.Date) error {
	var ofSettings, others []history.Version
	for _, commit := range r.log.mainline {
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
	ahead, failure := parseInBackground(ctx, repo, r.dir, others, extra)
	for position, commit := range r.log.mainline {
		versions := make([]parsedFile, len(commit.Files))
		for i, v := range commit.Files {
			if v.ID == "" {
				versions[i] = parsedFile{Version: v}
			} else if v.Kind == source.SettingsFile {
				versions[i] = settings[v.ID]
			} else if parsed, ok := <-ahead; ok {
				versions[i] = <-parsed
			} else {
				return *failure
			}
		}
		r.expireBefore(commit.Day())
		r.position = position
		if len(versions) > 0 {
			r.commit(versions)
		}
	}
	r.expireBefore(today)
	r.keepSharedIDs()
	<-ahead
	return *failure
}

// expireBefore lets everything lapse whose last day is before a day.
func (r *replay) expireBefore(day perm.Date) {
	if day <= r.today {
		return
	}
	for _, last := range slices.Sorted(maps.Keys(r.expiringOn)) {
		if last >= day {
			break
		}
		next := last.AddDays(1)
		midnight, _ := time.Parse(time.DateOnly, string(next)) // a Date always parses
		for _, key := range slices.Sorted(maps.Keys(r.expiringOn[last])) {
			if person := r.people[key]; person.presence == present {
				event := r.eventAt(person.datedAt[last], person.user.UserName)
				event.Date, event.Time = next, midnight
				before, after := inForce(person.grants(), last), inForce(person.grants(), next)
				before = r.logRespelledNames(event, before, after)
				r.logDifference(event, r.names.compareGrants(before, after), Expired)
			}
		}
		delete(r.expiringOn, last)
	}
	r.today = day
}

func (r *replay) commit(versions []parsedFile) {
	for _, v := range versions {
		r.mend(r.unmendedFiles, v.Name)
		if v.err != nil {
			r.unmendedFiles[v.Name] = r.warn(v.err,
				"the log keeps what the file said before, until a commit mends it")
		}
	}
	affected := r.files.apply(versions)
	maps.Copy(affected, r.unclear)
	var transitions []transition
	for _, key := range slices.Sorted(maps.Keys(affected)) {
		user, err := r.files.user(key)
		if err != nil {
			if !r.unclear[key] {
				r.unmendedPeople[key] = r.warn(err,
					"the log keeps the person's earlier access, until a commit mends this")
			}
			r.unclear[key] = true
			continue
		}
		delete(r.unclear, key)
		r.mend(r.unmendedPeople, key)
		transitions = append(transitions, r.transitionOf(key, user))
	}
	renamings := r.names.follow(transitions)
	for _, t := range transitions {
		r.record(t, renamings)
		r.people[t.key] = r.watchDates(t)
	}
}

func (r *replay) warn(err error, hint string) *fault {
	problem := diag.Of(err)[0]
	problem.Message = fmt.Sprintf("at commit %.7s: %s", r.log.mainline[r.position].ID, problem.Message)
	problem.Hint = hint
	made := &fault{Problem: problem, madeOn: r.log.mainline[r.position].Day()}
	r.faults = append(r.faults, made)
	return made
}

func (r *replay) mend(unmended map[string]*fault, name string) {
	if standing, ok := unmended[name]; ok {
		standing.mendedOn = r.log.mainline[r.position].Day()
		delete(unmended, name)
	}
}

// transition is what one commit makes of one person.
type transition struct {
	key      string
	from, to personState
	why      string
}

func (r *replay) transitionOf(key string, user *desired.User) transition {
	t := transition{key: key, from: r.people[key]}
	t.to = personState{presence: gone, user: *cmp.Or(user, &t.from.user)}
	t.why = t.to.user.Pos.File
	switch {
	case r.files.settings.Ignores(cmp.Or(t.to.user.UserName, key)):
		t.to.presence, t.why = unmanaged, "ignore in the settings; the account keeps its access"
	case user == nil && t.from.presence == neverDeclared:
		t.to.presence = neverDeclared
	case user == nil:
		t.why = "removed from " + t.why
	case user.Absent:
		t.why = "state: absent in " + t.why
	default:
		t.to.presence = present
	}
	if t.from.presence == unmanaged {
		t.why += "; no longer ignored"
	}
	return t
}

func (r *replay) watchDates(t transition) personState {
	for _, grant := range t.to.grants() {
		if _, seen := t.to.datedAt[grant.Expires]; grant.Expires == "" || grant.Expires.Lapsed(r.today) || seen {
			continue
		}
		if t.to.datedAt == nil {
			t.to.datedAt = map[perm.Date]int{}
		}
		if r.expiringOn[grant.Expires] == nil {
			r.expiringOn[grant.Expires] = map[string]bool{}
		}
		position, kept := t.from.datedAt[grant.Expires]
		if !kept {
			position = r.position
		}
		t.to.datedAt[grant.Expires], r.expiringOn[grant.Expires][t.key] = position, true
	}
	return t.to
}
