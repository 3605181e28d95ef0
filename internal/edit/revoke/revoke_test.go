package revoke

import (
	"testing"

	"github.com/scim-sync/scim-sync/pkg/desired"
)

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
