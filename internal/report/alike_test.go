package report

import (
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/pkg/plan"
)

func TestNearlyTheSameChangeIsShownOnceWithEachDifference(t *testing.T) {
	gains := func(userName, permissions string) plan.Change {
		change := plan.Change{Action: plan.Update, UserName: userName}
		for _, p := range strings.Fields(permissions) {
			change.Diff = append(change.Diff, plan.Difference{
				Op: plan.Add, Kind: plan.Permission, Workspace: "A", Value: p, Sensitive: p == "pii",
			})
		}
		return change
	}
	temporary := gains("eve", "a b c d e f g")
	temporary.Diff[0].Expires = "2027-01-01"
	p := plan.Plan{Changes: []plan.Change{
		gains("ana", "a b c d e f pii x y"), gains("bob", "a b c d e f g"), gains("cy", "a b c d e f g"),
		gains("dee", "a b"), temporary,
	}}
	const want = `~ bob
~ cy
  the same for each of these 2 users:
    workspace A
      + a, b, c, d, e, f, g
  these get the same, except as noted under each:
~ eve
    + a in A                last day 2027-01-01
~ ana
    + pii in A              sensitive
    + x, y in A
    but not: + g in A

~ dee
    workspace A
      + a, b

`
	if got := (Terminal{}).Plan(p); !strings.HasPrefix(got, want) {
		t.Errorf("got:\n%s", got)
	}
	if shown := PlanMarkdown(p, nil, nil).Shows(); len(shown) != 1 || !strings.Contains(shown[0], `"ana"`) {
		t.Errorf("the comment counts as a review of %q", shown)
	}
}

func TestOnlyWorkspacesWithTheSameChangeShareAHeading(t *testing.T) {
	var change plan.Change
	for _, pair := range [][2]string{{"A", "x"}, {"B", "y"}, {"C", "x"}} {
		change.Diff = append(change.Diff,
			plan.Difference{Op: plan.Remove, Kind: plan.Permission, Workspace: pair[0], Value: pair[1]})
	}
	const want = "    workspace A and workspace C\n      - x\n    workspace B\n      - y\n"
	if got := (Terminal{}).join(bodyLines(change, true)); got != want {
		t.Errorf("got:\n%s", got)
	}
}
