package migrate

import (
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/yamledit"
)

func rewrite(data []byte) ([]byte, error) {
	file, err := yamledit.Parse("a.yaml", data)
	if err != nil {
		return nil, err
	}
	_ = replaceLegacy(file) // it never fails
	return file.Bytes()
}

func TestRewriteKeepsAllButTheItems(t *testing.T) {
	const head, tail = "# top\nuserName:   zoë@example.com\npermissions:\n  appGroup:\n  - appGroupName: manage_tags\n    appGroupPermissions:", "department: 'pm'  # end"
	for _, c := range []struct{ name, before, after string }{
		{"flow", " [view_pii,  manage_tags ] # why\n", " [view_pii,  view_tags, edit_tags, delete_tags ] # why\n"},
		{"quotes and case", ` ["Manage_Media_Library"]` + "\n", ` ["view_media_library_assets", "edit_media_library_assets", "delete_media_library_assets"]` + "\n"},
		{"block", "\n    # above\n    - manage_tags  # beside\n\n    - view_pii\n", "\n    # above\n    - view_tags  # beside\n    - edit_tags\n    - delete_tags\n\n    - view_pii\n"},
		{"flow on several lines", " [\n      manage_email_settings, # mail\n      view_pii\n    ]\n", " [\n      view_email_settings, # mail\n      edit_email_settings,\n      view_pii\n    ]\n"},
		{"a shared string in a legacy list", " [edit_segments, manage_apps]\n", " [edit_segments, view_segments, archive_segments, view_campaigns, edit_campaigns, archive_campaigns, view_canvases, edit_canvases, archive_canvases, manage_apps]\n"},
		{"already there, first", " [manage_dashboard_users, edit_dashboard_users]\n", " [edit_dashboard_users]\n"},
		{"already there, last and twice", " [edit_dashboard_users, manage_dashboard_users, manage_dashboard_users]\n", " [edit_dashboard_users]\n"},
		{"already there, in a block", "\n    - manage_dashboard_users # why\n    - manage_dashboard_users\n    - edit_dashboard_users\n", "\n    - edit_dashboard_users\n"},
		{"a team", " []\n    team: [{teamName: Ü, teamPermissions: [send_campaigns_canvases, publish_cards]}]\n",
			" []\n    team: [{teamName: Ü, teamPermissions: [view_campaigns, edit_canvases, launch_campaigns, view_canvases, edit_campaigns, launch_canvases, view_segments, publish_cards]}]\n"},
	} {
		for _, lineEnd := range []string{"\n", "\r\n"} {
			file := func(list string) string { return "\ufeff" + strings.ReplaceAll(head+list+tail, "\n", lineEnd) }
			if got, err := rewrite([]byte(file(c.before))); string(got) != file(c.after) || err != nil {
				t.Errorf("%s: %v\n got %q\nwant %q", c.name, err, got, file(c.after))
			}
		}
	}
}
