package edit

import (
	"slices"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/pkg/desired"
)

func TestFileStemsAreSafeAndDistinct(t *testing.T) {
	long := strings.Repeat("x", 120)
	got := FileStems([]string{"../A@x.example", "con.b@x.example", "é@x.example", "è@x.example", long + "@a.example", long + "@b.example"})
	want := []string{"_._a@x.example", "_con.b@x.example", "_@x.example", "_@x.example-2", long[:100], long[:100] + "-2"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheProofOfARevocationRefusesAnythingElse(t *testing.T) {
	shared := desired.Grant{Kind: desired.CompanyGrant, Profile: "p", Permissions: []desired.Permission{{String: "manage_company_settings"}}}
	extra := desired.Grant{Kind: desired.CompanyGrant, Permissions: []desired.Permission{{String: "admin"}}}
	with := func(grants ...desired.Grant) *desired.Config {
		return &desired.Config{Users: []desired.User{{UserName: "a@x.example", Grants: grants}}}
	}
	// Each is the one right result of the revocation with its index.
	results := []*desired.Config{with(extra, shared), with(shared), {}, {Users: []desired.User{{UserName: "a@x.example", Absent: true}}}, with()}
	for _, revocation := range []Revocation{0, DropExtras, DropUser, MarkAbsent} {
		for i, after := range results {
			if err := proveRevoked(results[0], after, map[string]Revocation{"a@x.example": revocation}); (err == nil) != (i == int(revocation)) {
				t.Errorf("revocation %d with result %d: %v", revocation, i, err)
			}
		}
	}
}
