package desired

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
)

const sharedProfile = "permissions: {roles: [{roleName: R}], appGroup: [" +
	"{appGroupName: A, appGroupPermissions: [view_tags, view_pii]}, " +
	"{appGroupName: B, appGroupPermissionSets: [{appGroupPermissionSetName: S}], team: [{teamName: T}]}]}"

// twins declares two users for each text, in the order of their addresses.
func twins(texts ...string) fstest.MapFS {
	files := fstest.MapFS{
		"profiles/p.yaml": {Data: []byte(sharedProfile)},
		"profiles/q.yaml": {Data: []byte("permissions: {companyPermissions: [admin]}")},
	}
	for i := range 2 * len(texts) {
		files[fmt.Sprintf("u%02d.yaml", i)] = &fstest.MapFile{Data: fmt.Appendf(nil, "userName: u%02d@example.com\n%s", i, texts[i/2])}
	}
	return files
}

func TestUsersShareTheirGrantsOnlyWhereTheyAreTheSame(t *testing.T) {
	without := func(exception string) string { return "profiles: [{name: p, without: [" + exception + "]}]" }
	files := twins("profiles: [p]", "profiles: [q]", "profiles: [p, q]", "profiles: [q, p]",
		"profiles: [p]\nexpires: 2027-01-01", "profiles: [{name: p, expires: 2027-01-01}]", "profiles: [{name: p, expires: 2027-01-02}]",
		without("{roleName: R}"), without("{roleId: R}"), without("{appGroupName: A}"), without("{appGroupId: A}"), without("{appGroupName: B}"),
		without("{appGroupName: A, appGroupPermissions: [view_pii]}"), without("{appGroupName: A, appGroupPermissions: [view_tags]}"),
		without("{appGroupName: B, team: [{teamName: S}]}"), without("{appGroupName: B, appGroupPermissionSets: [{appGroupPermissionSetName: S}]}"),
		"profiles: [p]\npermissions: {roles: [{roleName: Own}]}")
	config, err := Load(files, "users")
	if err != nil {
		t.Fatal(err)
	}
	profiles := map[string]Profile{"p": config.Profiles[0], "q": config.Profiles[1]}
	for i, user := range config.Users {
		file, _ := ReadFile(files, "users", fmt.Sprintf("u%02d.yaml", i), nil)
		alone, _ := file.Users[0].Resolve(profiles)
		if diff := cmp.Diff(alone, user); diff != "" {
			t.Errorf("%s differs from the same user read alone:\n%s", user.UserName, diff)
		}
		hasOwn := user.Grants[0].Profile == ""
		if shares := &user.Grants[0] == &config.Users[i^1].Grants[0]; shares == hasOwn {
			t.Errorf("%s shares with their twin: %v", user.UserName, shares)
		}
	}
}

func TestAppendingToOneUsersGrantsLeavesTheirTwinAlone(t *testing.T) {
	// Lists of many lengths, since an allocation leaves spare room only at some.
	for roles := range 20 {
		files := twins("profiles: [p]")
		var list strings.Builder
		for i := range roles {
			fmt.Fprintf(&list, "{roleName: R%d},", i)
		}
		files["profiles/p.yaml"].Data = []byte("permissions: {roles: [" + list.String() + "]}")
		config, err := Load(files, "users")
		if err != nil {
			t.Fatal(err)
		}
		first, second := &config.Users[0], &config.Users[1]
		first.Grants = append(first.Grants, Grant{Kind: RoleGrant})
		second.Grants = append(second.Grants, Grant{Kind: CompanyGrant})
		if first.Grants[roles].Kind != RoleGrant {
			t.Errorf("with %d roles, one user's grant became another's", roles)
		}
	}
}

func TestEachTwinGetsTheirOwnErrorsAndWarnings(t *testing.T) {
	files := twins("profiles: [p, q]")
	files["profiles/q.yaml"].Data = []byte("permissions: {appGroup: [{appGroupName: B, appGroupPermissions: [view_pii]}]}")
	if _, err := Load(files, "users"); err == nil || strings.Count(err.Error(), "gets permission set") != 2 {
		t.Errorf("want a conflict for each, got %v", err)
	}
	config, err := Load(twins("profiles: [{name: p, without: [{roleName: X}]}]"), "users")
	if err != nil || strings.Count(config.Warnings.Error(), "does not give role X") != 2 {
		t.Errorf("want a warning for each, got %v, %+v", err, config)
	}
}
