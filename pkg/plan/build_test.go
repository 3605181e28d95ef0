package plan

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// input declares each document in a file of its own.
func input(t *testing.T, documents ...string) Input {
	t.Helper()
	files := fstest.MapFS{}
	for i, document := range documents {
		name := fmt.Sprint(i, ".yaml")
		if !strings.Contains(document, "userName") {
			name = "scim-sync.yaml"
		}
		files[name] = &fstest.MapFile{Data: []byte(document)}
	}
	config, err := desired.Load(files, "users")
	if err != nil {
		t.Fatal(err)
	}
	return Input{Desired: config, Today: "2026-12-20"}
}

func account(name string, tree perm.Permissions) observed.Lookup {
	return observed.Lookup{UserName: name + "@x.example", User: &perm.User{ID: name, UserName: name + "@x.example", Permissions: tree}}
}

func inW(list ...string) perm.Permissions {
	return perm.Permissions{Workspaces: []perm.Workspace{{Name: "W", ID: "w", Permissions: list}}}
}

func TestHeldDeletionsDoNotCountTowardsTheCapAndUnreadOnesDo(t *testing.T) {
	in := input(t, "userName: a@x.example", "maxDeletes: 1")
	doubt := diag.Problem{Code: "c", Message: "why", Hint: "way on"}
	in.Leavers = []Leaver{{UserName: "b@x.example", Doubt: doubt}, {UserName: "c@x.example", Doubt: doubt}, {UserName: "d@x.example"}, {UserName: "e@x.example"}}
	in.Observed = observed.Snapshot{account("b", inW()), account("c", inW()), account("d", inW())}
	p := Build(in)
	if p.Summary != (Summary{Delete: 1, Held: 2}) || p.Problems().Error() != "the changes to b@x.example and c@x.example are held: why" {
		t.Errorf("got %+v and %v", p.Summary, p.Problems())
	}
	in.Observed = append(in.Observed, observed.Lookup{UserName: "e@x.example", Err: errors.New("503")})
	if p := Build(in); len(p.Blockers) != 1 || p.Blockers[0].Code != "maxDeletes" {
		t.Errorf("the blockers are %v", p.Blockers)
	}
}

func TestAWitnessSettlesWhetherAnAdminRemains(t *testing.T) {
	isAdmin := perm.Permissions{Company: []string{"admin"}}
	in := input(t, "userName: old@x.example", "{userName: other@x.example, permissions: {companyPermissions: [admin]}}")
	in.Observed = observed.Snapshot{account("old", isAdmin)}
	if p := Build(in); fmt.Sprint(p.Wanted) != "[other@x.example]" {
		t.Fatalf("wanted %v", p.Wanted)
	}
	for _, c := range []struct {
		other perm.Permissions
		want  Summary
	}{{isAdmin, Summary{Update: 1}}, {inW(), Summary{Held: 1}}} {
		in.Witnesses = observed.Snapshot{account("other", c.other)}
		if p := Build(in); p.Summary != c.want || len(p.Wanted) > 0 {
			t.Errorf("got %+v, want %+v", p.Summary, c.want)
		}
	}
}

func TestAnExpiryNeverAdds(t *testing.T) {
	in := input(t, "{userName: a@x.example, permissions: {appGroup: [{appGroupName: W, appGroupPermissions: [view_tags], expires: 2020-01-01}]}}")
	in.History = func(string) History { return History{OnlyExpiry: true} }
	in.Observed = observed.Snapshot{account("a", inW("view_tags", "view_pii"))}
	if p := Build(in); len(p.Changes) != 1 || fmt.Sprint(p.Changes[0].After.Permissions) != fmt.Sprint(inW("view_pii")) {
		t.Errorf("got %+v", p.Changes)
	}
	// Without view_tags this would be a legacy list, in which edit_segments grants more.
	in.Observed = observed.Snapshot{account("a", inW("view_tags", "manage_apps", "edit_segments"))}
	if p := Build(in); len(p.Held) != 1 || len(p.Changes) > 0 {
		t.Errorf("got %+v", p)
	}
}

func TestWhichWorkspaceIsSpare(t *testing.T) {
	const joiner = "{userName: a@x.example, name: {givenName: A, familyName: B}, department: pm, permissions: {roles: [{roleName: R}]}}"
	const colleague = "{userName: b@x.example, permissions: {appGroup: [{appGroupName: F, appGroupPermissions: [view_pii]}]}}"
	holder := account("c", perm.Permissions{Roles: []perm.Role{{Name: "R", Workspaces: []perm.Workspace{{Name: "Z", ID: "z", Permissions: []string{"view_pii"}}}}}})
	for _, c := range []struct {
		files []string
		seen  observed.Snapshot
		want  string
	}{
		{[]string{joiner, colleague}, observed.Snapshot{account("d", inW("view_pii")), holder}, "&{Z z [] [] []}"},
		{[]string{joiner, colleague}, observed.Snapshot{account("d", inW("view_pii"))}, "&{W w [] [] []}"},
		{[]string{joiner, colleague}, nil, "&{F  [] [] []}"},
		{[]string{joiner}, nil, "<nil>"},
	} {
		in := input(t, c.files...)
		in.Observed, in.Witnesses = observed.Snapshot{{UserName: "a@x.example"}}, c.seen
		if got := fmt.Sprint(Build(in).Changes[0].SpareWorkspace); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}
