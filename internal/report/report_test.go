package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/pkg/apply"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

var (
	pii     = []plan.Difference{{Op: plan.Add, Kind: plan.Permission, Workspace: "A", Value: "view_pii", Sensitive: true}}
	leaver  = plan.Change{Action: plan.Delete, UserName: "tom", Reason: "file removed", Before: &perm.User{LastSignInAt: "2026 Oct 2, 4:20 PM", Permissions: perm.Permissions{Company: []string{"admin"}}}}
	changes = plan.Plan{Summary: plan.Summary{Create: 1, Update: 1, Delete: 1, Unchanged: 1200}, Changes: []plan.Change{
		leaver,
		{Action: plan.Update, UserName: "maya", Pos: diag.Pos{File: "maya.yaml"}, Diff: []plan.Difference{
			{Op: plan.Replace, Kind: plan.Department, From: "bi", Value: "pm"},
			pii[0],
			{Op: plan.Remove, Kind: plan.Permission, Workspace: "A", Team: "T", Value: "view_reports", Expired: "2026-12-01"},
		}},
		{Action: plan.Create, UserName: "new", After: &perm.User{Name: perm.Name{Given: "New", Family: "Hire"}}},
	}}
	drifted = reconcile.Drift{Findings: []reconcile.Finding{
		{UserName: "maya", Status: reconcile.MoreAccess, Diff: pii, BrokenRules: []reconcile.BrokenRule{{Rule: "r", Cause: "holds view_pii"}}},
		{UserName: "new", Status: reconcile.Missing},
	}}
	applied = reconcile.Applied{Summary: reconcile.Tally{Deleted: 1, Failed: 1}, Results: []apply.Result{
		{UserName: "tom", Action: plan.Delete, Outcome: apply.Deleted},
		{UserName: "maya", Action: plan.Update, Outcome: apply.Failed, Error: "not kept", Remaining: pii},
	}}
)

func TestPlanText(t *testing.T) {
	const want = `+ new
    name: New Hire
    department: (none)
    no access

~ maya  (maya.yaml)
    department: bi -> pm
    workspace A
      + view_pii            sensitive
      team T
        - view_reports      expired 2026-12-01

- tom  (file removed; last signed in 2026-10-02; company admin)
    deleted permanently

Plan: 1 to create, 1 to update, 1 to delete. 1,200 unchanged.
`
	if got := (Terminal{}).Plan(changes); got != want {
		t.Errorf("got:\n%s", got)
	}
}

