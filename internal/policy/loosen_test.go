package policy

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/scim-sync/scim-sync/pkg/desired"
)

func loadOne(t *testing.T, name, content string) *desired.Config {
	t.Helper()
	config, err := desired.Load(fstest.MapFS{name: {Data: []byte(content)}}, "users")
	if err != nil {
		t.Fatal(err)
	}
	return config
}

func TestEachWayToLoosenARule(t *testing.T) {
	for _, c := range [][3]string{
		{"forbid: [view_pii, admin]", "forbid: [admin]", "no longer forbids view_pii"},
		{"forbid: [admin]", "forbid: [admin, view_pii]", ""},
		{"forbid: [admin]", "forbid: [admin], except: [a@x.example]", "now excepts a@x.example"},
		{"forbid: [admin]", "forbid: [admin], departments: [pm]", "now covers only the departments pm"},
		{"forbid: [admin], workspaces: [A, B]", "forbid: [admin], workspaces: [a]", "no longer covers the workspaces B"},
		{"forbid: [admin], workspaces: [A]", "forbid: [admin]", ""},
		{"forbidTogether: [view_pii, edit_tags]", "forbidTogether: [view_pii, edit_tags, view_tags]", "no longer forbids holding both view_pii and edit_tags"},
		{"forbidTogether: [view_pii, edit_tags, view_tags]", "forbidTogether: [view_pii, edit_tags]", ""},
		{"limit: {permission: admin, users: 1}", "limit: {permission: admin, users: 2}", "raises the limit on admin from 1 to 2"},
		{"limit: {permission: admin, users: 1}", "limit: {permission: view_pii, users: 1}", "no longer limits admin"},
		{"expireWithinDays: 5", "expireWithinDays: 6", "raises expireWithinDays from 5 to 6"},
		{"expireWithinDays: 5", "forbid: [admin]", "no longer demands an expiry"},
	} {
		settings := func(rule string) desired.Settings {
			return loadOne(t, "scim-sync.yaml", "rules: [{name: r, "+rule+"}]").Settings
		}
		if got := strings.TrimPrefix(strings.Join(LoosenedSettings(settings(c[0]), settings(c[1])), "; "), `rule "r" `); got != c[2] {
			t.Errorf("%s to %s gives %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestOnlyALaterEndIsALoosening(t *testing.T) {
	for _, c := range [][3]string{
		{"roles: [{roleName: S, expires: 2027-01-01}]", "roles: [{roleName: S, roleId: x}]", "the expiry 2027-01-01 on role S is removed"},
		{"roles: [{roleName: S, expires: 2027-01-02}]", "roles: [{roleName: S, expires: 2027-01-01}]", ""},
		{"roles: [{roleName: S, expires: 2027-01-01}]", "roles: [{roleName: Other}]", ""},
		{"appGroup: [{appGroupName: W, appGroupPermissions: [view_tags, view_pii], expires: 2020-01-01}]",
			"appGroup: [{appGroupName: W, appGroupPermissions: [view_tags, view_pii], expires: 2030-01-01}]",
			"the expiry 2020-01-01 on view_pii in workspace W and view_tags in workspace W is extended to 2030-01-01"},
	} {
		user := func(tree string) *desired.Config {
			return loadOne(t, "a.yaml", "{userName: a@x.example, permissions: {"+tree+"}}")
		}
		if _, got, _ := strings.Cut(LoosenedExpiries(user(c[0]), user(c[1])).Error(), "a@x.example: "); got != c[2] {
			t.Errorf("%s to %s gives %q, want %q", c[0], c[1], got, c[2])
		}
	}
}
