package probe

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

const throwAway = "It+Probe@example.com"

// company is a sandbox with the sample's users, whom no probe may touch.
type company struct {
	*sandbox.Server
	t       *testing.T
	options Options
	before  []perm.User
}

func newCompany(t *testing.T, behaviour sandbox.Behaviour) *company {
	sample := sandbox.Sample()
	sample.Behaviour = behaviour
	server := sandbox.New(sample)
	url, stop, err := server.Listen()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(stop)
	return &company{Server: server, t: t, before: sandbox.Sample().Users, options: Options{
		Config:   scim.Config{URL: url, Origin: sandbox.Origin, Token: server.Token, RetryWait: time.Millisecond},
		UserName: throwAway, Workspace: "Staging", Second: "Production", Confirm: func() error { return nil },
	}}
}

// run probes, and demands that what Result says of the account is true, and that nobody else was written.
func (c *company) run(ctx context.Context) (Result, error) {
	c.t.Helper()
	result, err := Run(ctx, c.options)
	c.Edit(func(now *sandbox.Company) {
		if !reflect.DeepEqual(now.Users[:len(c.before)], c.before) {
			c.t.Errorf("another account was changed: %v", now.Users)
		}
		if len(now.Users) > len(c.before) && result.LeftBehind == nil {
			c.t.Errorf("the account is left behind without a word")
		}
	})
	for _, check := range result.Checks {
		for _, private := range []string{"example.com", "Staging", "Production", "Probe ", c.Token} {
			if strings.Contains(check.Detail+check.Hint, private) {
				c.t.Errorf("%v holds %q", check, private)
			}
		}
	}
	return result, err
}

// atDashboard does each step that is offered, and answers truly whether the permission is still ticked.
func (c *company) atDashboard(question string) (answer string) {
	answer = "yes"
	c.Edit(func(now *sandbox.Company) {
		entries := now.Users[len(now.Users)-1].Permissions.Workspaces
		switch {
		case strings.Contains(question, "suspend"):
			now.Suspended = []string{throwAway}
		case strings.Contains(question, "still ticked"):
			if !slices.Contains(entries[0].Permissions, "canvas_templates") {
				answer = "no"
			}
		default:
			entries[0].Permissions = append(entries[0].Permissions, "canvas_templates")
		}
	})
	return answer
}

// summary lists the checks that are not OK, but for those that a run with no terminal never makes.
func summary(checks []doctor.Check) string {
	var odd []string
	for _, check := range checks {
		if check.Status != doctor.OK && check.Name != "probe.legacyStrings" && check.Hint != needsTerminal {
			odd = append(odd, strings.TrimPrefix(check.Name, "probe.")+" "+string(check.Status))
		}
	}
	return strings.Join(odd, ", ")
}

func says(checks []doctor.Check, text string) bool {
	return slices.ContainsFunc(checks, func(check doctor.Check) bool { return strings.Contains(check.Detail, text) })
}

