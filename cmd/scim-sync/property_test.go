package main

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"os"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"
	"sigs.k8s.io/yaml"

	"github.com/scim-sync/scim-sync/internal/edit/migrate"
	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

// changeMeaning makes one change to an account, and reports whether its meaning changed by both tables.
func changeMeaning(t *rapid.T, user *perm.User) bool {
	tree := &user.Permissions
	byEarlier, byLater := judges[earlier].holdings(*tree), judges[later].holdings(*tree)
	toggle := func(list *[]string, scope perm.Scope) {
		if extra := drawStrings(t, scope); len(extra) > 0 {
			*list = append(*list, extra[0])
		} else if len(*list) > 0 {
			*list = (*list)[1:]
		}
	}
	edits := []func(){
		func() { toggle(&tree.Company, perm.CompanyScope) },
		func() { tree.Roles = slices.Clone(sample.Roles[min(len(tree.Roles), 1):]) },
	}
	for i := range tree.Workspaces {
		entry := &tree.Workspaces[i]
		edits = append(edits,
			func() { tree.Workspaces = slices.Delete(tree.Workspaces, i, i+1) },
			func() { entry.Sets = slices.Clone(sample.PermissionSets[min(len(entry.Sets), 1):]) },
			func() { entry.Permissions = append(entry.Permissions, "added_by_braze_later") })
		if len(entry.Sets) == 0 {
			edits = append(edits, func() { toggle(&entry.Permissions, perm.WorkspaceScope) })
		}
		for j := range entry.Teams {
			edits = append(edits,
				func() { entry.Teams = slices.Delete(entry.Teams, j, j+1) },
				func() { toggle(&entry.Teams[j].Permissions, perm.TeamScope) })
		}
	}
	switch i := rapid.IntRange(0, len(edits)+1).Draw(t, "edit"); i {
	case len(edits):
		user.Name.Given += "x"
	case len(edits) + 1:
		user.Department = ""
	default:
		edits[i]()
		return !maps.Equal(byEarlier, judges[earlier].holdings(*tree)) && !maps.Equal(byLater, judges[later].holdings(*tree))
	}
	return true
}

func TestApplyConvergesAndEveryChangeOfMeaningIsDrift(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		w := newWorld(t)
		behaviour := drawBehaviour(t)
		behaviour.PutKeepsWorkspaces = rapid.Bool().Draw(t, "keeps workspaces")
		behaviour.NoWorkspaces = rapid.SampledFrom([]string{"", "ignored"}).Draw(t, "no workspaces")
		judge := judgeOf(behaviour)
		w.behave(behaviour)
		w.seedUser(drawUser(t, "mover"))
		declared := map[string]perm.User{}
		for _, name := range []string{"mover", "Joiner+tag"} {
			declared[name] = drawUser(t, name)
			w.declareUser(declared[name])
		}
		w.converge()
		w.run(0, "drift")
		w.server.Edit(func(c *sandbox.Company) {
			for _, live := range c.Users {
				if want := judge.holdings(declared[live.Name.Family].Permissions); !maps.Equal(judge.holdings(live.Permissions), want) {
					t.Fatalf("%s holds %v, want %v", live.UserName, judge.holdings(live.Permissions), want)
				}
			}
		})

		for range 3 {
			changed := false
			w.edit("mover", func(u *perm.User) { changed = changeMeaning(t, u) })
			if changed {
				r := w.run(2, "drift", "--format", "json")
				if findings := decode[reconcile.Drift](r).Findings; len(findings) != 1 || len(findings[0].Diff) == 0 {
					r.fail("the drift has no visible line")
				}
			}
			w.converge()
		}
	})
}

