package desired

import (
	"strings"
	"testing"
	"testing/fstest"
)

func TestWhatAnExceptionLeaves(t *testing.T) {
	const usual = "{companyPermissions: [admin], roles: [{roleName: R}], appGroup: [{appGroupName: A, appGroupPermissions: [view_tags, view_pii], " +
		"team: [{teamName: T, teamPermissions: [view_reports]}]}, {appGroupName: B, appGroupPermissionSets: [{appGroupPermissionSetName: S}]}]}"
	const all = "admin in the company; role R; view_tags and view_pii in workspace A; view_reports in team T of workspace A; workspace B; permission set S in workspace B"
	inA := func(list string) string { return "{appGroupName: A, appGroupPermissions: [" + list + "]}" }
	legacy := func(list string) string { return "{appGroup: [" + inA(list) + "]}" }
	less := func(part string) string { return strings.Replace(all, part, "", 1) }
	for _, c := range []struct{ profile, without, want string }{
		{usual, inA("VIEW_PII"), less(" and view_pii")},
		{usual, "{roleName: R}", less("role R; ")},
		{usual, "{companyPermissions: [admin]}", less("admin in ")},
		{usual, "{appGroupName: A}", less("view_tags and view_pii in workspace A; view_reports in team T of workspace A; ")},
		{usual, "{appGroupName: A, team: [{teamName: T}]}", less("view_reports in team T of workspace A; ")},
		{usual, "{appGroupName: A, team: [{teamName: T, teamPermissions: [view_reports]}]}", less("view_reports in ")},
		{usual, "{appGroupName: B, appGroupPermissionSets: [{appGroupPermissionSetName: S}]}", less("; permission set S in workspace B")},
		{usual, "{appGroupName: C}", `warning: profile "p" does not give workspace C`},
		{usual, inA(""), "error: appGroupPermissions is empty"},
		{usual, "{appGroupName: A, expires: 2027-01-01}", `error: unknown key "expires"`},
		{legacy("manage_tags, view_pii"), inA("delete_tags"), "edit_tags, view_pii and view_tags in workspace A"},
		{legacy("view_tags, edit_tags, view_pii"), inA("manage_tags"), "view_pii in workspace A"},
		{legacy("basic_access, edit_segments"), inA("edit_segments"), "basic_access in workspace A"},
		{legacy("manage_dashboard_users, edit_segments, view_tags"), inA("view_tags"), "edit_dashboard_users and edit_segments in workspace A"},
		{legacy("manage_apps, edit_segments, view_tags"), inA("view_tags"), "error: leaving this out would make"},
	} {
		config, err := Load(fstest.MapFS{
			"profiles/p.yaml": {Data: []byte("permissions: " + c.profile)},
			"a.yaml":          {Data: []byte("{userName: a@x.example, profiles: [{name: p, without: [" + c.without + "]}]}")},
		}, "users")
		var labels []string
		if err != nil {
			labels = []string{"error: " + strings.SplitN(err.Error(), ": ", 2)[1]}
		} else {
			for _, warning := range config.Warnings {
				if warning.Code == "exception" {
					labels = append(labels, "warning: "+warning.Message)
				}
			}
			for _, grant := range config.Users[0].Grants {
				labels = append(labels, grant.Label())
			}
		}
		isProblem := strings.HasPrefix(c.want, "error") || strings.HasPrefix(c.want, "warning")
		if got := strings.Join(labels, "; "); got != c.want && (!isProblem || !strings.HasPrefix(got, c.want)) {
			t.Errorf("without %s:\n got %s\nwant %s", c.without, got, c.want)
		}
	}
}
