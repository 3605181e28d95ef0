package access_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/access/accesstest"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func TestListsAreReadAsBrazeGetsThemOnceJoined(t *testing.T) {
	for shared, archives := range map[string]bool{
		"{at: A, has: [manage_apps]}":            true,  // stays legacy, and so makes edit_segments the legacy one
		"{at: A, has: [manage_dashboard_users]}": false, // is sent as its granular string
		"{at: A, has: [manage_apps, view_tags]}": false,
		"{at: B, has: [manage_apps]}":            false,
	} {
		config := accesstest.Load(t, map[string]string{
			"a.yaml":          "userName: a@example.com\nprofiles: [p]\npermissions: {ws: [{at: A, has: [edit_segments]}]}",
			"profiles/p.yaml": "permissions: {ws: [" + shared + "]}",
		})
		if got := slices.ContainsFunc(access.Of(config.Users[0].Grants, &access.Company{}), access.NewQuery("archive_segments", nil).Matches); got != archives {
			t.Errorf("edit_segments joined with %s: archive_segments is %v", shared, got)
		}
	}
}

func TestQueries(t *testing.T) {
	const teamAdmin = "ws: [{at: A, team: [{teamName: T, teamPermissions: [admin]}]}]"
	for _, c := range []struct {
		permission, workspace, tree string
		want                        bool
	}{
		{"VIEW_PII", "a", "ws: [{at: A, has: [view_pii]}]", true},
		{"view_pii", "B", "ws: [{at: A, has: [view_pii]}]", false},
		{"view_pii", "B", "company: [admin]", true},
		{"view_pii", "A", "ws: [{at: A, has: [admin]}]", true},
		{"manage_company_settings", "A", "ws: [{at: A, has: [admin]}]", false},
		{"edit_campaigns", "A", teamAdmin, true},
		{"view_api_keys", "A", teamAdmin, false},
		{"manage_tags", "A", "ws: [{at: A, has: [edit_tags]}]", true},
		{"edit_app_settings", "A", "ws: [{at: A, has: [manage_apps]}]", true},
		{"view_pii", "t2", "ws: [{wsId: t2, has: [view_pii]}]", true},
	} {
		if got := slices.ContainsFunc(access.Live(accesstest.Tree(t, c.tree), accesstest.Seen(t)).In(c.workspace), access.NewQuery(c.permission, nil).Matches); got != c.want {
			t.Errorf("%s in %s, given %s: %v", c.permission, c.workspace, c.tree, got)
		}
	}
}

func TestWhatRepliesReveal(t *testing.T) {
	company := accesstest.Seen(t)
	for typed, want := range map[perm.Ref]perm.Ref{
		{Name: "A"}:              {Name: "A", ID: "a"},
		{ID: "b"}:                {Name: "B", ID: "b"}, // seen only inside a role
		{Name: "Old", ID: "a"}:   {Name: "A", ID: "a"},
		{Name: "A", ID: "other"}: {Name: "A", ID: "other"},
	} {
		if got := company.Workspaces.Complete(typed); got != want {
			t.Errorf("%#v gives %#v, want %#v", typed, got, want)
		}
	}
	if !company.Workspaces.IsAmbiguous("Twin") || company.Workspaces.IsAmbiguous("A") {
		t.Error("only Twin names two workspaces")
	}
}

func TestEffectiveAccess(t *testing.T) {
	for _, c := range [][2]string{
		{"company: [admin]", "admin in the company"},
		{"ws: [{wsId: a, team: [{teamId: t, teamPermissions: [view_campaigns]}]}]", "entry in workspace A; view_campaigns in team T of workspace A"},
		{"roles: [{roleId: r}]", "view_pii in workspace B, role R"},
		{"roles: [{roleName: Other}]", "unseen in the company, role Other"},
		{"ws: [{at: A, sets: [{set: S}]}]", "view_tags in workspace A, permission set S"},
		{"ws: [{at: A, sets: [{set: Other}]}]", "unseen in workspace A, permission set Other"},
		{"ws: [{at: A, has: [view_tags, view_pii], sets: [{set: S, permissions: [view_tags]}]}]", "view_pii in workspace A; view_tags in workspace A, permission set S"},
		{"ws: [{at: A, has: [manage_dashboard_users]}]", "edit_dashboard_users in workspace A, legacy string manage_dashboard_users"},
	} {
		var lines []string
		for _, h := range access.Live(accesstest.Tree(t, c[0]), accesstest.Seen(t)) {
			what := h.Permission
			if h.Unseen {
				what = "unseen"
			} else if what == "" {
				what = "entry"
			}
			lines = append(lines, strings.Join(append([]string{fmt.Sprintf("%s in %s", what, h.Place)}, h.Steps()...), ", "))
		}
		if got := strings.Join(lines, "; "); got != c[1] {
			t.Errorf("%s: got %q, want %q", c[0], got, c[1])
		}
	}
}