func TestEachAwkwardAnswerIsToldApart(t *testing.T) {
	type behaviour = sandbox.Behaviour
	const noWriteCounts = "replyIsStored failed, omittedWorkspace notChecked, noWorkspaces notChecked, " +
		"inferredStrings notChecked, unknownWorkspace notChecked, workspaceCase notChecked, unpublished notChecked"
	for _, c := range []struct {
		behaviour  behaviour
		want, says string
	}{
		{behaviour{}, "", "can be used again"},
		{behaviour{ShuffleLists: true, EmptyLists: "null", OlderReplies: true, TrimNames: true}, "", "is gone"},
		{behaviour{CaseSensitiveSearch: true, LowercaseAddresses: true}, "", "at once"},
		{behaviour{CreateAsAdmin: true}, "create warning", "gets more"},
		{behaviour{SearchLag: 4}, "searchLag warning", "took about"},
		{behaviour{SearchLag: 1000}, "searchLag warning, suspended notChecked", "had not found"},
		{behaviour{PutKeepsWorkspaces: true}, "omittedWorkspace warning, noWorkspaces warning", "keeps a workspace"},
		{behaviour{NoWorkspaces: "ignored"}, "noWorkspaces warning", "ignores a write"},
		{behaviour{NoWorkspaces: "refused"}, "noWorkspaces warning", "refuses a write"},
		{behaviour{RejectInferred: true}, "inferredStrings warning", "refuses view_reports"},
		{behaviour{DropPermissions: []string{"view_reports"}}, "inferredStrings warning", "drops view_reports"},
		{behaviour{UnknownWorkspaceIsDefault: true}, "unknownWorkspace failed", "lands in another"},
		{behaviour{WorkspacesIgnoreCase: true}, "workspaceCase warning", "ignores the capitals"},
		{
			behaviour{UnknownWorkspaceIsDefault: true, DropPermissions: []string{madeUpGrant}},
			"unknownWorkspace notChecked", "does not grant " + madeUpGrant,
		},
		{
			behaviour{WorkspacesIgnoreCase: true, DropPermissions: []string{otherCaseGrant}},
			"workspaceCase notChecked", "does not grant " + otherCaseGrant,
		},
		{behaviour{IgnorePut: true, DropPermissions: []string{secondGrant}}, noWriteCounts, "did not grant"},
		{behaviour{DeletedStayTaken: true}, "reuse warning", "cannot be used again"},
		{behaviour{IgnoreDelete: true}, "delete failed, reuse notChecked, cleanUp failed", "still there"},
		{behaviour{IgnorePut: true}, noWriteCounts, "is not what Braze stores"},
	} {
		result, err := newCompany(t, c.behaviour).run(t.Context())
		if got := summary(result.Checks); err != nil || got != c.want || !says(result.Checks, c.says) {
			t.Errorf("%+v: got %q, %v; want %q and %q in %v", c.behaviour, got, err, c.want, c.says, result.Checks)
		}
		if result.Usage.Used > enoughRequests {
			t.Errorf("%+v took %d requests", c.behaviour, result.Usage.Used)
		}
	}
}

func TestTheDashboardStepsAreToldApart(t *testing.T) {
	hidden := []string{"canvas_templates"}
	for _, c := range []struct {
		behaviour  sandbox.Behaviour
		writable   []string
		want, says string
	}{
		{sandbox.Behaviour{}, hidden, "", "a write can keep it"},
		{sandbox.Behaviour{}, hidden, "", "Nothing marks it"},
		{sandbox.Behaviour{ShowActive: true}, hidden, "", "and marks it"},
		{sandbox.Behaviour{SearchHidesSuspended: true}, hidden, "suspended failed", "never deleted"},
		{sandbox.Behaviour{}, nil, "unpublished warning", "a write cannot keep it"},
		{sandbox.Behaviour{HiddenPermissions: hidden}, nil, "unpublished failed", "removes it unseen"},
		{sandbox.Behaviour{HiddenPermissions: hidden, PutKeepsHidden: true}, nil, "unpublished failed", "a write keeps it"},
	} {
		company := newCompany(t, c.behaviour)
		company.Edit(func(now *sandbox.Company) { now.ExtraPermissions = c.writable })
		company.options.Ask = company.atDashboard
		result, err := company.run(t.Context())
		if got := summary(result.Checks); err != nil || got != c.want || !says(result.Checks, c.says) {
			t.Errorf("%+v: got %q, %v; want %q and %q in %v", c.behaviour, got, err, c.want, c.says, result.Checks)
		}
	}
}

func TestAPublishedPermissionDoesNotPassForTheHiddenOne(t *testing.T) {
	company := newCompany(t, sandbox.Behaviour{HiddenPermissions: []string{"canvas_templates"}})
	company.options.Ask = func(question string) string {
		if strings.Contains(question, " and tick ") {
			company.Edit(func(now *sandbox.Company) {
				entry := &now.Users[len(now.Users)-1].Permissions.Workspaces[0]
				entry.Permissions = append(entry.Permissions, "view_canvases")
			})
		}
		return company.atDashboard(question)
	}
	if result, err := company.run(t.Context()); err != nil || summary(result.Checks) != "unpublished failed" {
		t.Errorf("got %v, %v", result.Checks, err)
	}
}

func TestAnAccountThatBrazeHidesDoesNotPassForDeleted(t *testing.T) {
	company := newCompany(t, sandbox.Behaviour{SearchHidesSuspended: true})
	var suspended atomic.Bool
	hiding := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if suspended.Load() && strings.Contains(r.URL.Path, "/Users/") {
			r.URL.Path += "0" // an ID that nobody has
		}
		company.ServeHTTP(w, r)
	}))
	defer hiding.Close()
	company.options.Config.URL = hiding.URL
	company.options.Ask = func(question string) string {
		suspended.Store(strings.Contains(question, "suspend"))
		return company.atDashboard(question)
	}
	result, _ := company.run(t.Context())
	if summary(result.Checks) != "unpublished warning, suspended failed, delete notChecked, reuse notChecked, cleanUp failed" {
		t.Errorf("got %v", result.Checks)
	}
}

