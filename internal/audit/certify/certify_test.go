package certify

import (
	"testing"
	"testing/fstest"

	"github.com/scim-sync/scim-sync/internal/hr"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

func TestWhoReviewsWhom(t *testing.T) {
	staff := indexStaff([]hr.Employee{
		{UserName: "ana@x.example", Name: "Ana Silva"},
		{UserName: "bo1@x.example", Name: "Bo Lind"},
		{UserName: "bo2@x.example", Name: "bo lind"},
		{UserName: "byname@x.example", ManagerName: "SILVA, Ana"},
		{UserName: "namesake@x.example", ManagerName: "Bo Lind"},
		{UserName: "stranger@x.example", ManagerName: "Cy Moss"},
		{UserName: "self@x.example", Manager: "Self@x.example"},
		{UserName: "selfbyname@x.example", Name: "Di Ray", ManagerName: "Di Ray"},
		{UserName: "ana+admin@x.example", Manager: "ana@x.example"},
		{UserName: "twice@x.example", Manager: "ana@x.example"},
		{UserName: "twice@x.example", ManagerName: "Ana Silva"},
		{UserName: "gone@x.example", StatusHeader: "Status", Status: table.Cell{Text: "Terminated"}},
		{UserName: "orphan@x.example", Manager: "gone@x.example"},
		{UserName: "torn@x.example", Manager: "ana@x.example"},
		{UserName: "torn@x.example", Manager: "bo1@x.example"},
		{UserName: "ended@x.example", EndDate: "2026-12-19"},
		{UserName: "waif@x.example", Manager: "ended@x.example"},
	}, "2026-12-20")
	for name, want := range map[string]string{
		"ByName": "ana@x.example", "twice": "ana@x.example",
		"ana": "", "namesake": "", "stranger": "", "self": "", "selfbyname": "", "ana+admin": "", "torn": "", "orphan": "", "waif": "", "unlisted": "",
	} {
		if got, why := staff.managerOf(name + "@x.example"); got != want || (why == "") != (want != "") {
			t.Errorf("%s: got %q (%s), want %q", name, got, why, want)
		}
	}
}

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
