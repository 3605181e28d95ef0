package tidy

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/edit/edittest"
	"github.com/scim-sync/scim-sync/internal/report"
)

func TestRunLeavesOutAUserWhoFailsTheProof(t *testing.T) {
	files := map[string]string{}
	for i := range 5 {
		list := "view_campaigns, view_canvases, view_segments, view_tags"
		if i == 1 {
			list += ", view_pii"
		}
		files[fmt.Sprint(i, ".yaml")] = fmt.Sprintf("userName: u%d@example.com\npermissions:\n"+
			"  appGroup: [{appGroupName: Production, appGroupPermissions: [%s]}]\n", i, list)
	}
	for _, spoiled := range []bool{false, true} {
		dir := edittest.Open(t, files)
		if spoiled {
			dir.Config.Users[0].Department = "pm" // the file has none, so any edit seems to lose it
		}
		done, err := Run(dir, nil, true)
		if err != nil {
			t.Fatal(err)
		}
		rewritten := slices.ContainsFunc(done.Users, func(u User) bool {
			return u.UserName == "u0@example.com" && len(u.Profiles) > 0
		})
		if rewritten == spoiled {
			t.Errorf("spoiled is %t, and rewritten is %t", spoiled, rewritten)
		}
		if text := Text(report.Terminal{}, done); !strings.Contains(text, "view_pii in Production") {
			t.Errorf("the sensitive extra is missing from:\n%s", text)
		}
	}
}
