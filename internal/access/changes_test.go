package access_test

import (
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/access/accesstest"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func userWith(t *testing.T, rest string) desired.User {
	t.Helper()
	return accesstest.Load(t, map[string]string{"a.yaml": "userName: a@example.com\n" + rest}).Users[0]
}

func TestWhatSomeoneGainsAndLoses(t *testing.T) {
	for _, c := range []struct{ before, after, want string }{
		{"ws: [{at: A, has: [view_tags]}]", "ws: [{at: A, wsId: a, has: [view_tags]}]", ""},
		{"ws: [{at: A, has: [view_tags]}]", "ws: [{at: A}]", "-view_tags in workspace A; +workspace A"},
		{"roles: [{roleName: R}]", "roles: [{roleName: S}]", "-role R; +role S"},
		{"ws: [{at: A, has: [view_tags]}]", "ws: [{at: A, has: [view_tags], expires: 2030-01-01}]", "~view_tags in workspace A"},
		{"ws: [{at: A, has: [manage_dashboard_users]}]", "ws: [{at: A, has: [edit_dashboard_users]}]", ""},
		{
			"ws: [{at: A, wsId: a, has: [view_pii]}, {at: A, wsId: b, has: [view_tags]}]",
			"ws: [{at: A, wsId: a, has: [view_pii]}, {at: A, wsId: b, has: [view_tags, view_pii]}]",
			"+view_pii in workspace A",
		},
	} {
		changes := access.Compare(userWith(t, "permissions: {"+c.before+"}").Grants, userWith(t, "permissions: {"+c.after+"}").Grants)
		var got []string
		note := func(mark string, items []access.Held) {
			for _, held := range items {
				got = append(got, mark+held.String())
			}
		}
		note("-", changes.Lost)
		note("+", changes.Gained)
		note("~", changes.Redated)
		if strings.Join(got, "; ") != c.want {
			t.Errorf("%s to %s: got %q, want %q", c.before, c.after, got, c.want)
		}
	}
}

func TestAnEditMustLeaveEveryDayAlike(t *testing.T) {
	const before = "permissions: {ws: [{at: A, has: [view_tags, manage_dashboard_users]}]}"
	for after, want := range map[string]struct{ wordForWord, inMeaning bool }{
		"permissions: {ws: [{at: A, has: [manage_dashboard_users, view_tags]}]}":                      {true, true},
		"permissions: {ws: [{at: A, has: [view_tags, edit_dashboard_users]}]}":                        {false, true},
		"permissions: {ws: [{at: B, has: [view_tags, manage_dashboard_users]}]}":                      {},
		"permissions: {ws: [{at: A, has: [view_tags, manage_dashboard_users], expires: 2099-01-01}]}": {},
		before + "\ndepartment: pm": {},
	} {
		was, is := userWith(t, before), userWith(t, after)
		if access.Unchanged(was, is) != want.wordForWord || access.UnchangedInMeaning(was, is, perm.LaterTable) != want.inMeaning {
			t.Errorf("%s: want %+v", after, want)
		}
	}
}
