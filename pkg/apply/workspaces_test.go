package apply

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

// stubborn answers each write with the next of its errors, or else with an account that never changes.
type stubborn struct {
	Client
	account perm.User
	errs    []error
	sent    []string
}

func (s *stubborn) Replace(_ context.Context, _ string, user perm.User) (*perm.User, error) {
	s.sent = append(s.sent, fmt.Sprint(user.Permissions.Workspaces))
	if i := len(s.sent) - 1; i < len(s.errs) && s.errs[i] != nil {
		return nil, s.errs[i]
	}
	return &s.account, nil
}

func TestASecondWriteOnlyAddsEmptyEntries(t *testing.T) {
	full := []perm.Workspace{{
		Name: "W", ID: "w", Permissions: []string{"view_pii"}, Sets: []perm.Set{{Name: "S"}}, Teams: []perm.Team{{Name: "T"}},
	}}
	other := []perm.Workspace{{Name: "X", Permissions: []string{"view_tags"}}}
	for name, c := range map[string]struct {
		have, want []perm.Workspace
		errs       []error
		sent       string
		outcome    Outcome
	}{
		"kept, and kept again":     {full, nil, nil, "[] [{W w [] [] []}]", Failed},
		"kept beside another":      {full, other, nil, "[{X  [view_tags] [] []}] [{X  [view_tags] [] []} {W w [] [] []}]", Failed},
		"kept, and emptying fails": {full, nil, []error{nil, scim.ErrInvalid}, "[] [{W w [] [] []}]", Failed},
		"kept, but empty":          {[]perm.Workspace{{Name: "W"}}, nil, nil, "[]", Updated},
		"a spare that grants":      {nil, nil, []error{scim.ErrInvalid}, "[] [{W w [] [] []}]", Updated},
		"refused with a workspace": {full, other, []error{scim.ErrInvalid}, "[{X  [view_tags] [] []}]", Failed},
		"forbidden":                {full, nil, []error{scim.ErrForbidden}, "[]", Failed},
		"perhaps written":          {full, nil, []error{errors.Join(scim.ErrInvalid, scim.ErrUnsure)}, "[]", Failed},
	} {
		client := &stubborn{account: perm.User{Permissions: perm.Permissions{Workspaces: c.have}}, errs: c.errs}
		result, _ := write(t.Context(), client, plan.Change{
			Action: plan.Update, Before: &client.account, After: &perm.User{Permissions: perm.Permissions{Workspaces: c.want}},
			SpareWorkspace: &full[0],
		})
		if sent := strings.Join(client.sent, " "); sent != c.sent || result.Outcome != c.outcome {
			t.Errorf("%s: sent %s, and it %s", name, sent, result.Outcome)
		}
	}
}
