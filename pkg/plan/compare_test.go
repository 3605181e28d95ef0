package plan

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

func tree(t *testing.T, text string) perm.User {
	long := strings.NewReplacer("ws:", "appGroup:", "name:", "appGroupName:", "id:", "appGroupId:", "has:", "appGroupPermissions:",
		"sets:", "appGroupPermissionSets:", "set:", "appGroupPermissionSetName:")
	var user perm.User
	if err := yaml.UnmarshalStrict([]byte("{"+long.Replace(text)+"}"), &user.Permissions); err != nil {
		t.Fatal(err)
	}
	return user
}

func TestCompare(t *testing.T) {
	for _, c := range []struct{ name, have, want, differences string }{
		{"order and name versus ID", "ws: [{name: A, id: a, has: [view_pii, view_tags]}, {name: B, id: b}]", "ws: [{name: B}, {id: a, has: [view_tags, view_pii]}]", ""},
		{"the ID decides", "ws: [{name: A, id: a}]", "ws: [{name: Old, id: a}]", ""},
		{"another ID under one name", "ws: [{name: A, id: a, has: [view_tags]}]", "ws: [{name: A, id: b}]",
			"remove workspace A//A; remove permission A//view_tags; add workspace A//A"},
		{"two workspaces with one name", "ws: [{name: A, id: a, has: [view_pii]}, {name: A, id: b}]", "ws: [{name: A}, {id: a, has: [view_pii]}]", ""},
		{"a role's contents", "roles: [{roleName: R, roleId: r, ws: [{name: A, has: [view_pii]}]}]", "roles: [{roleId: r}]", ""},
		{"legacy spelling", "ws: [{name: A, has: [view_tags, edit_tags, delete_tags]}]", "ws: [{name: A, has: [manage_tags]}]", ""},
		{"part of a legacy string", "ws: [{name: A, has: [view_tags, edit_tags]}]", "ws: [{name: A, has: [manage_tags]}]", "add permission A//delete_tags"},
		{"a set repeated in the list", "ws: [{name: A, has: [view_tags], sets: [{set: S, permissions: [manage_tags]}]}]", "ws: [{name: A, sets: [{set: S}]}]", ""},
		{"more than the set", "ws: [{name: A, has: [view_pii], sets: [{set: S, permissions: [view_tags]}]}]", "ws: [{name: A, sets: [{set: S}]}]", "remove permission A//view_pii"},
		{"a set for its contents", "ws: [{name: A, has: [view_tags], sets: [{set: S, permissions: [view_tags]}]}]", "ws: [{name: A, has: [view_tags]}]",
			"remove permissionSet A//S; add permission A//view_tags"},
		{"the default workspace", "ws: [{name: A}]", "", ""},
		{"a default workspace that grants", "ws: [{name: A, has: [brand_new]}]", "", "remove workspace A//A; remove permission A//brand_new"},
		{"two empty workspaces", "ws: [{name: A}, {name: B}]", "", ""},
		{"an emptied workspace beside another", "ws: [{name: A, id: a}, {name: B, has: [view_tags]}]", "ws: [{name: B, has: [view_tags]}]", ""},
		{"a workspace with only a team", "ws: [{name: A, team: [{teamName: T}]}]", "", "remove workspace A//A; remove team A/T/T"},
		{"a workspace with only a set", "ws: [{name: A, sets: [{set: S}]}]", "", "remove workspace A//A; remove permissionSet A//S"},
		{"a workspace twice, once empty", "ws: [{name: A, id: a}, {name: A, id: a, has: [view_pii]}]", "", "remove workspace A//A; remove permission A//view_pii"},
		{"an empty workspace that should grant", "ws: [{name: A}]", "ws: [{name: A, has: [view_tags]}]", "add permission A//view_tags"},
		{"an added empty workspace", "", "ws: [{name: A}]", "add workspace A//A"},
		{"an added empty team", "ws: [{name: A}]", "ws: [{name: A, team: [{teamName: T}]}]", "add team A/T/T"},
		{"a role with no name", "roles: [{}]", "", "remove role //(unnamed)"},
		{"one string at two scopes", "companyPermissions: [admin], ws: [{name: A}]", "ws: [{name: A, has: [admin]}]", "remove permission //admin; add permission A//admin"},
	} {
		var lines []string
		for _, d := range Compare(tree(t, c.have), tree(t, c.want)) {
			lines = append(lines, fmt.Sprintf("%s %s %s/%s/%s", d.Op, d.Kind, d.Workspace, d.Team, d.Value))
		}
		if got := strings.Join(lines, "; "); got != c.differences {
			t.Errorf("%s: got %q, want %q", c.name, got, c.differences)
		}
	}
}

func TestDecodeRefusesAChangeThatNamesAnotherAccount(t *testing.T) {
	sealed, err := Plan{FormatVersion: 1, Changes: []Change{
		{Action: Delete, UserName: "a@example.com", Before: &perm.User{ID: "1", UserName: "b@example.com"}},
	}}.Seal()
	encoded, _ := json.Marshal(sealed)
	if _, decodeErr := Decode(encoded); err != nil || decodeErr == nil || !strings.Contains(decodeErr.Error(), "malformed") {
		t.Errorf("%v, %v", err, decodeErr)
	}
}

func TestTwoWorkspacesOfOneNameAreToldApart(t *testing.T) {
	user := func(inSecond ...string) perm.User {
		return perm.User{Permissions: perm.Permissions{Workspaces: []perm.Workspace{
			{Name: "Production", ID: "1", Permissions: []string{"view_pii"}},
			{Name: "Production", ID: "2", Permissions: inSecond},
		}}}
	}
	want := Difference{Op: Add, Kind: Permission, Workspace: "Production", WorkspaceID: "2", Value: "view_pii", Sensitive: true}
	if got := Compare(user(), user("view_pii")); len(got) != 1 || !reflect.DeepEqual(got[0], want) {
		t.Errorf("got %+v", got)
	}
}
