package plan

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/scim-sync/scim-sync/internal/access/accesstest"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// The members of a profile share their grants, so a write to one member's would reach the others.
func TestAPlanLeavesTheDeclaredGrantsAsTheyAre(t *testing.T) {
	files := map[string]string{
		"scim-sync.yaml":  "rules: [{name: r, forbid: [view_pii]}]",
		"profiles/p.yaml": "permissions: {ws: [{at: Lapsed, expires: 2026-01-01}, {wsId: b, has: [edit_segments]}, {at: Old, has: [view_tags]}]}",
	}
	in := Input{Today: "2027-01-01", FollowRenames: true}
	for _, name := range []string{"a@example.com", "b@example.com"} {
		files[name+".yaml"] = "userName: " + name + "\nprofiles: [p]"
		live := accesstest.Tree(t, "ws: [{at: B, wsId: b}, {at: New, wsId: n, has: [view_tags]}]")
		in.Observed = append(in.Observed, observed.Lookup{UserName: name, User: &perm.User{UserName: name, Permissions: live}})
	}
	in.Desired = accesstest.Load(t, files)
	if p := Build(in); len(p.Renames) != 1 || p.Summary.Update != 2 {
		t.Fatalf("want a rename and two updates, got %+v", p)
	}
	if diff := cmp.Diff(accesstest.Load(t, files).Users, in.Desired.Users); diff != "" {
		t.Error(diff)
	}
}
