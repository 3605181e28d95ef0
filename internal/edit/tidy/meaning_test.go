package tidy

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/edit/edittest"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/hr"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func in(workspace string, permissions ...string) desired.Grant {
	return access.GrantOf(entity.OfWorkspace(perm.Ref{Name: workspace}), permissions...)
}

func TestNamesAndDescriptionsSayWhatAProfileGives(t *testing.T) {
	role := access.GrantOf(entity.OfRole(perm.Ref{Name: "Support"}))
	support := desired.Profile{Name: "support", Grants: []desired.Grant{role, in("Live", "view_campaigns")}}
	views := []string{"view_campaigns", "view_canvases", "view_segments", "view_tags"}
	for _, c := range []struct {
		grants            []desired.Grant
		asBase            int
		name, description string
	}{
		{
			[]desired.Grant{role, in("Live", "export_user_data", "view_campaigns")}, 1, "support-with-export-user-data",
			"For Support. Gives role Support; export_user_data and view_campaigns in Live. " +
				"Unlike support, it has export_user_data in Live.",
		},
		{
			[]desired.Grant{role, in("Live", "view_campaigns"), in("Test", "view_campaigns")}, 1, "support-with-test",
			"For Support. Gives role Support; view_campaigns in Live and Test. " +
				"Unlike support, it has view_campaigns in Test.",
		},
		{
			[]desired.Grant{in("Live", "view_campaigns")}, 1, "support-without-role-support",
			"For Support. Gives view_campaigns in Live. Unlike support, it lacks role Support.",
		},
		{[]desired.Grant{in("Test", views...)}, 0, "test-viewer", "An add-on. Gives view permissions in Test."},
		{
			[]desired.Grant{in("Test", append(views, "view_pii")...)}, 0, "test",
			"An add-on. Gives view permissions (with view_pii) in Test.",
		},
	} {
		found := []desired.Profile{{Grants: c.grants}}
		members := []membership{{users: []desired.User{{UserName: "a@example.com"}}, asBase: c.asBase}}
		nameProfiles(found, members, map[string]string{"a@example.com": "Support"}, []desired.Profile{support})
		if found[0].Name != c.name || found[0].Description != c.description {
			t.Errorf("got %s: %s\nwant %s: %s", found[0].Name, found[0].Description, c.name, c.description)
		}
	}
}

func TestOnlyExceptionsThatLeaveNothingOutAreDropped(t *testing.T) {
	const profile = "permissions:\n  roles: [{roleId: 23125dad23dfaae7}]\n" +
		"  appGroup: [{appGroupName: A, appGroupPermissions: [view_pii, manage_tags]}]\n"
	without := func(exceptions string) string { return "{name: p, without: [" + exceptions + "]}" }
	inA := func(list string) string { return "{appGroupName: A, appGroupPermissions: [" + list + "]}" }
	const unchanged = ""
	for reference, want := range map[string]string{
		without(inA("view_pii, view_reports")):                         without(inA("view_pii")),
		without(inA("view_reports")):                                   "p",
		without("{appGroupName: B}, {companyPermissions: [admin]}"):    "p",
		without("{appGroupName: B, appGroupPermissions: [view_pii]}"):  "p",
		without("{appGroupName: A, team: [{teamName: T}]}"):            "p",
		without("{appGroupName: A}"):                                   unchanged,
		without(inA("delete_tags")):                                    unchanged, // part of manage_tags
		without("{roleName: Support}"):                                 unchanged, // may be the role with that ID
		"{name: p, expires: 2099-01-01, without: [{appGroupName: B}]}": unchanged,
	} {
		file := func(reference string) string { return "userName: a@example.com\nprofiles:\n  - " + reference + "\n" }
		dir := edittest.Open(t, map[string]string{"profiles/p.yaml": profile, "a.yaml": file(reference)})
		done, err := Run(dir, nil, true)
		if err != nil {
			t.Fatal(err)
		}
		if (len(done.DroppedExceptions) == 0) != (want == unchanged) {
			t.Errorf("%s: dropped %v", reference, done.DroppedExceptions)
		}
		if want == unchanged {
			want = reference
		}
		if got, _ := os.ReadFile(dir.Shown("a.yaml")); string(got) != file(want) {
			t.Errorf("%s became:\n%s", reference, got)
		}
	}
}