func TestThePlanIsEmptyAfterAnImport(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		w := newWorld(t)
		behaviour := drawBehaviour(t)
		judge := judgeOf(behaviour)
		w.behave(behaviour)
		args := []string{"import", "nobody@example.com"}
		seeded := map[string]map[string]bool{}
		for _, name := range []string{"a/b", "a?b", "Capital"} {
			user := drawUser(t, name)
			user.Department = rapid.SampledFrom([]string{user.Department, "", "sales"}).Draw(t, "odd department")
			user.Name.Family = rapid.SampledFrom(append([]string{""}, awkwardNames...)).Draw(t, "family")
			user.Permissions.Company = append(user.Permissions.Company, subset(t, "unknown", []string{"brand_new", "Brand_New", "view_pii", "no"})...)
			w.seedUser(user)
			args = append(args, user.UserName)
			seeded[strings.ToLower(user.UserName)] = judge.holdings(user.Permissions)
		}
		w.run(0, args...).has("Imported 3 users.")
		w.run(0, "plan", "--detailed-exitcode").has("3 unchanged")

		entries, err := os.ReadDir(w.path("."))
		must(t, err)
		imported := map[string]map[string]bool{}
		for _, entry := range entries {
			var user perm.User
			if must(t, yaml.Unmarshal([]byte(w.read(entry.Name())), &user)); user.UserName != "" {
				imported[strings.ToLower(user.UserName)] = judge.holdings(user.Permissions)
			}
		}
		if !reflect.DeepEqual(imported, seeded) {
			t.Fatalf("the files give %v, want %v", imported, seeded)
		}
	})
}

func TestMigratePreservesMeaningAndIsIdempotent(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		w := newWorld(t)
		type file struct {
			perm.User
			Profiles []string `json:"profiles"`
		}
		encode := rapid.SampledFrom([]func(any) ([]byte, error){
			json.Marshal, yaml.Marshal, func(v any) ([]byte, error) { return json.MarshalIndent(v, "", "  ") },
		}).Draw(t, "style")
		lineEnd := rapid.SampledFrom([]string{"\n", "\r\n"}).Draw(t, "line end")
		user := file{User: drawUser(t, "a"), Profiles: []string{"p"}}
		shared := perm.Workspace{Name: "Production", ID: sample.Workspaces[0].ID, Permissions: drawStrings(t, perm.WorkspaceScope)}
		for i := range user.Permissions.Workspaces {
			user.Permissions.Workspaces[i].Sets = nil
		}
		for name, value := range map[string]any{
			"a.yaml": user, "profiles/p.yaml": map[string]perm.Permissions{"permissions": {Workspaces: []perm.Workspace{shared}}},
		} {
			encoded, err := encode(value)
			must(t, err)
			w.write(name, strings.ReplaceAll("# kept\n"+string(encoded), "\n", lineEnd))
		}
		w.converge()
		held := func() (held map[string]bool) {
			w.edit("a", func(u *perm.User) { held = judges[later].holdings(u.Permissions) })
			return held
		}
		before := held()

		first := w.runContext(t.Context(), "migrate", "--write", "--format", "json")
		report := decode[migrate.Report](first)
		if (first.code == 2) != (len(report.Left)+len(report.LeftAlone) > 0) || first.code == 1 {
			first.fail("exit code %d", first.code)
		}
		for _, alone := range report.LeftAlone {
			if !strings.Contains(alone.Message, "would change the access") {
				first.fail("a plain file was left alone")
			}
		}
		w.plans("")
		after := w.read("a.yaml") + w.read("profiles/p.yaml")
		w.run(first.code, "migrate", "--write").lacks("Rewrote")
		if after != w.read("a.yaml")+w.read("profiles/p.yaml") || strings.Count(after, "# kept"+lineEnd) != 2 {
			t.Fatalf("the second run changed something, or a comment was lost:\n%s", after)
		}
		// An empty plan is only the product's opinion, so write the migrated lists and judge the account.
		w.behave(sandbox.Behaviour{RejectLegacy: first.code == 0})
		w.edit("a", func(u *perm.User) { u.Department, u.Permissions = "", perm.Permissions{} })
		w.converge()
		if now := held(); !maps.Equal(now, before) {
			t.Fatalf("the migrated files give %v, want %v", now, before)
		}
	})
}

