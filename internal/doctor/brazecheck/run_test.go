package brazecheck

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

// run checks the sample company, whose users are declared along with some who have no account.
func run(t *testing.T, withoutAccount int, edit func(*sandbox.Company)) map[string]doctor.Check {
	company := sandbox.Sample()
	company.Users = append(company.Users, perm.User{
		ID: "1", UserName: "holder@example.com", Permissions: perm.Permissions{Roles: []perm.Role{{Name: "Support"}}},
	})
	for _, user := range company.Users {
		for i, entry := range user.Permissions.Workspaces {
			isExtra := func(permission string) bool { return slices.Contains(company.ExtraPermissions, permission) }
			user.Permissions.Workspaces[i].Permissions = slices.DeleteFunc(entry.Permissions, isExtra)
		}
	}
	files := &desired.Config{}
	for _, user := range company.Users {
		grants := access.Flatten(user.Permissions).Grants()
		files.Users = append(files.Users, desired.User{UserName: user.UserName, Grants: grants})
	}
	for i := range withoutAccount {
		grant := access.GrantOf(entity.OfWorkspace(perm.Ref{Name: fmt.Sprint("W", i)}))
		files.Users = append(files.Users, desired.User{UserName: fmt.Sprintf("U%d@example.com", i), Grants: []desired.Grant{grant}})
	}
	edit(&company)
	server := sandbox.New(company)
	var requests atomic.Int32
	listener := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if requests.Add(1); r.Method != http.MethodGet {
			t.Errorf("sent a %s", r.Method)
		}
		server.ServeHTTP(w, r)
	}))
	defer listener.Close()

	config := scim.Config{URL: listener.URL, Origin: sandbox.Origin, Token: server.Token, RetryWait: time.Millisecond}
	checks, usage := Run(t.Context(), config, files, "2026-12-20")
	if sent := int(requests.Load()); sent > 30 || sent != usage.Used {
		t.Errorf("sent %d requests, and counted %d", sent, usage.Used)
	}
	byName := map[string]doctor.Check{}
	for _, check := range checks {
		byName[strings.TrimPrefix(check.Name, "braze.")] = check
	}
	return byName
}

func TestEachAwkwardAnswerIsToldApart(t *testing.T) {
	usual := run(t, 0, func(*sandbox.Company) {})
	for name, check := range usual {
		if check.Status != doctor.OK && name != "writes" {
			t.Errorf("got %v", check)
		}
	}
	type company = sandbox.Company
	for _, c := range []struct {
		name   string
		status doctor.Status
		edit   func(*company)
	}{
		{"roleGrants", doctor.Warning, func(c *company) { c.Behaviour.RepeatRoleGrants = true }},
		{"adminWorkspaces", doctor.Warning, func(c *company) { c.Behaviour.AdminShowsWorkspaces = true }},
		{"searchCase", doctor.Warning, func(c *company) { c.Behaviour.CaseSensitiveSearch = true }},
		{"listing", doctor.Warning, func(c *company) { c.Behaviour.ListUsers = true }},
		{"wrongOrigin", doctor.OK, func(c *company) { c.Behaviour.ForbidWrongOrigin = true }},
		{"quota", doctor.NotChecked, func(c *company) { c.Behaviour.NoRateLimitHeaders = true }},
		{"strings", doctor.Warning, func(c *company) { c.Users[0].Permissions.Company = []string{"admin", "fly"} }},
		{"adminWorkspaces", doctor.NotChecked, func(c *company) { c.Users = c.Users[2:] }},
		{"roleGrants", doctor.NotChecked, func(c *company) { c.Users = c.Users[:3] }},
		{"accounts", doctor.Warning, func(c *company) { c.Users = nil }},
		{"accounts", doctor.Failed, func(c *company) {
			c.Faults = []sandbox.Fault{{Kind: sandbox.StatusFault, UserName: "holder@example.com"}}
		}},
		{"connection", doctor.Failed, func(c *company) { c.Faults = []sandbox.Fault{{Kind: sandbox.HTMLFault, Status: 200}} }},
	} {
		if got := run(t, 0, c.edit)[c.name]; got.Status != c.status || got.Detail == usual[c.name].Detail {
			t.Errorf("%s: got %v, want %s", c.name, got, c.status)
		}
	}
}

func TestRetriesAndSpellingsStayWithinTheRequests(t *testing.T) {
	for skip := range 30 {
		run(t, 40, func(c *sandbox.Company) {
			for at := range 12 {
				// Three of every four requests fail, so each look-up works at its last attempt.
				c.Faults = append(c.Faults, sandbox.Fault{Kind: sandbox.StatusFault, Skip: skip + at, Times: 3})
			}
		})
	}
}

func TestQuota(t *testing.T) {
	for users, want := range map[int]doctor.Status{
		1000: doctor.OK, 1001: doctor.Warning, 2501: doctor.Warning, 5000: doctor.Warning, 5001: doctor.Failed,
	} {
		if got := checkQuota(users, 5000, new(1000)); got.Status != want {
			t.Errorf("%d users: got %v", users, got)
		}
	}
}
