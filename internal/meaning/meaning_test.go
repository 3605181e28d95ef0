package meaning

import (
	"slices"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

func TestOf(t *testing.T) {
	const workspace, team = perm.WorkspaceScope, perm.TeamScope
	for _, c := range []struct {
		name       string
		scope      perm.Scope
		list, want string
	}{
		{"a complete row", workspace, "manage_tags", "delete_tags edit_tags view_tags"},
		{"send always means its row", workspace, "view_tags send_campaigns_canvases", "launch_campaigns launch_canvases view_tags"},
		{"shared strings in a legacy list", workspace, "edit_segments launch_content_blocks manage_dashboard_users",
			"archive_content_blocks archive_segments edit_content_blocks edit_dashboard_users edit_segments launch_content_blocks"},
		{"a shared string alone", workspace, "edit_segments", "edit_segments"},
		{"a shared string in a mixed list", workspace, "edit_segments manage_dashboard_users view_tags", "edit_dashboard_users edit_segments view_tags"},
		{"send does not make a list legacy", workspace, "edit_segments send_campaigns_canvases", "edit_segments launch_campaigns launch_canvases"},
		{"an incomplete row", workspace, "manage_apps", "manage_apps"},
		{"an empty row", workspace, "manage_subscription_groups", "manage_subscription_groups"},
		{"no row", workspace, "admin view_usage_data", "admin view_usage_data"},
		{"a team keeps what teams have", team, "manage_media_library", "delete_media_library_assets edit_media_library_assets"},
		{"the implied permission", workspace, "edit_global_control_group", "edit_global_control_group view_global_control_group"},
		{"a shared string in a team's legacy list", team, "edit_segments manage_dashboard_users", "archive_segments edit_dashboard_users edit_segments"},
		{"unknown strings, case and repeats", workspace, "brand_new VIEW_PII view_pii", "brand_new view_pii"},
	} {
		if got := strings.Join(Of(perm.EarlierTable, c.scope, strings.Fields(c.list)), " "); got != c.want {
			t.Errorf("%s: %q means %q, want %q", c.name, c.list, got, c.want)
		}
	}
}

func TestBasicAccessIsExpandedOnce(t *testing.T) {
	atWorkspace, atTeam := Expand(perm.EarlierTable, perm.WorkspaceScope, []string{"basic_access"}), Expand(perm.EarlierTable, perm.TeamScope, []string{"basic_access"})
	if len(atWorkspace) != 43 || slices.Contains(atWorkspace, "archive_segments") {
		t.Errorf("at workspace scope: %v", atWorkspace)
	}
	if len(atTeam) != 42 || slices.Contains(atTeam, "view_decisioning_studio_conversion_event") {
		t.Errorf("at team scope: %v", atTeam)
	}
}

func TestMightCountsAnIncompleteRow(t *testing.T) {
	want := "manage_apps view_app_settings edit_app_settings view_push_settings edit_push_settings view_placements edit_placements archive_placements"
	if got := strings.Join(Might(perm.WorkspaceScope, "manage_apps", true), " "); got != want {
		t.Errorf("got %q", got)
	}
}

func TestUniteNeitherAddsNorLosesAccess(t *testing.T) {
	for _, c := range [][3]string{
		{"manage_tags", "view_pii", "manage_tags view_pii"},
		{"manage_dashboard_users edit_segments", "view_tags", "archive_segments edit_dashboard_users edit_segments view_tags"},
		{"manage_dashboard_users", "edit_segments", "edit_dashboard_users edit_segments"},
		// Where the tables disagree, the legacy string stays for Braze to read.
		{"manage_media_library", "edit_segments", "delete_media_library_assets edit_media_library_assets edit_segments manage_media_library"},
	} {
		if got := strings.Join(Unite(perm.WorkspaceScope, [][]string{strings.Fields(c[0]), strings.Fields(c[1])}), " "); got != c[2] {
			t.Errorf("%q with %q gives %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestAWholeListIsEqualUnderOneTable(t *testing.T) {
	const legacy, earlier = "manage_media_library send_campaigns_canvases", "edit_media_library_assets delete_media_library_assets launch_campaigns launch_canvases"
	const send = " view_campaigns edit_campaigns view_canvases edit_canvases view_segments"
	for granular, want := range map[string]bool{
		earlier: true, earlier + " view_media_library_assets" + send: true, earlier + " view_media_library_assets": false, earlier + send: false,
	} {
		if Same(perm.TeamScope, strings.Fields(legacy), strings.Fields(granular)) != want {
			t.Errorf("%q: want %v", granular, want)
		}
	}
}

func TestWithoutKeepsWhatItCan(t *testing.T) {
	for _, c := range [][3]string{
		{"manage_tags view_pii", "view_pii", "manage_tags"},
		{"manage_tags manage_apps", "edit_tags view_push_settings", "delete_tags manage_apps view_tags"},
		{"manage_media_library", "delete_media_library_assets", "edit_media_library_assets"},
		{"manage_dashboard_users edit_segments", "edit_dashboard_users", "archive_segments edit_segments"},
	} {
		if got := strings.Join(Without(perm.WorkspaceScope, strings.Fields(c[0]), strings.Fields(c[1])), " "); got != c[2] {
			t.Errorf("%q without %q gives %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestHintsKnowBothNamesAndNeverWiden(t *testing.T) {
	for typed, want := range map[string]string{
		"Edit Reports": "edit_reports", "Edit Dashboard Reports": "edit_reports", "View Localization Settings": "view_multi_language_settings",
		"view_pi": "view_pii", "view_technology_partners": "", "view_dashboard_users": "", "export_data": "",
	} {
		hint := Hint(nil, typed, perm.WorkspaceScope)
		_, got, _ := strings.Cut(hint, `did you mean "`)
		if got, _, _ = strings.Cut(got, `"`); want != "" && got != want || want == "" && (IsSensitive(got) || strings.HasPrefix(got, "edit")) {
			t.Errorf("%q: %s", typed, hint)
		}
	}
}

func TestNoPermissionWithAStringIsSaidToHaveNone(t *testing.T) {
	var withString []string
	for _, legacy := range perm.Catalog() {
		for _, revision := range Revisions() {
			row, _ := revision.Migration(legacy.Scope, legacy.String)
			stringless, inferred := SplitInferred(row.Unpublished)
			for _, entry := range perm.Catalog() {
				if slices.Contains(stringless, entry.DashboardName) || slices.Contains(stringless, entry.OtherName) {
					t.Errorf("the row of %s has no string for what is %s", legacy.String, entry.String)
				}
			}
			for _, entry := range inferred {
				if entry.Scope != legacy.Scope {
					t.Errorf("%s is inferred for the %s, not the %s", entry.String, entry.Scope, legacy.Scope)
				}
				withString = append(withString, entry.String)
			}
		}
	}
	if !slices.Equal(withString, []string{"view_reports"}) {
		t.Errorf("inferred: %v", withString)
	}
}