func TestTwins(t *testing.T) {
	const five = "view_campaigns, view_canvases, view_segments, view_tags, view_reports"
	const three = "view_campaigns, view_canvases, edit_tags"
	type user struct{ job, profiles string }
	for name, c := range map[string]struct {
		profiles map[string]string
		users    []user
		want     []string
	}{
		"by name, though larger": {
			map[string]string{"a": "view_tags", "a-legacy": "view_pii"},
			[]user{{"", "a"}, {"", "a-legacy"}, {"", "a-legacy"}}, []string{"a-legacy to a"},
		},
		"nearly the same": {
			map[string]string{"a": five + ", view_pii", "b": five}, []user{{"", "a"}, {"", "b"}, {"", "b"}}, []string{"a to b"},
		},
		"two jobs":          {map[string]string{"a": five, "b": five}, []user{{"x", "a"}, {"y", "b"}}, nil},
		"two jobs, by name": {map[string]string{"a": five, "a-legacy": five}, []user{{"x", "a"}, {"y", "a-legacy"}}, nil},
		"little alike":      {map[string]string{"a": five, "b": three}, []user{{"", "a"}, {"", "b"}}, nil},
		"one job":           {map[string]string{"a": five, "b": three}, []user{{"x", "a"}, {"x", "b"}}, []string{"b to a"}},
		"an add-on":         {map[string]string{"a": five, "b": three}, []user{{"x", "a"}, {"x", "a, b"}}, nil},
		"without member":    {map[string]string{"a": five, "a-legacy": five}, []user{{"", "a"}}, nil},
		"a twin's twin": {
			map[string]string{"a": "view_pii", "a-legacy": five, "b-legacy": five},
			[]user{{"", "a"}, {"", "a-legacy"}, {"", "b-legacy"}}, []string{"a-legacy to a", "b-legacy to a"},
		},
	} {
		files := map[string]string{}
		for profile, list := range c.profiles {
			files["profiles/"+profile+".yaml"] = "permissions: {appGroup: [{appGroupName: A, appGroupPermissions: [" + list + "]}]}\n"
		}
		var staff []hr.Employee
		for i, u := range c.users {
			staff = append(staff, hr.Employee{UserName: fmt.Sprintf("u%d@example.com", i), Job: u.job})
			files[fmt.Sprint(i, ".yaml")] = fmt.Sprintf("userName: %s\nprofiles: [%s]\n", staff[i].UserName, u.profiles)
		}
		done, err := Run(edittest.Open(t, files), staff, false)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, twin := range done.Twins {
			got = append(got, twin.Profile+" to "+twin.Of)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %s", name, strings.Join(got, ", "))
		}
	}
}

func TestProfilesOfTwoDepartmentsAreNoTwins(t *testing.T) {
	const profile = "permissions: {appGroup: [{appGroupName: A, appGroupPermissions: [basic_access]}]}\n"
	for department, want := range map[string]int{"marketing": 1, "engineering": 0} {
		done, err := Run(edittest.Open(t, map[string]string{
			"profiles/p.yaml": profile,
			"profiles/q.yaml": profile,
			"a.yaml":          "{userName: a@example.com, department: marketing, profiles: [p]}",
			"b.yaml":          "{userName: b@example.com, department: " + department + ", profiles: [q]}",
		}), nil, false)
		if err != nil || len(done.Twins) != want {
			t.Errorf("%s: got %v, %v", department, done.Twins, err)
		}
	}
}
