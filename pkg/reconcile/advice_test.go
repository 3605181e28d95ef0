package reconcile

import (
	"strings"
	"testing"
)

func TestDriftAdvisesMovingTheDateOnlyWhereThatKeepsTheAccess(t *testing.T) {
	for file, want := range map[string]string{
		"{userName: TOM@example.com, expires: 2020-01-01}": "move the date",
		"{userName: tom@example.com, expires: 2999-01-01}": "scim-sync import --force",
		"{userName: tom@example.com, state: absent}":       "scim-sync import --force",
	} {
		c := newCompany(t, map[string]string{"ines.yaml": ines, "tom.yaml": file})
		drift, err := c.open(Options{}).Drift(t.Context(), c.braze)
		c.must(err)
		if len(drift.Findings) != 1 || !strings.HasPrefix(drift.Findings[0].Keep, want) {
			t.Errorf("%s gave %+v, want the advice %q", file, drift.Findings, want)
		}
	}
}