func TestReportsSayTheseThingsInOrder(t *testing.T) {
	var plain Terminal
	unread := plan.Plan{Unknown: []plan.Unknown{{UserName: "x", Error: "timeout"}}}
	twins := plan.Plan{Changes: []plan.Change{{Action: plan.Update, UserName: "a", Diff: pii}, {Action: plan.Update, UserName: "b", Diff: pii}}}
	problems := diag.List{{Message: "too many", Hint: "raise it"}}
	for _, c := range []struct{ name, got, want, lacks string }{
		{"a narrowed plan", plain.Plan(plan.Plan{Scope: plan.Scope{Since: "main", Targets: []string{"a*"}}}), "No changes.|changed since main and matching a*", "unknown"},
		{"an unread user", plain.Plan(unread), "? x|unknown: timeout|1 unknown.", "No changes"},
		{"one change for two", plain.Plan(twins), "~ a\n~ b\n|each of these 2 users|view_pii", "\x1b"},
		{"colour", Terminal{Colour: true}.Plan(changes), "\x1b[32m+ new|\x1b[31m- tom", "No changes"},
		{"control characters", plain.Errors(diag.List{{Message: "a\x1b[2Jb", Hint: "c\x1bd"}}), "error: a|hint: c", "\x1b"},
		{"drift", plain.Drift(drifted), `More access than declared:|~ maya|+ view_pii|! breaks rule "r"|Declared, but not in Braze:|- new|Drift in 2 accounts.|--roster`, "No drift"},
		{"no drift", plain.Drift(reconcile.Drift{Roster: &reconcile.RosterTally{LookedUp: 3, Accounts: 2}}), "No drift.|3 looked up, 2 with an account", "--roster"},
		{"incomplete drift", plain.Drift(reconcile.Drift{Plan: unread}), "? x|The check is incomplete.", "No drift"},
		{"results", plain.Results(applied), "- tom: deleted|! maya: update failed: not kept|still to be changed:|+ view_pii|1 deleted. 1 failed.", "skipped"},
		{"plan Markdown", PlanMarkdown(changes, nil, nil).String(), "### scim-sync plan|**Deleted permanently**|`tom`|**Sensitive grants**|`maya`: `view_pii in A`|<details>|```diff|\n+       view_pii", "blocked"},
		{"blocked Markdown", PlanMarkdown(plan.Plan{Blockers: problems}, problems, nil).String(), "is blocked|**Errors**|`too many`<br>hint: `raise it`", "<details>"},
		{"drift Markdown", DriftMarkdown(drifted, nil, nil).String(), "**More access than declared**|`maya`|**Sensitive access|**Broken rules**|<details>", "Errors"},
		{"apply Markdown", AppliedMarkdown(applied, nil, nil).String(), "1 failed.|**Deleted permanently**\n\n- `tom`\n\n<details>|update failed", "Warnings"},
	} {
		rest := c.got
		for want := range strings.SplitSeq(c.want, "|") {
			var found bool
			if _, rest, found = strings.Cut(rest, want); !found {
				t.Errorf("%s: %q is missing or out of order in:\n%s", c.name, want, c.got)
				break
			}
		}
		if strings.Contains(c.got, c.lacks) {
			t.Errorf("%s: has %q in:\n%s", c.name, c.lacks, c.got)
		}
	}
}

func TestWithinCutsTheLeastImportantFirst(t *testing.T) {
	var errors, warnings diag.List
	for i := range 20 {
		errors = append(errors, diag.Problem{Message: fmt.Sprint("error number ", i)})
		warnings = append(warnings, diag.Problem{Message: fmt.Sprint("warning number ", i)})
	}
	d := PlanMarkdown(changes, errors, warnings)
	whole := d.String()
	if d.Within(len(whole), "See the log.") != whole {
		t.Error("a report that fits was cut")
	}
	const skeleton = 300 // the lead, the titles and their counts are never cut
	for limit := len(whole) - 1; limit >= skeleton; limit-- {
		got := d.Within(limit, "See the log.")
		if len(got) > limit || strings.HasSuffix(got, "See the log.\n") == strings.Contains(got, "<details>") ||
			limit > len(whole)-300 && !strings.Contains(got, "<details>") {
			t.Fatalf("within %d:\n%s", limit, got)
		}
		// While anything of one section is left, the next is whole.
		for _, pair := range [][2]string{{"warning number", "`maya`"}, {"`maya`", "error number 19"}, {"error number", "`tom`"}} {
			if strings.Contains(got, pair[0]) && !strings.Contains(got, pair[1]) {
				t.Fatalf("within %d, %s outlasted %s:\n%s", limit, pair[0], pair[1], got)
			}
		}
		if cut := 20 - strings.Count(got, "warning number"); cut > 0 && !strings.Contains(got, fmt.Sprintf("- %d more not shown", cut)) {
			t.Fatalf("within %d, %d cut warnings are not counted:\n%s", limit, cut, got)
		}
	}
	if d.String() != whole {
		t.Error("cutting changed the document")
	}
}

func TestTwoWorkspacesOfOneNameGetAHeadingEach(t *testing.T) {
	grant := func(id string) plan.Difference {
		return plan.Difference{Op: plan.Add, Kind: plan.Permission, Workspace: "P", WorkspaceID: id, Value: "view_tags"}
	}
	const want = "    workspace P (ID 1)\n      + view_tags\n    workspace P (ID 2)\n      + view_tags\n"
	if got := (Terminal{}).join(diffLines([]plan.Difference{grant("1"), grant("2")})); got != want {
		t.Errorf("got\n%s", got)
	}
}