func drawFault(t *rapid.T) sandbox.Fault {
	return sandbox.Fault{
		Kind:       rapid.SampledFrom([]sandbox.FaultKind{sandbox.StatusFault, sandbox.HTMLFault, sandbox.ResetFault}).Draw(t, "kind"),
		Status:     rapid.SampledFrom([]int{500, 503, 429, 400, 401}).Draw(t, "status"),
		Method:     rapid.SampledFrom([]string{"POST", "PUT", "DELETE", "GET", ""}).Draw(t, "method"),
		Skip:       rapid.IntRange(0, 3).Draw(t, "skip"),
		Times:      rapid.IntRange(1, 6).Draw(t, "times"),
		AfterWrite: rapid.Bool().Draw(t, "after write"),
	}
}

func TestRepeatingARunConvergesWhateverGoesWrong(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		w := newWorld(t)
		behaviour := drawBehaviour(t)
		behaviour.CreateAsAdmin, behaviour.DefaultWorkspaceGrants = false, nil // access that Braze itself hands out
		judge := judgeOf(behaviour)
		w.behave(behaviour)
		stranger := drawUser(t, "stranger")
		w.seedUser(stranger)
		stranger.ID = "id-" + stranger.UserName
		allowed := map[string]map[string]bool{}
		for _, name := range numbered(5) {
			before, after := drawUser(t, name), drawUser(t, name)
			allowed[after.UserName] = map[string]bool{}
			if rapid.Bool().Draw(t, "exists") {
				w.seedUser(before)
				maps.Copy(allowed[after.UserName], judge.holdings(before.Permissions))
			}
			if rapid.IntRange(0, 2).Draw(t, "leaves") == 0 {
				w.write(name+".yaml", "state: absent\nuserName: "+after.UserName)
			} else {
				w.declareUser(after)
				maps.Copy(allowed[after.UserName], judge.holdings(after.Permissions))
			}
		}
		args := []string{"apply", "--auto-approve", "--concurrency", rapid.SampledFrom([]string{"1", "4"}).Draw(t, "concurrency")}
		if rapid.Bool().Draw(t, "saved") {
			args = append(args, w.save(0))
		}

		var breaches sync.Map
		ids := map[string]string{}
		inspect := func(c *sandbox.Company) {
			for _, live := range c.Users[1:] {
				if first, seen := ids[live.UserName]; seen && first != live.ID {
					breaches.Store(live.UserName+" was created twice", true)
				}
				ids[live.UserName] = live.ID
				for held := range judge.holdings(live.Permissions) {
					if !allowed[live.UserName][held] {
						breaches.Store(live.UserName+" held "+held, true)
					}
				}
			}
			if !reflect.DeepEqual(c.Users[0], stranger) {
				breaches.Store("the undeclared account was touched", true)
			}
		}
		for range rapid.IntRange(1, 3).Draw(t, "troubled runs") {
			w.server.SetFaults(rapid.SliceOfN(rapid.Custom(drawFault), 0, 3).Draw(t, "faults")...)
			ctx, interrupt := context.WithCancel(t.Context())
			var countdown atomic.Int64
			countdown.Store(rapid.Int64Range(1, 25).Draw(t, "interrupt at"))
			w.between(func(rw http.ResponseWriter, r *http.Request, next http.Handler) {
				if countdown.Add(-1) == 0 {
					interrupt()
				}
				defer w.server.Edit(inspect)
				next.ServeHTTP(rw, r)
			})
			r := w.runContext(ctx, args...)
			interrupt()
			if w.server.SetFaults(); r.code == 0 {
				w.plans("") // success must mean success
			}
		}
		w.converge(args[2:]...)

		for breach := range breaches.Range {
			t.Errorf("%s", breach)
		}
		if requests := fmt.Sprint(w.server.Requests()); strings.Contains(requests, "stranger") {
			t.Errorf("the undeclared account was read: %s", requests)
		}
	})
}
