package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// marketing has ana, with a profile and a lasting extra, bo, with the profile's twin, and the protected root.
func marketing(t *testing.T) *world {
	w := newWorld(t)
	w.write("profiles/marketer.yaml", profileOf("view_campaigns", "launch_campaigns"))
	w.write("profiles/twin.yaml", profileOf("view_campaigns", "launch_campaigns", "view_tags"))
	w.write("profiles/analyst.yaml", profileOf("view_reports"))
	w.write("ana.yaml", person("ana", "export_user_data")+"profiles: [marketer]\n")
	w.write("o_brien.yaml", member("bo", "\n  - name: twin\n    expires: 2027-06-30\n    without:\n"+
		"      - {appGroupName: Production, appGroupPermissions: [launch_campaigns, view_tags]}"))
	w.write("root.yaml", person("root")+"  companyPermissions: [admin]\n")
	w.write("scim-sync.yaml", "protect: [root@example.com]\nrules:\n  - {name: no-keys, forbid: [edit_api_keys], except: [root@example.com]}\n")
	w.commit()
	w.converge()
	return w
}

func (w *world) holds(name string, args ...string) result {
	return w.run(0, append([]string{"access", name + "@example.com", "--format", "csv"}, args...)...)
}

func TestATemporaryGrantLeavesLastingAccessAlone(t *testing.T) {
	t.Parallel()
	w := marketing(t)
	grant := []string{"grant", "ANA@example.com", "--workspace", "production", "--permission"}
	w.run(0, append(grant, "view_pii", "--expires", "3d")...).costs(0, 0).
		has("+ workspace Production, until 2026-12-23: view_pii (sensitive)")
	w.run(0, append(grant, "export_user_data", "--expires", "3d")...).has("already holds", "No file needed to change")
	w.converge()
	w.holds("ana", "--as-of", "2026-12-24").has("export_user_data").lacks("view_pii")

	w.run(0, append(grant, "view_pii", "--expires", "2026-12-21")...).has("~ workspace Production, until 2026-12-21")
	w.holds("ana", "--as-of", "2026-12-22").lacks("view_pii")
	w.run(0, append(grant, "view_pii")...).has("with no end date")
	if got := w.read("ana.yaml"); strings.Contains(got, "expires") {
		t.Errorf("a dated entry is left:\n%s", got)
	}
}

func TestGrantingWhatWasRevokedRestoresTheFile(t *testing.T) {
	t.Parallel()
	w := marketing(t)
	what := []string{"ana@example.com", "--permission", "launch_campaigns", "--workspace", "Production"}
	w.run(0, append([]string{"revoke"}, what...)...).has("- workspace Production: launch_campaigns")
	w.holds("ana").lacks("launch_campaigns")
	w.converge()
	w.run(0, append([]string{"grant"}, what...)...)
	if got := w.read("ana.yaml"); strings.Contains(got, "launch_campaigns") {
		t.Errorf("the exception was answered with an extra:\n%s", got)
	}
	w.holds("ana").has("launch_campaigns")
}

func TestRevokeSaysWhatStillGivesIt(t *testing.T) {
	t.Parallel()
	w := marketing(t)
	w.run(0, "grant", "ana@example.com", "--role", "Support").has("no file names a role")
	w.run(0, "revoke", "ana@example.com", "root@example.com", "--permission", "export_user_data").
		has("might still hold export_user_data through role Support", "still holds export_user_data through admin")
}

func TestRetiringAWorkspaceEditsProfilesAndExceptions(t *testing.T) {
	t.Parallel()
	w := marketing(t)
	w.run(0, "revoke", "--all", "--workspace", "Production").has("Changed 6 files")
	if all := w.allFiles(); strings.Contains(all, "Production") {
		t.Errorf("the workspace is left in:\n%s", all)
	}
	w.converge()
}

func TestAMoverKeepsExtrasOnlyOnRequest(t *testing.T) {
	t.Parallel()
	w := marketing(t)
	w.run(0, "move", "ana@example.com", "--department", "finance").has("department finance").lacks("- ")
	w.run(0, "move", "ana@example.com", "--profile", "twin", "--keep-extras").has("keeps the extra export_user_data")
	w.run(0, "move", "ana@example.com", "--profile", "Analyst", "--department", "bi").has("export_user_data (sensitive)")
	w.holds("ana").has("view_reports").lacks("export_user_data", "view_campaigns")
	w.converge()
}

