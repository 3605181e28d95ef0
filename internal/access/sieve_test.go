package access_test

import (
	"slices"
	"testing"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/access/accesstest"
)

func TestASieveKeepsWhatIsWantedAndEveryUnseenSet(t *testing.T) {
	config := accesstest.Load(t, map[string]string{
		"profiles/p.yaml": "permissions: {ws: [{at: A, has: [view_campaigns, view_pii, view_tags]}, " +
			"{at: B, sets: [{set: S}], team: [{teamName: T, teamPermissions: [view_reports]}]}]}",
		"a.yaml": "{userName: a@example.com, profiles: [p]}",
	})
	// A team's permission that comes first must not stand in for the set beside it.
	user := config.Users[0]
	user.Grants = slices.Clone(user.Grants)
	slices.Reverse(user.Grants)

	var kept []string
	for _, h := range access.NewSieve(access.Learn(nil), []string{"view_pii"}).Of(user, "2026-12-20") {
		kept = append(kept, h.Permission+h.Set.Name)
	}
	if want := []string{"view_reports", "S", "view_campaigns", "view_pii"}; !slices.Equal(kept, want) {
		t.Errorf("kept %q, want %q", kept, want)
	}
}
