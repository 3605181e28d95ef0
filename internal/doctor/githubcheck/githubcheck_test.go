package githubcheck_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	gh "github.com/google/go-github/v93/github"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/doctor/githubcheck"
	"github.com/scim-sync/scim-sync/internal/github"
	"github.com/scim-sync/scim-sync/internal/github/githubtest"
	"github.com/scim-sync/scim-sync/internal/history/historytest"
	"github.com/scim-sync/scim-sync/internal/scaffold"
)

var now = time.Date(2026, 12, 20, 12, 0, 0, 0, time.UTC)

type fixture struct {
	*githubtest.Server
	dir       string
	variables map[string]string
	workflows scaffold.Installed
}

func usersDir(t *testing.T) string {
	return historytest.Repository(t, historytest.Files{"scim-sync.yml": "{}", "profiles/crm.yaml": "{}", "a.yaml": "{}"})
}

func setUp(t *testing.T, dir string) *fixture {
	f := &fixture{Server: githubtest.New(t), dir: dir}
	f.SetUp(now)
	f.variables = f.Variables()
	f.variables["GITHUB_TOKEN"] = githubtest.Token
	var err error
	f.workflows, err = scaffold.Inspect(t.TempDir(), "users")
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// run also demands what holds for every report.
func (f *fixture) run(t *testing.T) []doctor.Check {
	t.Helper()
	job := github.Job{
		Getenv:    func(name string) string { return f.variables[name] },
		RetryWait: time.Microsecond,
	}
	checks := githubcheck.Run(t.Context(), job, f.dir, f.workflows, now)
	seen := map[string]bool{}
	for _, check := range checks {
		if seen[check.Name] || check.Detail == "" || (check.Hint == "") != (check.Status == doctor.OK) {
			t.Errorf("a repeated name, no detail, or a hint that does not fit the status: %+v", check)
		}
		seen[check.Name] = true
	}
	if text := fmt.Sprint(checks); strings.Contains(text, githubtest.Token) || strings.Contains(text, "hunter2") {
		t.Errorf("a secret is shown: %s", text)
	}
	f.With(func() {
		if f.NotGET > 0 {
			t.Errorf("%d requests were not GET", f.NotGET)
		}
	})
	return checks
}

func notOK(checks []doctor.Check) []doctor.Check {
	return slices.DeleteFunc(slices.Clone(checks), func(check doctor.Check) bool { return check.Status == doctor.OK })
}

// expect demands that one check alone is not ok, or with an empty want, none. want is its status and name.
func expect(t *testing.T, checks []doctor.Check, want string, texts ...string) {
	t.Helper()
	var got []string
	for _, check := range notOK(checks) {
		got = append(got, string(check.Status)+" "+strings.TrimPrefix(check.Name, "github."))
	}
	report := fmt.Sprint(notOK(checks))
	if strings.Join(got, ", ") != want {
		t.Errorf("want %q, got %s", want, report)
	}
	for _, text := range texts {
		if !strings.Contains(report, text) {
			t.Errorf("%q is not in %s", text, report)
		}
	}
}

type change func(*fixture)

func edit(key, from, to string) change { return func(f *fixture) { f.Edit(key, from, to) } }
func set(key, reply string) change     { return func(f *fixture) { f.Settings[key] = reply } }
func remove(key string) change         { return func(f *fixture) { delete(f.Settings, key) } }

func each(changes ...change) change {
	return func(f *fixture) {
		for _, change := range changes {
			change(f)
		}
	}
}

func TestAWellSetUpRepositoryPassesEveryCheck(t *testing.T) {
	t.Parallel()
	checks := setUp(t, usersDir(t)).run(t)
	expect(t, checks, "")
	var names []string
	for _, check := range checks {
		names = append(names, strings.TrimPrefix(check.Name, "github."))
	}
	want := strings.Fields(`repository private issues defaultBranch environment.braze-read secret.braze-read
		environment.braze-apply secret.braze-apply repositorySecrets organizationSecrets branchRules mergeRules bypass
		journalRules codeOwners actionsApproval applySchedule driftSchedule tag`)
	if !slices.Equal(names, want) {
		t.Errorf("got %v", names)
	}
}

func TestEachMistakeIsOneLineWithItsFix(t *testing.T) {
	t.Parallel()
	const (
		apply, policies  = "environments/braze-apply", "environments/braze-apply/deployment-branch-policies"
		rules, protected = githubtest.MainRules, githubtest.MainClassic
		owners, refused  = githubtest.CodeOwners, "403 Resource not accessible by personal access token"
		upgrade          = "403 Upgrade to GitHub Pro or make this repository public to enable this feature."
		compare          = "compare/0ther..." + githubtest.AppliedCommit
	)
	classic := each(set(rules, "[]"), set(protected, `{"enforce_admins": {"enabled": true},
		"allow_force_pushes": {"enabled": false}, "required_status_checks": {"strict": true, "contexts": ["plan"]},
		"required_pull_request_reviews": {"required_approving_review_count": 2, "dismiss_stale_reviews": true,
			"require_code_owner_reviews": true, "require_last_push_approval": true}}`))
	turnOff := func(key, name string) change { return edit(key, name+`": true`, name+`": false`) }
	turnOn := func(key, name string) change { return edit(key, name+`": false`, name+`": true`) }
	addOwners := func(line string) change { return func(f *fixture) { f.Settings[owners] += line } }
	tagMoved := func(status, made string) change {
		return each(edit(githubtest.Tag, githubtest.AppliedCommit, "0ther"), set(compare,
			fmt.Sprintf(`{"status": %q, "base_commit": {"commit": {"committer": {"date": %q}}}}`, status, made)))
	}
	secondPage := func(reply string) change {
		return each(edit("actions/secrets", `count": 1`, `count": 2`), set("actions/secrets?page=2", reply))
	}
	noRuns := `{"total_count": 0, "workflow_runs": []}`

	dir := usersDir(t)
	for _, c := range []struct {
		change     change
		want, text string
	}{
		{turnOff("", "private"), "failed private", "/acme/access/settings"},
		{edit("", `: "private"`, `: "internal"`), "warning private", "whole enterprise"},
		{turnOff("", "has_issues"), "failed issues", "--method PATCH repos/acme/access -F has_issues=true"},
		{edit("", "main", "trunk"), "failed defaultBranch", "is trunk, but the workflows name main"},
		{turnOn("actions/permissions/workflow", "reviews"), "failed actionsApproval", "reviews=false"},

		{remove(apply), "failed environment.braze-apply", "gh secret set SCIM_SYNC_TOKEN --env braze-apply --repo"},
		{each(remove(apply), remove("environments")), "notChecked environment.braze-apply", "Actions: read"},
		{set(apply, `{"deployment_branch_policy": null}`), "failed environment.braze-apply", "admits every branch"},
		{set(apply, `{"protection_rules": [{"type": "wait_timer"}]}`), "failed environment.braze-apply", "settings/env"},
		{each(turnOn(apply, "protected_branches"), turnOff(apply, "policies")), "failed environment.braze-apply", "journal"},
		{edit(policies, `"branch"`, `"tag"`), "failed environment.braze-apply", "admits any tag named main"},
		{edit(policies, "main", "main*"), "failed environment.braze-apply", "DELETE repos/acme/access/" + policies + "/5"},
		{set(policies+"?page=2", `{"branch_policies": [{"name": "*"}]}`), "failed environment.braze-apply", "named *"},
		{set(policies, `{"total_count": 0}`), "failed environment.braze-apply", "-f name=main -f type=branch"},
		{edit(policies, `, "type": "branch"`, ""), "", ""},
		{edit(apply+"/secrets", "TOKEN", "TOKN"), "failed secret.braze-apply", "--env braze-apply"},
		{set(apply+"/secrets", refused), "notChecked secret.braze-apply", "Environments: read"},

		{edit("actions/secrets", "_REPOSITORY", ""), "failed repositorySecrets", "gh secret delete SCIM_SYNC_TOKEN"},
		{edit("actions/secrets", "SYNC_REPOSITORY", "OLD"), "warning repositorySecrets", "delete SCIM_OLD_TOKEN"},
		{secondPage(`{"secrets": [{"name": "SCIM_SYNC_TOKEN"}]}`), "failed repositorySecrets", "any branch"},
		{secondPage("502 Bad Gateway"), "notChecked repositorySecrets", "502"},
		{edit("actions/secrets", `count": 1`, `count": 2`), "notChecked repositorySecrets", "incomplete"},
		{edit("actions/organization-secrets", "NPM", "SCIM_SYNC"), "failed organizationSecrets", "organizations/acme/"},
		{each(edit("", "Organization", "User"), remove("actions/organization-secrets")), "", ""},
		{each(set("actions/secrets", refused), set("actions/organization-secrets", refused)),
			"notChecked repositorySecrets", "the repository's secrets and the organization's secrets"},

		{set(rules, "[]"), "failed branchRules", "do not require an approval, nor dismiss"},
		{edit(rules, `count": 1`, `count": 0`), "failed branchRules", "do not require an approval change"},
		{turnOff(rules, "on_push"), "failed branchRules", "do not dismiss stale"},
		{turnOff(rules, "owner_review"), "failed branchRules", "do not require review by code owners"},
		{edit(rules, `"plan"`, `"preview"`), "failed branchRules", "do not require the check plan"},
		{edit(rules, "non_fast_forward", "deletion"), "failed branchRules", "do not block force pushes"},
		{turnOff(rules, "push_approval"), "warning mergeRules", "most recent push"},
		{turnOff(rules, "policy"), "warning mergeRules", "up to date"},
		{each(turnOff(rules, "policy"), set(rules+"?page=2", `[{"type": "merge_queue", "ruleset_id": 1}]`)), "", ""},
		{edit("rulesets/1", "[]", `[{"actor_id": 5}]`), "warning bypass", `ruleset "Reviews"`},
		{edit("rulesets/1", `, "bypass_actors": []`, ""), "notChecked bypass", "who can edit"},

		{classic, "", ""},
		{each(classic, edit(protected, `"contexts": ["plan"]`, `"checks": [{"context": "plan"}]`)), "", ""},
		{each(classic, edit(protected, `count": 2`, `count": 0`)), "failed branchRules", "do not require an approval"},
		{each(classic, turnOff(protected, "stale_reviews")), "failed branchRules", "do not dismiss"},
		{each(classic, turnOff(protected, "owner_reviews")), "failed branchRules", "code owners"},
		{each(classic, turnOn(protected, "enabled")), "failed branchRules", "do not block force pushes"},
		{each(classic, turnOff(protected, "strict")), "warning mergeRules", "up to date"},
		{each(classic, turnOff(protected, "enabled")), "warning bypass", "admins can bypass"},
		{each(classic, edit(protected, `"dismiss`, `"bypass_pull_request_allowances": {"apps": [{}]}, "dismiss`)),
			"warning bypass", "classic rule lists"},
		{each(classic, turnOn(protected, "enabled"), set(rules, `[{"type": "non_fast_forward", "ruleset_id": 1}]`)), "", ""},
		{each(set(rules, "[]"), remove(protected)), "notChecked branchRules", "Administration: read"},
		{each(set(rules, upgrade), set(protected, upgrade), set(githubtest.JournalRules, upgrade),
			set(githubtest.JournalClassic, upgrade)), "notChecked branchRules", "needs GitHub Pro"},

		{edit(githubtest.JournalRules, "deletion", "creation"), "failed journalRules", "do not block deletion"},
		{edit(githubtest.JournalRules, "non_fast_forward", "creation"), "failed journalRules", "do not block force"},
		{edit(githubtest.JournalRules, "[", `[{"type": "pull_request"}, `), "warning journalPushes", "unable to add"},
		{set(githubtest.JournalClassic, "404 Branch not found"), "", ""},
		{each(set(githubtest.JournalRules, "[]"), set(githubtest.JournalClassic, "404 Branch not found")),
			"notChecked journalRules", "does not exist yet"},
		{each(set(githubtest.JournalRules, "[]"), set(githubtest.JournalClassic,
			`{"allow_force_pushes": {"enabled": false}, "allow_deletions": {"enabled": false}}`)), "", ""},

		{remove(owners), "failed codeOwners", "/users/scim-sync.y*ml @your-org/security"},
		{each(remove(owners), remove("git/ref/heads/main")), "notChecked codeOwners", "Contents: read"},
		{set(owners, "# all\r\n/ @acme/it\r\n* @acme/it\r\n/ @acme/it\r\n"), "", ""},
		{addOwners("*.yml\n"), "failed codeOwners", "no owner to users/scim-sync.yml, .github/workflows/"},
		{addOwners("/users/profiles/crm.yaml\n"), "failed codeOwners", "no owner to users/profiles/crm.yaml"},
		{addOwners("profiles/\ncrm.yaml @acme/it\n"), "failed codeOwners", "no owner to a new file in users/profiles"},
		{addOwners("CODEOWNERS\n"), "failed codeOwners", "no owner to .github/CODEOWNERS"},
		{edit(owners, "/users/ ", "/users/scim-sync.y*ml "), "warning codeOwners", "no owner to users/a.yaml"},
		{addOwners("#" + strings.Repeat("x", 1<<16) + "\n*\n"), "notChecked codeOwners", "too long"},
		{addOwners("/équipe/ @acme/it\n"), "notChecked codeOwners", "line 4"},
		{each(remove(owners), set("contents/CODEOWNERS?ref=main", "/users/ @a\n/.github/ @a\n")),
			"failed codeOwners", "CODEOWNERS gives no owner to CODEOWNERS"},
		{edit("codeowners/errors?ref=main", "[]", `[{"line": 2, "kind": "Unknown owner"}]`),
			"failed codeOwners", "line 2 (Unknown owner)"},

		{edit(githubtest.ApplySchedule, "12-20", "12-19"), "", ""},
		{edit(githubtest.ApplySchedule, "12-20", "12-18"), "failed applySchedule", "enable scim-sync-apply.yml"},
		{edit(githubtest.DriftSchedule, "12-20", "10-01"), "failed driftSchedule", "2026-10-01 03:00 UTC"},
		{edit(githubtest.DriftSchedule, "success", "failure"), "warning driftSchedule", "/actions/runs/7"},
		{edit(githubtest.ApplySchedule, "completed", "waiting"), "warning applySchedule", "waits for approval"},
		{set(githubtest.DriftSchedule, noRuns), "warning driftSchedule", "not yet run"},
		{remove(githubtest.DriftSchedule), "failed driftSchedule", "merge .github/workflows/scim-sync-drift.yml"},

		{remove(githubtest.Tag), "failed tag", "is gone"},
		{each(remove(githubtest.Tag), set(githubtest.Applies, noRuns)), "warning tag", "run scim-sync-apply.yml --repo"},
		{set(githubtest.Applies, noRuns), "warning tag", "no successful apply"},
		{edit(githubtest.Tag, `"commit"`, `"tag"`), "failed tag", "annotated"},
		{tagMoved("ahead", "2026-12-01T00:00:00Z"), "failed tag", "lacks a11ed00"},
		{tagMoved("diverged", "2026-12-01T00:00:00Z"), "failed tag", "-f revert-drift=true"},
		{tagMoved("behind", "2026-12-20T03:00:01Z"), "failed tag", "made after"},
		{tagMoved("behind", "2026-12-20T02:59:00Z"), "notChecked tag", "may have taken"},
		{each(tagMoved("behind", "2026-12-20T04:00:00Z"),
			edit(githubtest.Applies, "}]", `}, {"updated_at": "2026-12-20T05:00:00Z"}]`)), "notChecked tag", "may have taken"},
	} {
		t.Run(c.want, func(t *testing.T) {
			f := setUp(t, dir)
			c.change(f)
			expect(t, f.run(t), c.want, c.text)
		})
	}
}

func TestWhatCannotBeReadIsNeitherFineNorAbsent(t *testing.T) {
	t.Parallel()
	dir := usersDir(t)
	// These are read only after a 404, or could only add to rules that are enough already.
	notNeeded := []string{"environments", "actions/workflows", "git/ref/heads/main", githubtest.JournalClassic}
	for key := range setUp(t, dir).Settings {
		replies := []string{"403 No", "401 Bad " + githubtest.Token, "500 Oops", "301 Moved", "", "null", "<html>"}
		if slices.Contains(notNeeded, key) {
			continue
		}
		if key == githubtest.CodeOwners {
			replies = replies[:4] // the others would be its text
		}
		for _, reply := range replies {
			f := setUp(t, dir)
			f.Settings[key] = reply
			if got := notOK(f.run(t)); len(got) != 1 || got[0].Status != doctor.NotChecked {
				t.Errorf("%q answers %q: got %v", key, reply, got)
			}
		}
	}
}

func TestATokenThatSeesOnlyTheRepositoryFailsNothing(t *testing.T) {
	t.Parallel()
	f := setUp(t, usersDir(t))
	f.Settings = map[string]string{"": f.Settings[""]}
	expect(t, f.run(t), "notChecked environment.braze-read, notChecked secret.braze-read, "+
		"notChecked repositorySecrets, notChecked branchRules, notChecked codeOwners")
}

func TestAnOutageIsOneLineAndEndsTheRequests(t *testing.T) {
	t.Parallel()
	f := setUp(t, usersDir(t))
	f.Faults = []githubtest.Fault{{Match: "acme/access/", Status: http.StatusServiceUnavailable, Times: 1000}}
	expect(t, f.run(t), "notChecked environment.braze-read", "503", "CODEOWNERS")
	if f.Requests != 1+3*4 {
		t.Errorf("%d requests", f.Requests)
	}
}

func TestARedirectIsNotFollowed(t *testing.T) {
	t.Parallel()
	f := setUp(t, usersDir(t))
	target := f.variables["GITHUB_API_URL"] + "/repos/acme/access"
	moved := httptest.NewServer(http.RedirectHandler(target, http.StatusMovedPermanently))
	defer moved.Close()
	f.variables["GITHUB_API_URL"] = moved.URL
	expect(t, f.run(t), "notChecked repository", "renamed or moved")
	if f.Requests > 0 {
		t.Errorf("%d requests followed it", f.Requests)
	}
}

func TestTheRemoteNamesTheRepository(t *testing.T) {
	t.Parallel()
	f := setUp(t, usersDir(t))
	delete(f.variables, "GITHUB_REPOSITORY")
	expect(t, f.run(t), "notChecked repository", "names a repository")
	historytest.Git(t, f.dir, "remote", "add", "origin", "https://me:hunter2@git.example/acme/access.git")
	expect(t, f.run(t), "notChecked repository", "no token was sent")
	if f.Requests > 0 {
		t.Errorf("%d requests", f.Requests)
	}
	historytest.Git(t, f.dir, "remote", "set-url", "origin", "https://me:hunter2@127.0.0.1/acme/access.git")
	expect(t, f.run(t), "")
}

func TestTheOfferedFixesPassTheirChecks(t *testing.T) {
	t.Parallel()
	dir := usersDir(t)
	for key, ref := range map[string]string{
		githubtest.MainRules:    "refs/heads/main",
		githubtest.JournalRules: "refs/heads/scim-sync/journal",
	} {
		f := setUp(t, dir)
		f.Settings[key] = "[]"
		offered := []byte(strings.Split(notOK(f.run(t))[0].Hint, "'")[1])
		var ruleset gh.RepositoryRuleset
		if err := json.Unmarshal(offered, &ruleset); err != nil || ruleset.Conditions.RefName.Include[0] != ref {
			t.Fatalf("%s: %v", offered, err)
		}
		rules, _ := json.Marshal(ruleset.Rules)
		f.Edit(key, "[]", strings.ReplaceAll(string(rules), `{"type"`, `{"ruleset_id":1,"type"`))
		expect(t, f.run(t), "")
	}

	f := setUp(t, dir)
	f.Settings[githubtest.CodeOwners] = "# nobody\n"
	_, offered, _ := strings.Cut(notOK(f.run(t))[0].Hint, "\n")
	f.Edit(githubtest.CodeOwners, "# nobody", offered)
	expect(t, f.run(t), "")
}

func TestNamesFromTheWorkflowsAreEscaped(t *testing.T) {
	t.Parallel()
	f := setUp(t, usersDir(t))
	f.workflows.Environments = []string{"it's a/b?"}
	expect(t, f.run(t), "failed environment.it's a/b?", "/environments/it%27s%20a%2Fb%3F", `--env 'it'\''s a/b?'`)
}