func TestJoiningTwoProfilesKeepsDatesAndLiveExceptions(t *testing.T) {
	t.Parallel()
	w := marketing(t)
	w.run(0, "move", "--members-of", "twin", "--profile", "marketer").has("Removed profile twin")
	if all := w.allFiles(); strings.Contains(all, "view_tags") || strings.Contains(all, "twin") {
		t.Errorf("a dead exception or the profile is left in:\n%s", all)
	}
	w.holds("bo").has("view_campaigns", "2027-06-30").lacks("launch_campaigns")
	w.plans("")
}

func TestARemovalOnABranchSurvivesASquash(t *testing.T) {
	t.Parallel()
	w := marketing(t)
	trunk := strings.TrimSpace(w.git("branch", "--show-current"))
	w.git("switch", "-c", "adopt")
	w.declare("cy")
	w.seed("cy")
	w.commit()
	w.run(0, "remove", "cy@example.com", "bo@example.com").has("state: absent", "o_brien.yaml")
	w.commit()
	w.git("switch", trunk)
	w.git("merge", "--squash", "adopt")
	w.commit()
	w.converge()
	w.wantAccounts("ana root")
}

func TestRemoveGoesByWhatGitHasOfThePersonsOwnFile(t *testing.T) {
	t.Parallel()
	w := marketing(t)
	ana := w.read("ana.yaml")
	w.write("ana.yaml", "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n")
	w.commit()
	w.write("ana.yaml", ana)
	w.run(0, "remove", "bo@example.com").lacks("state: absent")
	w.run(0, "remove", "ana@example.com").has("state: absent")
	w.commit()
	w.converge()
	w.wantAccounts("root")
}

func TestRemoveByTheStaffListTakesOnlyTheSure(t *testing.T) {
	t.Parallel()
	w := marketing(t)
	w.declare("cy", "di")
	w.commit()
	w.converge()
	staff := filepath.Join(w.root, "staff.csv")
	must(t, os.WriteFile(staff, []byte("email,status,end date\nana@example.com,Active,2026-01-31\n"+
		"bo@example.com,Terminated,\nroot@example.com,Terminated,\ndi@example.com,Terminated,2027-01-31\n"), 0o644))
	w.run(0, "remove", "--staff", staff).
		has("- bo@example.com", "? ana@example.com", "? cy@example.com is not on the list", "but is protected")
	w.converge()
	w.wantAccounts("ana cy di root")
}

func TestAMistakenChangeWritesNothing(t *testing.T) {
	t.Parallel()
	w := marketing(t)
	before := w.allFiles()
	for line, cause := range map[string]string{
		"grant ana@example.com anna@example.com --profile analyst":                `"anna@example.com" is not declared`,
		"grant ana@example.com --permission view_pi --workspace Production":       "unknown permission",
		"grant ana@example.com --permission view_pii --workspace Prodution":       `did you mean "Production"`,
		"grant ana@example.com --permission view_pii":                             "give --workspace",
		"grant ana@example.com --permission edit_api_keys --workspace Production": "no-keys",
		"grant ana@example.com --permission admin --expires 3d":                   "put it in a profile",
		"grant ana@example.com --profile analyst --expires 2026-01-01":            "has passed",
		"grant ana@example.com --profile analyst --workspace Production":          "held whole",
		"grant ana@example.com --workspace Production":                            "grants nothing",
		"revoke ana@example.com --workspace Staging":                              "no file names a workspace",
		"revoke --all":                                    "no access was named",
		"revoke --all=false --profile marketer":           "takes one address or more",
		"revoke --all ana@example.com --profile marketer": "goes with no address",
		"revoke --all --permission admin":                 "root@example.com is protected",
		"move root@example.com --profile analyst":         "root@example.com is protected",
		"move ana@example.com --profile analist":          `did you mean "analyst"`,
		"move --members-of twin --profile twin":           "the same profile",
		"remove ana@example.com root@example.com":         "root@example.com is protected",
	} {
		w.run(1, strings.Fields(line)...).has(cause)
		if w.allFiles() != before {
			t.Fatalf("%s changed the files", line)
		}
	}
}
