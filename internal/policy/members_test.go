package policy

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/access/accesstest"
)

// randomMembers makes profiles and members whose lists meet in the same few workspaces.
func randomMembers(r *rand.Rand) map[string]string {
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	expiry := func() string {
		return pick("", "", "", ", expires: 2026-12-31", ", expires: 2027-01-10", ", expires: 2028-01-01")
	}
	permissions := func() string {
		// An ID and a name may be one workspace. Only C has a set, so that no list conflicts with one.
		entries := []string{"{at: C" + pick("", ", sets: [{set: S}]") + pick("", ", team: [{teamName: T}]") + expiry() + "}"}
		for _, workspace := range []string{pick("at: A", "wsId: a", "at: A, wsId: a"), pick("at: B", "wsId: z")} {
			list := pick("", "view_tags", "edit_segments", "manage_apps", "view_reports, view_pii", "view_tags, admin", "send_campaigns_canvases")
			team := pick("", ", team: [{teamName: T, teamPermissions: [view_reports, edit_campaigns]}]", ", team: [{teamId: t}]")
			entries = append(entries, "{"+workspace+", has: ["+list+"]"+team+expiry()+"}")
		}
		r.Shuffle(len(entries), func(i, j int) { entries[i], entries[j] = entries[j], entries[i] })
		return "permissions: {" + pick("", "", "", "company: [admin], ", "company: [manage_company_settings], ") +
			pick("", "roles: [{roleName: R"+expiry()+"}, {roleName: X}], ") + "ws: [" + strings.Join(entries[r.IntN(3):], ", ") + "]}"
	}
	files := map[string]string{"profiles/p.yaml": permissions(), "profiles/q.yaml": permissions(), "scim-sync.yaml": "rules:\n"}
	for i := range 3 {
		files["scim-sync.yaml"] += fmt.Sprintf("- {name: r%d, %s%s}\n", i, pick("", "workspaces: [A], ", "workspaces: [B, C], "),
			pick("forbid: [archive_segments]", "forbid: [send_campaigns_canvases]", "forbidTogether: [view_pii, edit_campaigns]",
				"limit: {permission: view_tags, users: 1}", "limit: {permission: admin, users: 0}", "expireWithinDays: 30"))
	}
	for i := range 20 {
		without := pick("", "", "", ", without: [{at: A, has: [view_pii, manage_apps]}]", ", without: [{at: C, sets: [{set: S}]}]", ", without: [{roleName: R}]")
		profiles := pick("", "{name: p"+without+expiry()+"}", "q, {name: p"+without+"}", "p, {name: q"+expiry()+"}")
		files[fmt.Sprint(i, ".yaml")] = fmt.Sprintf("{userName: u%d@example.com, profiles: [%s]%s%s}", i, profiles, expiry(), pick("", "", ", "+permissions()))
	}
	return files
}

// A rule that looks at more than access.Sieve keeps must be added to randomMembers, and to namedBy.
func TestRulesJudgeAMemberAsIfAllTheirAccessWereExpanded(t *testing.T) {
	broken := 0
	for seed := range uint64(150) {
		config, company := accesstest.Load(t, randomMembers(rand.New(rand.NewPCG(seed, 0)))), accesstest.Seen(t)
		whole := NewChecker(config.Settings, company, today)
		for _, user := range config.Users {
			whole.add(Subject{Pos: user.Pos, UserName: user.UserName, Access: access.Of(user.GrantsOn(today), company)})
		}
		violations, warnings := CheckDeclared(config, company, nil, today)
		if diff := cmp.Diff(whole.Violations(), violations) + cmp.Diff(whole.unchecked.warnings(config.Settings.Rules), warnings); diff != "" {
			t.Fatalf("seed %d:\n%s", seed, diff)
		}
		broken += len(violations)
	}
	if broken < 1000 {
		t.Errorf("only %d violations were compared", broken)
	}
}
