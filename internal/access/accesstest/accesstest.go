// Package accesstest builds directories and replies from short texts, for the tests of access and of the rules.
package accesstest

import (
	"strings"
	"testing"
	"testing/fstest"

	"sigs.k8s.io/yaml"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Load loads files that use the short keys of long.
func Load(t *testing.T, files map[string]string) *desired.Config {
	t.Helper()
	fsys := fstest.MapFS{}
	for name, text := range files {
		fsys[name] = &fstest.MapFile{Data: []byte(long(text))}
	}
	config, err := desired.Load(fsys, "users")
	if err != nil {
		t.Fatal(err)
	}
	return config
}

// Tree reads permissions that use the short keys of long.
func Tree(t *testing.T, text string) (tree perm.Permissions) {
	t.Helper()
	if err := yaml.UnmarshalStrict([]byte("{"+long(text)+"}"), &tree); err != nil {
		t.Fatal(err)
	}
	return tree
}

// Seen is what one reply and one failed search reveal.
func Seen(t *testing.T) *access.Company {
	t.Helper()
	return access.Learn(observed.Snapshot{{}, {User: &perm.User{Permissions: Tree(t, `
  roles: [{roleName: R, roleId: r, ws: [{at: B, wsId: b, has: [view_pii]}]}],
  ws: [{at: A, wsId: a, sets: [{set: S, permissions: [view_tags]}], team: [{teamName: T, teamId: t}]},
    {at: Twin, wsId: t1}, {at: Twin, wsId: t2}]`)}}})
}

// long spells Braze's keys out.
var long = strings.NewReplacer("ws:", "appGroup:", "at:", "appGroupName:", "wsId:", "appGroupId:", "has:",
	"appGroupPermissions:",
	"sets:", "appGroupPermissionSets:", "set:", "appGroupPermissionSetName:", "company:", "companyPermissions:").Replace
