package reconcile

import (
	"strings"
	"testing"
)

func TestASavedPlanLeavesAnAdminWhoIsProtectedSince(t *testing.T) {
	c := newCompany(t, map[string]string{"ines.yaml": "{userName: ines@example.com}"})
	saved := c.plans("update ines", Options{})
	c.write("scim-sync.yaml", "protect: [ines@example.com]")

	applied, err := c.braze.Apply(t.Context(), saved, ApplyOptions{Dir: c.dir})
	if err == nil || !strings.Contains(err.Error(), "the settings protect them now") {
		t.Fatalf("got %v, want the change held", err)
	}
	if applied.Summary != (Tally{Skipped: 1, Held: 1}) {
		t.Errorf("got %+v", applied.Summary)
	}
	c.write("ines.yaml", ines)
	c.plans("", Options{})
}
