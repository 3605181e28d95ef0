package everyday

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/edittest"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

const today = perm.Date("2026-12-20")

func reopen(t *testing.T, dir *edit.Dir) *edit.Dir {
	dir, err := edit.Open(dir.Shown(""))
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

// lastDays reads what a user's grants list, as "workspace/team/permission", with "never" for no last day.
func lastDays(user desired.User) map[string]string {
	days := map[string]string{}
	for _, grant := range user.Grants {
		for _, permission := range grant.Strings() {
			key := grant.Workspace.Name + "/" + grant.Ref.Name + "/" + permission
			days[key] = max(days[key], cmp.Or(string(grant.Expires), "never"))
		}
	}
	return days
}

// The oracle is a table of last days, and knows nothing of entries, profiles or exceptions.
func TestGrantsAndRevocationsAgreeWithATableOfLastDays(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 1))
		pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
		dir := edittest.Open(t, map[string]string{
			"profiles/p.yaml": "permissions:\n  appGroup:\n    - {appGroupName: EU, appGroupPermissions: [view_segments]}\n" +
				"    - appGroupName: US\n      team: [{teamName: Red, teamPermissions: [view_canvases]}]\n",
			"ana.yaml": "# kept\nuserName: ana@example.com\nprofiles: [p]\n",
		})
		want := map[string]string{"EU//view_segments": "never", "US/Red/view_canvases": "never"}
		for step := range 25 {
			workspace, team, permission := pick("EU", "US"), pick("", "", "Red"), pick("view_segments", "view_canvases")
			what := Selection{Permissions: []string{permission}, Workspaces: []string{workspace}}
			key := workspace + "/" + team + "/" + permission
			var err error
			if random.IntN(3) > 0 {
				what.Teams = strings.Fields(team)
				expires := pick("", "2027-01-01", "2027-02-02", "2027-03-03")
				_, err = Grant(dir, []string{"ana@example.com"}, what, expires, today)
				if want[key] != "never" {
					want[key] = cmp.Or(expires, "never")
				}
			} else {
				_, err = Revoke(dir, []string{"ana@example.com"}, what, today)
				delete(want, workspace+"//"+permission)
				delete(want, workspace+"/Red/"+permission)
			}
			dir = reopen(t, dir)
			if got := lastDays(dir.Config.Users[0]); err != nil || !maps.Equal(got, want) {
				t.Fatalf("seed %d, step %d, %s: %v\n got %v\nwant %v\n%s",
					seed, step, key, err, got, want, dir.Content("ana.yaml", nil))
			}
		}
	}
}

func TestASharedNameIsRefusedAndAnIDIsNot(t *testing.T) {
	dir := edittest.Open(t, map[string]string{"ana.yaml": "userName: ana@example.com\npermissions:\n  appGroup:\n" +
		"    - {appGroupName: Prod, appGroupId: a1, appGroupPermissions: [view_pii]}\n" +
		"    - {appGroupName: Prod, appGroupId: b2, appGroupPermissions: [view_pii]}\n"})
	_, err := Revoke(dir, []string{"ana@example.com"}, Selection{Workspaces: []string{"Prod"}}, today)
	if err == nil || !strings.Contains(err.Error(), "could mean") {
		t.Fatalf("by name: %v", err)
	}
	_, err = Revoke(dir, []string{"ana@example.com"}, Selection{Workspaces: []string{" "}}, today)
	if err == nil || !strings.Contains(err.Error(), "is blank") {
		t.Fatalf("by a blank name: %v", err)
	}
	done, err := Revoke(dir, []string{"ana@example.com"}, Selection{Workspaces: []string{"b2"}}, today)
	if err != nil || len(done.People[0].Lost) != 1 || done.People[0].Lost[0].WorkspaceID != "b2" {
		t.Fatalf("by ID: %+v, %v", done, err)
	}
}

func TestRevokingPartOfALegacyStringKeepsTheRest(t *testing.T) {
	dir := edittest.Open(t, map[string]string{"ana.yaml": "userName: ana@example.com\npermissions:\n  appGroup:\n" +
		"    - {appGroupName: Prod, appGroupPermissions: [manage_tags]}\n"})
	_, err := Revoke(dir, []string{"ana@example.com"}, Selection{Permissions: []string{"delete_tags"}}, today)
	got := lastDays(reopen(t, dir).Config.Users[0])
	if err != nil || got["Prod//edit_tags"] == "" || got["Prod//delete_tags"]+got["Prod//manage_tags"] != "" {
		t.Fatalf("%v, %v", got, err)
	}
}

func TestAnEditThatReachesSomeoneElseIsRefused(t *testing.T) {
	const ana = "userName: ana@example.com\n"
	for _, added := range []string{
		"permissions: {companyPermissions: [admin]}\n", "profiles: [empty]\n", "expires: 2027-01-01\n",
	} {
		dir := edittest.Open(t, map[string]string{"ana.yaml": ana, "profiles/empty.yaml": "permissions: {}\n"})
		c := newChange(dir, today)
		c.edits["ana.yaml"] = []byte(ana + added)
		if _, err := c.commit(nil); err == nil || string(reopen(t, dir).Content("ana.yaml", nil)) != ana {
			t.Errorf("%q was written: %v", added, err)
		}
	}
}

