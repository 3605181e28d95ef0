package main

import (
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
	"sigs.k8s.io/yaml"

	"github.com/scim-sync/scim-sync/internal/edit/tidy"
	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// drawJob is large enough to be worth a profile.
func drawJob(t *rapid.T) perm.Permissions {
	job := drawTree(t)
	for i := range job.Workspaces {
		if entry := &job.Workspaces[i]; len(entry.Sets) == 0 {
			entry.Permissions = slices.Concat(entry.Permissions, rapid.SampledFrom([][]string{builder, {"basic_access", "edit_segments", "manage_tags", "manage_teams"}}).Draw(t, "core"))
			entry.Permissions = slices.Compact(slices.Sorted(slices.Values(entry.Permissions)))
		}
	}
	return job
}

// stray returns a tree that is a few edits off.
func stray(t *rapid.T, tree perm.Permissions) perm.Permissions {
	var user perm.User
	encoded, err := json.Marshal(tree)
	must(t, err)
	must(t, json.Unmarshal(encoded, &user.Permissions))
	for range rapid.IntRange(0, 2).Draw(t, "edits") {
		changeMeaning(t, &user)
	}
	for i := range user.Permissions.Workspaces {
		if entry := &user.Permissions.Workspaces[i]; len(entry.Sets) > 0 {
			entry.Permissions = nil
		}
	}
	return user.Permissions
}

// drawCompany declares people who hold a few jobs, with comments and expiries.
func drawCompany(t *rapid.T, w *world) []string {
	w.server.Edit(func(c *sandbox.Company) { c.ExtraPermissions = append(c.ExtraPermissions, "added_by_braze_later") })
	w.write("scim-sync.yaml", "extraPermissions: {workspace: [added_by_braze_later]}\n")
	w.write("profiles/on-call.yaml", "permissions: {roles: [{roleName: Support}]}\n")
	jobs := rapid.SliceOfN(rapid.Custom(drawJob), 1, 2).Draw(t, "jobs")
	names := numbered(8)
	for _, name := range names {
		user := drawUser(t, name)
		user.Name.Given, user.Permissions = "A", stray(t, rapid.SampledFrom(jobs).Draw(t, "job"))
		encoded, err := yaml.Marshal(user)
		must(t, err)
		text := "# note\n" + strings.Replace(string(encoded), "  - appGroup", "  # entry\n  - appGroup", 1)
		switch rapid.IntRange(0, 5).Draw(t, "expiry") {
		case 0:
			text += "expires: 2027-02-01\n"
		case 1:
			text = strings.Replace(text, "\n  - appGroup", "\n  - expires: 2027-01-01\n    appGroup", 1)
		case 2:
			text += "profiles: [{name: on-call, expires: 2027-03-01}]\n"
		}
		w.write(name+".yaml", text)
	}
	return names
}

var testDays = []string{"2026-12-20", "2027-01-02", "2027-02-02", "2027-03-02"}

// sentOn returns what a company with no accounts would be sent, as the oracle reads it by each table.
func (w *world) sentOn(day string) map[string]map[string]bool {
	sent := map[string]map[string]bool{}
	for _, change := range decode[plan.Plan](w.run(0, "plan", "--format", "json", "--as-of", day)).Changes {
		for table, judge := range judges {
			sent[change.UserName+string(table)] = judge.holdings(change.After.Permissions)
		}
		sent[change.UserName] = map[string]bool{fmt.Sprint(len(change.After.Permissions.Workspaces), " workspaces"): true}
	}
	return sent
}

var commentedEntry = regexp.MustCompile(`# entry(\n  - (?:expires: .*\n    )?appGroup.*\n)`)

// keepsComments reports whether each file has its note, and the comment on an entry for just as long as the entry.
func keepsComments(before, after string) bool {
	entries := 0
	for file := range strings.SplitSeq(before, "== ") {
		name, _, _ := strings.Cut(file, "\n")
		_, now, _ := strings.Cut(after, "== "+name+"\n")
		now, _, _ = strings.Cut(now, "== ")
		if entry := commentedEntry.FindStringSubmatch(file); entry != nil && strings.Contains(now, entry[1]) {
			entries++
			if !strings.Contains(now, entry[0]) {
				return false
			}
		}
	}
	return strings.Count(after, "# entry") == entries && strings.Count(after, "# note") == strings.Count(before, "# note")
}

func TestTidyIsExactAndSettles(t *testing.T) {
	t.Parallel()
	shrunk := 0
	rapid.Check(t, func(t *rapid.T) {
		w := newWorld(t)
		drawCompany(t, w)
		var before []map[string]map[string]bool
		for _, day := range testDays {
			before = append(before, w.sentOn(day))
		}
		files := w.allFiles()
		tidying := decode[tidy.Report](w.run(0, "tidy", "--write", "--format", "json"))
		if tidying.SizeAfter < tidying.SizeBefore {
			shrunk++
		}
		tidied := w.allFiles()
		for i, day := range testDays {
			if !reflect.DeepEqual(w.sentOn(day), before[i]) {
				t.Fatalf("access on %s changed:\n%s\nbecame\n%s", day, files, tidied)
			}
		}
		if w.run(0, "tidy", "--write"); w.allFiles() != tidied || !keepsComments(files, tidied) ||
			strings.Count(tidied, "expires:") != strings.Count(files, "expires:") || tidying.SizeAfter > tidying.SizeBefore {
			t.Fatalf("a second run changed something, or a comment or an expiry was lost:\n%s\nbecame\n%s", files, tidied)
		}
	})
	if shrunk == 0 {
		t.Error("no company got a profile, so nothing was judged")
	}
}

func TestImportForceIsExactAndKeepsTheDeclaration(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		w := newWorld(t)
		w.behave(sandbox.Behaviour{ExpandLegacy: rapid.Bool().Draw(t, "expand"), LaterTable: rapid.Bool().Draw(t, "later")})
		names := drawCompany(t, w)
		w.run(0, "tidy", "--write")
		w.converge()
		args, live := []string{"import", "--force"}, map[string]perm.Permissions{}
		for _, name := range names {
			args = append(args, name+"@example.com")
			w.edit(name, func(u *perm.User) {
				u.Permissions = stray(t, u.Permissions)
				live[u.UserName] = u.Permissions
			})
		}
		profiles := func() (all [][]string) {
			for _, user := range decode[struct{ Users []struct{ Profiles []string } }](w.run(0, "access", "--format", "json")).Users {
				all = append(all, user.Profiles)
			}
			return all
		}
		files, had := w.allFiles(), profiles()
		w.run(0, args...)
		if r := w.runContext(t.Context(), "plan", "--detailed-exitcode"); r.code != 0 || !keepsComments(files, w.allFiles()) || !reflect.DeepEqual(profiles(), had) {
			t.Fatalf("the plan is not empty, or a comment or a profile was lost:\n%s\n%s\nbecame\n%s", r.stdout, files, w.allFiles())
		}
		// An empty plan is only the product's opinion, so judge what the files would send.
		w.server.Edit(func(c *sandbox.Company) { c.Users = nil })
		sent := w.sentOn(testDays[0])
		for userName, tree := range live {
			for table, judge := range judges {
				for held := range judge.holdings(tree) {
					if !sent[userName+string(earlier)][held] && !sent[userName+string(later)][held] {
						t.Fatalf("by the %s table %s has %s, and the files do not give it", table, userName, held)
					}
				}
			}
			for held := range sent[userName+string(earlier)] {
				if sent[userName+string(later)][held] && !judges[earlier].holdings(tree)[held] && !judges[later].holdings(tree)[held] {
					t.Fatalf("the files give %s %s, which Braze does not", userName, held)
				}
			}
		}
	})
}
