package signoff

import (
	"testing"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

func TestWhenAnEarlierDeclarationLacksAnItem(t *testing.T) {
	in := func(workspace string, permissions ...string) desired.Grant {
		return access.GrantOf(entity.OfWorkspace(perm.Ref{Name: workspace}), permissions...)
	}
	user := func(grants ...desired.Grant) desired.User {
		return desired.User{UserName: "a@x.example", Grants: grants}
	}
	role := access.GrantOf(entity.OfRole(perm.Ref{Name: "Support"}))
	pii := Item{Grant: plan.Difference{Op: plan.Add, Kind: plan.Permission, Workspace: "EU", Value: "view_pii"}}
	support := Item{Grant: plan.Difference{Op: plan.Add, Kind: plan.Role, Value: "Support"}}
	applied := user(in("EU", "view_pii", "view_tags"), in("US", "view_pii"), role)
	for name, c := range map[string]struct {
		item    Item
		earlier desired.User
		lacks   bool
	}{
		"a grant, beside later ones":     {pii, user(in("EU", "view_pii")), false},
		"a grant in another workspace":   {pii, user(in("US", "view_pii")), true},
		"a grant to someone undeclared":  {pii, desired.User{}, true},
		"a role":                         {support, user(role), false},
		"no role":                        {support, user(in("EU", "view_pii")), true},
		"a deletion of someone declared": {Item{}, user(), true},
		"a deletion of someone absent":   {Item{}, desired.User{UserName: "a@x.example", Absent: true}, false},
	} {
		if got := c.item.isLackedBy(c.earlier, applied); got != c.lacks {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestWithoutGitOnlyTheLastReviewCounts(t *testing.T) {
	files := OpenFiles(t.Context(), t.TempDir(), plan.Scope{Since: "applied", Commits: []string{"older", "last"}})
	if !files.Withdrawn(t.Context(), "older", "a@x.example", Item{}) || files.Withdrawn(t.Context(), "last", "a@x.example", Item{}) {
		t.Error("what could not be read was taken on trust, or the last review was doubted")
	}
}
