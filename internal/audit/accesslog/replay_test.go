package accesslog

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/scim-sync/scim-sync/internal/history/historytest"
	"github.com/scim-sync/scim-sync/pkg/apply"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

type files = historytest.Files

func user(name, rest string) string { return "userName: " + name + "@example.com\n" + rest + "\n" }

func inWorkspace(name string, permissions ...string) string {
	return fmt.Sprintf("permissions: {appGroup: [{appGroupName: %s, appGroupPermissions: [%s]}]}", name, strings.Join(permissions, ", "))
}

// read answers as of 2100, when every expiry of these tests has passed.
func read(t *testing.T, in Input, steps ...files) *Log {
	t.Helper()
	in.Dir, in.Now = historytest.Repository(t, steps...), time.Date(2100, 1, 1, 0, 0, 0, 0, time.UTC)
	log, err := Read(t.Context(), in)
	if err != nil {
		t.Fatal(err)
	}
	return log
}

func told(log *Log) string {
	var events []string
	for e := range unpackEach(log.Events) {
		words := []string{strings.TrimSuffix(e.UserName, "@example.com"), string(e.Kind)}
		for _, g := range e.Grants {
			words = append(words, g.Item()+"@"+g.Place().Path())
		}
		events = append(events, strings.Join(words, " "))
	}
	return strings.Join(events, "; ")
}

func twoProductions(inSecond string) files {
	return files{"jo.yaml": user("jo", `permissions: {appGroup: [
  {appGroupName: Production, appGroupId: one, appGroupPermissions: [view_pii]},
  {appGroupName: Production, appGroupId: two, appGroupPermissions: [view_tags`+inSecond+`]}]}`)}
}

func TestEachKindOfEvent(t *testing.T) {
	const joined = "a joined; a gained view_tags@P"
	a := files{"a.yaml": user("a", inWorkspace("P", "view_tags"))}
	for name, c := range map[string]struct {
		question Question
		steps    []files
		want     string
	}{
		"a leaver":     {steps: []files{a, {"a.yaml": "", "b.yaml": user("b", "")}}, want: joined + "; a lost view_tags@P; a left; b joined"},
		"a moved file": {steps: []files{a, {"a.yaml": "", "x/a.yaml": a["a.yaml"]}}, want: joined},
		"ignored":      {steps: []files{a, {"scim-sync.yaml": "ignore: [a@example.com]"}}, want: joined + "; a ignored view_tags@P"},
		"an error":     {steps: []files{a, {"a.yaml": "userName: ["}, a}, want: joined},
		"an expiry": {
			steps: []files{a, {"a.yaml": a["a.yaml"] + "expires: 2099-01-01\n"}},
			want:  joined + "; a redated view_tags@P; a expired view_tags@P",
		},
		"a profile": {
			question: Question{Permission: "view_pii"},
			steps: []files{
				{"a.yaml": user("a", "profiles: [p]"), "profiles/p.yaml": inWorkspace("P", "view_tags")},
				{"profiles/p.yaml": inWorkspace("P", "view_tags", "view_pii")},
			},
			want: "a gained view_pii@P",
		},
		"a rename": {
			question: Question{UserName: "a@example.com", Workspace: "Q"},
			steps: []files{
				{"a.yaml": a["a.yaml"], "b.yaml": user("b", inWorkspace("P", "view_tags"))},
				{"a.yaml": user("a", inWorkspace("Q", "view_tags")), "b.yaml": user("b", inWorkspace("Q", "view_tags"))},
			},
			want: joined + "; a renamed view_tags@Q",
		},
		"two workspaces of one name": {
			question: Question{Permission: "view_pii", Workspace: "two"},
			steps:    []files{twoProductions(""), twoProductions(", view_pii")},
			want:     "jo gained view_pii@Production (ID two)",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if got := told(read(t, Input{Question: c.question}, c.steps...)); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

func TestTextAndTableTellTheSame(t *testing.T) {
	log := read(t, Input{}, twoProductions(""), twoProductions(", view_pii"))
	var table, text strings.Builder
	err := errors.Join(log.Sheet().WriteCSV(&table), log.WriteText(&text))
	if err != nil || !strings.Contains(table.String(), "gained,workspace,Production (ID two),,view_pii,yes") {
		t.Errorf("%v\n%s", err, &table)
	}
	for _, want := range []string{"gained   view_pii (sensitive) in workspace Production (ID two)", "3 events for 1 user"} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("no %q in\n%s", want, text.String())
		}
	}
}

func TestAWriteDatesOnlyTheEventThatItCarriedOut(t *testing.T) {
	account := func(withPII string) *perm.User {
		var tree perm.Permissions
		for _, id := range []string{"one", "two"} {
			workspace := perm.Workspace{Name: "Production", ID: id, Permissions: []string{"view_tags"}}
			if strings.Contains(withPII, id) {
				workspace.Permissions = append(workspace.Permissions, "view_pii")
			}
			tree.Workspaces = append(tree.Workspaces, workspace)
		}
		return &perm.User{Permissions: tree}
	}
	log := read(t, Input{}, twoProductions(""), twoProductions(", view_pii"))
	gain := &log.Events[len(log.Events)-1]
	dateByWrite([]*Event{gain}, apply.Result{Action: plan.Update, Outcome: apply.Updated, Time: time.Now(), Before: account(""), After: account("one")})
	if !gain.ReachedBraze.IsZero() {
		t.Error("a write to the other workspace counted")
	}
	dateByWrite([]*Event{gain}, apply.Result{Action: plan.Update, Outcome: apply.Updated, Time: time.Now(), Before: account("one"), After: account("one two")})
	if gain.ReachedBraze.IsZero() {
		t.Error("the write did not count")
	}
}

func TestMembersShareTheGrantsOfAProfileButNotTheirOwnPaths(t *testing.T) {
	log := read(t, Input{Question: Question{Kinds: []EventKind{Gained}}}, files{
		"profiles/p.yaml": inWorkspace("P", "view_pii", "view_tags"),
		"profiles/q.yaml": inWorkspace("P", "view_tags"),
		"a.yaml":          user("a", "profiles: [p]"),
		"b.yaml":          user("b", "profiles: [p, q]"),
	})
	var got []string
	for e := range unpackEach(log.Events) {
		for _, g := range e.Grants {
			got = append(got, fmt.Sprint(g.Permission, " ", g.Sensitive, " ", originOf(g, e.Kind)))
		}
	}
	const ofProfile = "view_pii true profile p; view_tags false profile p"
	if got, want := strings.Join(got, "; "), ofProfile+"; "+ofProfile+", profile q"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if log.Events[0].packed[1].rest != log.Events[1].packed[0].rest {
		t.Error("each member has a copy")
	}
}
