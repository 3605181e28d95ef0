package main

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/audit/accesslog"
	"github.com/scim-sync/scim-sync/internal/audit/review"
)

// chronicler makes random edits of the kinds that a repository sees.
type chronicler struct {
	*world
	*rand.Rand
	day   time.Time
	files map[string]string // by person
}

func (c chronicler) pick(choices ...string) string { return choices[c.IntN(len(choices))] }

func (c chronicler) expiry() string {
	return c.pick("", "", ", expires: "+c.day.AddDate(0, 0, c.IntN(12)-1).Format(time.DateOnly))
}

func (c chronicler) permissions() string {
	list := func() string {
		return c.pick("", "view_tags", "view_tags, view_pii", "basic_access, edit_segments", "admin", strings.Join(builder, ", "))
	}
	return fmt.Sprintf("permissions: {companyPermissions: [%s], roles: [%s], appGroup: [{appGroupName: Production, appGroupPermissions: [%s]%s%s}%s]}\n",
		c.pick("", "", "manage_company_settings"), c.pick("", "{roleName: Support}", "{roleId: r1}", "{roleName: Support, roleId: r1}"), list(),
		c.pick("", ", appGroupId: w1"), c.pick("", ", team: [{teamName: Growth, teamPermissions: ["+c.pick("", "view_campaigns")+"]}]"),
		c.pick("", ", {appGroupId: w2}", ", {appGroupName: Staging, appGroupId: w2}", ", {appGroupName: Sets, appGroupPermissionSets: [{appGroupPermissionSetName: Analyst}]}"))
}

func (c chronicler) edit(t *testing.T) {
	name := c.pick("a", "b", "c", "d")
	place := func(content string) {
		if c.files[name] != "" {
			c.remove(c.files[name])
		}
		if c.files[name] = ""; content != "" {
			c.files[name] = c.pick("", "", "team/") + name + ".yaml"
			c.write(c.files[name], content)
		}
	}
	switch c.IntN(12) {
	case 0:
		place(c.pick("", "userName: "+name+"@example.com\nstate: absent\n"))
	case 1, 2:
		c.write("profiles/"+c.pick("p", "q")+".yaml", c.permissions())
	case 3:
		c.write("scim-sync.yaml", "ignore: ["+c.pick("", name+"@example.com", "'"+name+"*'")+"]\n")
	case 4:
		c.runContext(t.Context(), c.pick("tidy", "migrate"), "--write")
	case 5:
		c.runContext(t.Context(), strings.Fields(c.pick("rename workspace Sets Kits", "rename team Growth Reach", "rename role Support Help"))...)
	default:
		references := c.pick("", "{name: p"+c.expiry()+"}", "p, {name: q"+c.expiry()+"}", "{name: q, without: [{appGroupName: Production, appGroupPermissions: [view_tags]}]}")
		place(member(name, " ["+references+"]") + c.pick("", c.permissions()) + strings.TrimPrefix(c.expiry(), ", "))
	}
}

// held maps what each person holds to its last day.
type held map[string]string

func (h held) put(userName string, grants []audit.Grant) {
	for _, g := range grants {
		lastDays := map[string][]string{}
		for _, source := range g.Sources {
			key := fmt.Sprintf("%s|%s|%s|%s|%s|%s", userName, g.Workspace, g.Team, g.Permission, source.Role, source.PermissionSet)
			lastDays[key] = append(lastDays[key], cmp.Or(string(source.Expires), "never"))
		}
		for key, days := range lastDays {
			h[key] = slices.Max(days)
		}
	}
}

// play applies one event, and reports whether it made sense.
func (h held) play(e accesslog.Event) bool {
	named, sensible := held{}, true
	named.put(e.UserName, e.Grants)
	if e.Kind == accesslog.Joined || e.Kind == accesslog.Ignored || e.Kind == accesslog.Left && h[e.UserName] != "" {
		named[e.UserName] = "declared"
	}
	if e.Kind == accesslog.Renamed {
		for key := range named {
			old := strings.Replace(key, "|"+e.Renaming.To+"|", "|"+e.Renaming.From+"|", 1)
			sensible = sensible && h[old] != ""
			delete(h, old)
		}
	}
	for key, last := range named {
		isNew := e.Kind == accesslog.Joined || e.Kind == accesslog.Gained || e.Kind == accesslog.Renamed
		sensible = sensible && isNew == (h[key] == "")
		if h[key] = last; !isNew && e.Kind != accesslog.Redated {
			delete(h, key)
		}
	}
	return sensible
}

func TestReplayingTheLogGivesAccessAtEachCommit(t *testing.T) {
	t.Parallel()
	seeds := 4
	_, _ = fmt.Sscan(os.Getenv("LOG_SEEDS"), &seeds) // for a longer run
	for seed := range seeds {
		c := chronicler{newWorld(t), rand.New(rand.NewPCG(uint64(seed), 0)), time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC), map[string]string{}}
		c.write("keeper.yaml", member("keeper", " [p]"))
		c.write("profiles/p.yaml", c.permissions())
		c.write("profiles/q.yaml", c.permissions())
		var commits, days []string
		for range 14 {
			for range 1 + c.IntN(3) {
				c.edit(t)
			}
			c.day = c.day.AddDate(0, 0, c.IntN(4))
			commits, days = append(commits, c.commitOn(c.day.Format("01-02"), "ana")), append(days, c.day.Format(time.DateOnly))
		}
		commits, days = append(commits, "2026-12-20"), append(days, "2026-12-20")

		log := decode[accesslog.Log](c.run(0, "log", "--format", "json"))
		events := slices.SortedFunc(slices.Values(slices.Concat(log.Events, log.Respellings)), func(a, b accesslog.Event) int { return a.Sequence - b.Sequence })
		replayed := held{}
		for i, commit := range commits {
			for len(events) > 0 && string(events[0].Date) <= days[i] && slices.Index(commits, events[0].Commit) <= i {
				if !replayed.play(events[0]) {
					t.Fatalf("seed %d: %+v does not fit %v", seed, events[0], replayed)
				}
				events = events[1:]
			}
			answer := c.runContext(t.Context(), "access", "--at", commit, "--format", "json")
			if answer.code != 0 {
				answer.has("both on workspace") // the only invalid state that the edits can reach
				continue
			}
			want := held{}
			for _, user := range decode[review.Report](answer).Users {
				want[user.UserName] = "declared"
				want.put(user.UserName, user.Grants)
			}
			if !maps.Equal(replayed, want) {
				both := maps.Clone(want)
				maps.DeleteFunc(want, func(key, last string) bool { return replayed[key] == last })
				maps.DeleteFunc(replayed, func(key, last string) bool { return both[key] == last })
				t.Fatalf("seed %d, commit %d: only the log has %v, and only access has %v", seed, i, replayed, want)
			}
		}
	}
}