func TestARemovalIsProved(t *testing.T) {
	dir := edittest.Open(t, map[string]string{"ana.yaml": "userName: ana@example.com\n"})
	dir.Config.Users[0].Department = "pm" // the file has none, so the edit seems to lose it
	_, err := Remove(t.Context(), dir, []string{"ana@example.com"}, today)
	if err == nil || reopen(t, dir).Config.Users[0].Absent {
		t.Fatalf("it was written: %v", err)
	}
}

func TestAnExceptionThatMayOnlyBeSpelledOtherwiseStays(t *testing.T) {
	dir := edittest.Open(t, map[string]string{
		"profiles/old.yaml": "permissions: {appGroup: [{appGroupName: Prod, appGroupPermissions: [view_pii, view_tags]}]}\n",
		"profiles/new.yaml": "permissions: {appGroup: [{appGroupId: a1, appGroupPermissions: [view_pii, view_tags]}]}\n",
		"ana.yaml": "userName: ana@example.com\nprofiles:\n  - name: old\n" +
			"    without: [{appGroupName: Prod, appGroupPermissions: [view_pii]}]\n",
	})
	_, err := MoveMembers(dir, []string{"old"}, Moving{Profiles: []string{"new"}}, today)
	if err != nil || len(reopen(t, dir).Config.Users[0].Exceptions) != 1 {
		t.Fatalf("the exception is gone, and its warning with it: %v", err)
	}
}

func TestAnExceptionKeepsItsMeaningInAGranularProfile(t *testing.T) {
	listing := func(permissions string) string {
		return "[{appGroupName: Prod, appGroupPermissions: [" + permissions + "]}]"
	}
	for _, c := range []struct{ old, without, offered, wantHeld, wantWithout string }{
		{ // In a legacy list, edit_segments also stands for archive_segments.
			"edit_segments, manage_tags", "edit_segments", "archive_segments, edit_segments, view_tags",
			"view_tags", "archive_segments, edit_segments",
		},
		{"edit_segments, manage_tags", "edit_segments", "archive_segments, view_tags", "view_tags", "archive_segments"},
		{ // basic_access gives view_campaigns too, so leaving out the other never took it.
			"basic_access, send_campaigns_canvases", "send_campaigns_canvases", "launch_campaigns, view_campaigns",
			"view_campaigns", "launch_campaigns",
		},
		{"basic_access, send_campaigns_canvases", "send_campaigns_canvases", "view_campaigns", "view_campaigns", ""},
		{ // What means the same stays as it was typed.
			"basic_access, manage_tags", "manage_tags", "edit_tags, view_campaigns", "view_campaigns", "manage_tags",
		},
		{ // What the old profile never gave is left out if the exception names it.
			"edit_segments, manage_tags", "edit_segments, view_pii", "archive_segments, view_pii, view_teams",
			"view_teams", "archive_segments, view_pii",
		},
	} {
		dir := edittest.Open(t, map[string]string{
			"profiles/old.yaml": "permissions: {appGroup: " + listing(c.old) + "}\n",
			"profiles/new.yaml": "permissions: {appGroup: " + listing(c.offered) + "}\n",
			"ana.yaml":          "userName: ana@example.com\nprofiles:\n  - name: old\n    without: " + listing(c.without) + "\n",
		})
		if _, err := MoveMembers(dir, []string{"old"}, Moving{Profiles: []string{"new"}}, today); err != nil {
			t.Fatal(err)
		}
		ana := reopen(t, dir).Config.Users[0]
		var without []string
		for _, exception := range ana.Exceptions {
			without = append(without, exception.Strings()...)
		}
		held := strings.Join(ana.Grants[0].Strings(), ", ")
		if held != c.wantHeld || strings.Join(without, ", ") != c.wantWithout {
			t.Errorf("%+v: holds %s, without %s", c, held, without)
		}
	}
}

// Revoking part of a legacy string splits it in the profile, whose list is then no longer a legacy one.
func TestAnExceptionKeepsItsMeaningWhenItsProfileIsEdited(t *testing.T) {
	dir := edittest.Open(t, map[string]string{
		"profiles/p.yaml": "permissions: {appGroup: [{appGroupName: Prod, " +
			"appGroupPermissions: [edit_segments, manage_tags, manage_teams]}]}\n",
		"ana.yaml": "userName: ana@example.com\nprofiles:\n  - name: p\n" +
			"    without: [{appGroupName: Prod, appGroupPermissions: [edit_segments]}]\n",
	})
	if _, err := RevokeAll(dir, Selection{Permissions: []string{"delete_tags"}}, today); err != nil {
		t.Fatal(err)
	}
	held := strings.Join(reopen(t, dir).Config.Users[0].Grants[0].Strings(), " ")
	if held != "edit_tags manage_teams view_tags" {
		t.Errorf("holds %s", held)
	}
}
