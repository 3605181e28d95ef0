package certify

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/scim-sync/scim-sync/internal/history/historytest"
	"github.com/scim-sync/scim-sync/internal/hr"
	"github.com/scim-sync/scim-sync/internal/spreadsheet"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

func stampOfText(t *testing.T, text string) accessStamp {
	config, err := desired.Load(fstest.MapFS{
		"a.yaml":          {Data: []byte("userName: a@x.example\n" + text)},
		"profiles/p.yaml": {Data: []byte("permissions: {appGroup: [{appGroupName: W, appGroupPermissions: [view_pii, view_segments]}]}")},
	}, "users")
	if err != nil {
		t.Fatal(err)
	}
	return stampOf(config.Users[0], originNoGit, "2026-12-20")
}

func TestAFingerprintGoesByMeaning(t *testing.T) {
	const p = "profiles: [p]\n"
	own := func(entry string) string { return "permissions: {appGroup: [{" + entry + "}]}\n" }
	want := stampOfText(t, p).access
	for text, same := range map[string]bool{
		own("appGroupName: W, appGroupPermissions: [View_Segments, view_pii]"):           true,
		p + own("appGroupName: W, appGroupPermissions: [view_pii], expires: 2027-01-01"): true,
		p + own("appGroupName: V, appGroupPermissions: [view_pii], expires: 2026-12-19"): true,
		p + "department: pm": true,
		p + own("appGroupName: V, appGroupPermissions: [view_pii], expires: 2026-12-20"):            false,
		p + own("appGroupName: W, team: [{teamName: T, teamPermissions: []}]"):                      false,
		p + own("appGroupName: W, appGroupId: other"):                                               false,
		p + "permissions: {roles: [{roleName: R}]}":                                                 false,
		p + "permissions: {companyPermissions: [admin]}":                                            false,
		p + "expires: 2030-01-01":                                                                   false,
		"profiles: [{name: p, expires: 2030-01-01}]":                                                false,
		"profiles: [{name: p, without: [{appGroupName: W, appGroupPermissions: [view_segments]}]}]": false,
	} {
		if got := stampOfText(t, text).access; (got == want) != same {
			t.Errorf("same is %v for:\n%s", !same, text)
		}
	}
}

// Workbooks that are out with managers, and committed records, must outlive an upgrade.
func TestAFingerprintIsTheSameInEveryRelease(t *testing.T) {
	const want = "f1-2026-12-20-9f4e0bab6a4f5cdb-388b547e88e90398-b123c37717699206"
	if got := stampOfText(t, "profiles: [p]\npermissions: {roles: [{roleName: R, expires: 2027-01-01}]}").fingerprint("A@x.example"); got != want {
		t.Errorf("got %s", got)
	}
}

// round hands out a review of ana, who has a profile and an extra, and returns her row with a decision, as a CSV file.
func round(t *testing.T, decision Decision) (dir string, options Options) {
	t.Helper()
	dir = historytest.Repository(t, historytest.Files{
		"profiles/p.yaml": "permissions: {appGroup: [{appGroupName: W, appGroupPermissions: [view_tags]}]}\n",
		"ana.yaml":        "userName: ana@x.example\nprofiles: [p]\npermissions: {appGroup: [{appGroupName: W, appGroupPermissions: [view_pii]}]}\n",
	})
	out := t.TempDir()
	historytest.Write(t, out, historytest.Files{"staff.csv": "Email,Manager Email\nana@x.example,bo@x.example\n"})
	staff, _, staffErr := hr.Open(filepath.Join(out, "staff.csv"), desired.StaffSettings{}, "2026-12-20")
	config, loadErr := desired.Load(os.DirFS(dir), dir)
	if err := errors.Join(staffErr, loadErr); err != nil {
		t.Fatal(err)
	}
	handout, err := NewHandout(t.Context(), dir, plan.Input{Desired: config, Today: "2026-12-20"}, staff, out)
	if err != nil {
		t.Fatal(err)
	}
	sheet := handout.sheets(handout.Workbooks[0])[0]
	slices.Collect(sheet.Rows)[0][slices.IndexFunc(sheet.Columns, func(c spreadsheet.Column) bool { return c.Header == decisionHeader })] = string(decision)
	var written strings.Builder
	err = sheet.WriteCSV(&written)
	answer := written.String()
	if err != nil || !strings.Contains(answer, "View PII (extra)") {
		t.Fatalf("%v\n%s", err, answer)
	}
	historytest.Write(t, out, historytest.Files{"bo.csv": answer})
	return dir, Options{Dir: dir, Files: []string{filepath.Join(out, "bo.csv")}, Today: "2026-12-21", Write: true}
}

func TestADecisionIsCarriedOutOnlyOnTheAccessThatWasShown(t *testing.T) {
	const moved = "userName: ana@x.example\npermissions: {companyPermissions: [admin]}\n"
	for _, c := range []struct {
		decision  Decision
		meanwhile string
		status    Status
		file      string
	}{
		{RemoveExtras, "", Decided, "userName: ana@x.example\nprofiles: [p]\n"},
		{Remove, "", Decided, ""},
		{Remove, moved, Changed, moved},
		{Keep, moved, Changed, moved},
	} {
		dir, options := round(t, c.decision)
		if c.meanwhile != "" {
			historytest.Write(t, dir, historytest.Files{"ana.yaml": c.meanwhile})
		}
		for run := range 2 { // the second reads the record too, and has nothing to add
			got, err := ReadBack(t.Context(), options)
			file, _ := os.ReadFile(filepath.Join(dir, "ana.yaml"))
			if err != nil || got.People[0].Status != c.status || string(file) != c.file || got.Written != (run == 0) {
				t.Fatalf("%q, run %d: %v\n%s\n%s", c.decision, run, err, file, got.Text())
			}
		}
	}
}