func TestAnAdminWhoCannotBeDemotedEndsTheProbe(t *testing.T) {
	result, err := newCompany(t, sandbox.Behaviour{CreateAsAdmin: true, IgnorePut: true}).run(t.Context())
	if !errors.Is(err, errKeepsMore) || result.LeftBehind != nil {
		t.Errorf("got %v, %v", err, result.LeftBehind)
	}
}

func TestTheDefaultWorkspaceCannotShowWhetherCapitalsMatter(t *testing.T) {
	company := newCompany(t, sandbox.Behaviour{UnknownWorkspaceIsDefault: true})
	company.options.Workspace, company.options.Second = "Production", ""
	result, err := company.run(t.Context())
	const want = "omittedWorkspace notChecked, unknownWorkspace failed, workspaceCase notChecked"
	if got := summary(result.Checks); err != nil || got != want {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestTheAccountIsDeletedWhicheverRequestFails(t *testing.T) {
	whole, _ := newCompany(t, sandbox.Behaviour{}).run(t.Context())
	for _, fault := range []sandbox.Fault{
		{Kind: sandbox.StatusFault, Status: http.StatusUnauthorized, Times: 1},
		{Kind: sandbox.StatusFault, Status: http.StatusInternalServerError, Times: 4},
		{Kind: sandbox.ResetFault, AfterWrite: true, Times: 4},
	} {
		for fault.Skip = range whole.Usage.Used {
			company := newCompany(t, sandbox.Behaviour{})
			company.SetFaults(fault)
			result, _ := company.run(t.Context())
			// Only a failure of the last deletion itself, or of the two reads that confirm it, may leave it.
			company.Edit(func(now *sandbox.Company) {
				if len(now.Users) > len(company.before) && fault.Skip < whole.Usage.Used-4 {
					t.Errorf("%+v left the account: %v", fault, result.LeftBehind)
				}
			})
		}
	}
}

func TestTheAccountIsDeletedAfterAnInterrupt(t *testing.T) {
	company := newCompany(t, sandbox.Behaviour{})
	ctx, interrupt := context.WithCancel(t.Context())
	company.options.Ask = func(string) string { interrupt(); return "" }
	result, err := company.run(ctx)
	if !errors.Is(err, context.Canceled) || result.LeftBehind != nil || !says(result.Checks, "was interrupted") {
		t.Errorf("got %v, %v, %v", err, result.LeftBehind, result.Checks)
	}
}

func TestAnAccountThatExistsIsNeverWritten(t *testing.T) {
	maya := []string{"maya@example.com"}
	lostReply := []sandbox.Fault{{Kind: sandbox.ResetFault, Method: http.MethodPost, Times: 1}}
	for name, c := range map[string]struct {
		hiddenAtFirst, hiddenLater []string
		faults                     []sandbox.Fault
	}{
		"found":                  {},
		"hidden from the search": {maya, maya, nil},
		"found only once the reply to the create is lost": {maya, nil, lostReply},
	} {
		company := newCompany(t, sandbox.Behaviour{SearchHidesSuspended: true})
		company.SetFaults(c.faults...)
		company.Edit(func(now *sandbox.Company) { now.Suspended = c.hiddenAtFirst })
		company.options.UserName = maya[0]
		company.options.Confirm = func() error {
			company.Edit(func(now *sandbox.Company) { now.Suspended = c.hiddenLater })
			return nil
		}
		if _, err := company.run(t.Context()); err == nil {
			t.Errorf("%s: the probe ran", name)
		}
		for _, request := range company.Requests() {
			if request.Method == http.MethodPut || request.Method == http.MethodDelete {
				t.Errorf("%s: sent %v", name, request)
			}
		}
	}
}

func TestAProbeDoesNotStartWithTooLittleQuota(t *testing.T) {
	company := newCompany(t, sandbox.Behaviour{})
	company.Edit(func(c *sandbox.Company) { c.Quota = 20 })
	if _, err := company.run(t.Context()); err == nil || len(company.Requests()) != 2 {
		t.Errorf("got %v after %v", err, company.Requests())
	}
}
