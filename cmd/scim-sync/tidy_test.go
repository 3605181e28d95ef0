package main

import (
	"io/fs"
	"os"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/edit/tidy"
	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

var builder = []string{"edit_campaigns", "edit_canvases", "edit_tags", "launch_campaigns", "view_campaigns", "view_canvases", "view_segments", "view_tags"}

func profileOf(permissions ...string) string {
	return "permissions: {appGroup: [{appGroupName: Production, appGroupPermissions: [" + strings.Join(permissions, ", ") + "]}]}\n"
}

func member(name, profiles string) string {
	details, _, _ := strings.Cut(person(name), "permissions:")
	return details + "profiles:" + profiles + "\n"
}

// allFiles returns the whole directory as one text.
func (w *world) allFiles() string {
	var all strings.Builder
	must(w.t, fs.WalkDir(os.DirFS(w.path("")), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			all.WriteString("== " + name + "\n" + w.read(name))
		}
		return err
	}))
	return all.String()
}

func TestAnExceptionTrimsOneProfileAndDeniesNothing(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.write("profiles/p.yaml", profileOf("view_pii", "launch_campaigns", "view_tags"))
	w.write("profiles/q.yaml", profileOf("view_tags"))
	w.write("a.yaml", member("a", " [p, q]"))
	w.write("b.yaml", member("b", " [p]"))
	w.commit()
	w.converge()
	const without = "\n  - q\n  - name: p\n    without:\n      - {appGroupName: Production, appGroupPermissions: [view_pii, view_tags, edit_tags]}\n"
	w.write("a.yaml", member("a", without))
	w.write("scim-sync.yaml", "rules: [{name: r, except: [b@*], forbid: [view_pii]}]\n")
	w.converge("--since", "HEAD").costs(1, 1).has("- view_pii", "left out of profile p", `a.yaml:8:79: profile "p" does not give edit_tags`).lacks("- view_tags")
	w.run(0, "access", "a@example.com").has("profile p without view_pii, view_tags and edit_tags in workspace Production")
	w.run(0, "access", "--permission", "view_pii", "--format", "json").reviews("b")
	w.run(0, "rename", "workspace", "Production", "Live")
	w.file("a.yaml").has("appGroupName: Live")
}

func TestMigrateKeepsWhatAnExceptionLeavesOut(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.write("profiles/p.yaml", profileOf("basic_access", "send_campaigns_canvases"))
	w.write("a.yaml", member("a", " [{name: p, without: [{appGroupName: Production, appGroupPermissions: [send_campaigns_canvases]}]}]"))
	w.converge()
	w.run(0, "migrate", "--write")
	w.file("a.yaml").has("launch_campaigns", "launch_canvases").lacks("send_", "view_campaigns")
	w.plans("")
}

func TestTidy(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	for _, name := range numbered(4) {
		w.write(name+".yaml", person(name, builder...))
	}
	w.write("less.yaml", "# why less\n"+person("less", builder[1:]...)+"    - {appGroupName: Staging, appGroupPermissions: [view_pii], expires: 2027-06-01} # audit\n")
	w.write("more.yaml", person("more", append([]string{"view_pii"}, builder...)...))
	w.converge()
	before := w.allFiles()
	r := w.run(0, "tidy").has("+ pm-production", "written in the files: 49 before, 18 after", "--write would change 7 files").costs(0, 0)
	if w.allFiles() != before || strings.Index(r.stdout, "less@") > strings.Index(r.stdout, "more@") {
		r.fail("it wrote, or the furthest is not first")
	}
	w.write("../staff.csv", "Email;Title\nu00000@example.com;CRM Manager\nu00001@example.com;CRM Manager\nu00002@example.com;CRM Manager\n")
	w.run(0, "tidy", "--write", "--staff", w.path("../staff.csv")).has("Wrote 7 files")
	if got := w.read("u00000.yaml"); got != member("u00000", " [crm-manager]") {
		t.Errorf("the file is:\n%s", got)
	}
	w.file("less.yaml").has("# why less", "expires: 2027-06-01} # audit", "    without:\n      - {appGroupName: Production, appGroupPermissions: [edit_campaigns]}")
	w.file("profiles/crm-manager.yaml").lacks("view_pii")
	w.plans("")
	w.run(0, "tidy", "--write").has("Nothing to change")

	// Strays are folded back in.
	w.write("stray.yaml", person("stray", builder...))
	w.write("u00001.yaml", person("u00001", "view_tags")+"profiles: [crm-manager]\n")
	if tidying := decode[tidy.Report](w.run(0, "tidy", "--write", "--format", "json")); len(tidying.Profiles) != 1 || tidying.Files != 2 {
		t.Errorf("got %+v", tidying)
	}
	w.converge()
}

func TestKeepingADashboardChangeIsASmallEdit(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.write("profiles/p.yaml", profileOf(builder...))
	w.write("profiles/on-call.yaml", profileOf("view_pii"))
	original := "# about a\n" + member("a", "\n  - p # her job\n  - {name: on-call, expires: 2026-12-21}")
	w.write("a.yaml", original)
	w.converge()
	set := func(permissions ...string) {
		w.edit("a", func(u *perm.User) {
			u.Permissions.Workspaces[0].Permissions = append([]string{"view_pii"}, permissions...)
		})
	}
	set(builder[1:]...)
	w.run(2, "drift").has("if Braze is right:      scim-sync import --force a@example.com", "if the files are right: scim-sync apply --target a@example.com")
	w.run(0, "import", "--force", "a@example.com")
	w.file("a.yaml").has("# about a", "# her job", "{name: on-call, expires: 2026-12-21}", "[edit_campaigns]").lacks("view_pii", "\npermissions")
	w.plans("")

	set(append([]string{"delete_tags"}, builder...)...)
	w.run(0, "import", "--force", "a@example.com")
	w.file("a.yaml").has("- delete_tags").lacks("without", "view_pii")
	w.plans("")

	w.now = w.now.AddDate(0, 0, 5)
	kept := w.read("a.yaml")
	if r := w.run(0, "import", "--force", "a@example.com").has("has expired and is not adopted"); w.read("a.yaml") != kept {
		r.fail("a temporary grant was made to last")
	}
}

func TestANewAccountIsImportedWithTheProfilesThatFit(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	w.write("profiles/p.yaml", profileOf(builder...))
	w.seed("fits", "other")
	w.edit("fits", func(u *perm.User) { u.Permissions.Workspaces[0].Permissions = builder })
	w.run(0, "import", "fits@example.com", "other@example.com")
	if got := w.read("fits@example.com.yaml"); got != member("fits", " [p]") {
		t.Errorf("the file is:\n%s", got)
	}
	w.file("other@example.com.yaml").lacks("profiles")
	w.plans("")
}

func TestImportForceNeverDropsAnExpirySilently(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.write("profiles/call.yaml", "permissions: {roles: [{roleName: Support}]}\n")
	w.write("a.yaml", member("a", " [{name: call, expires: 2027-01-15}]"))
	w.write("b.yaml", strings.Replace(person("b", "view_pii"), "Production\n", "Production\n      expires: 2026-01-01\n", 1))
	w.converge()
	w.server.Edit(func(c *sandbox.Company) { c.Roles[0].Name = "Helpdesk" })
	w.edit("a", func(u *perm.User) { u.Permissions.Roles = []perm.Role{{Name: "Helpdesk"}} })
	w.edit("b", func(u *perm.User) {
		u.Permissions.Workspaces = []perm.Workspace{{Name: "Production", Permissions: []string{"view_tags"}}}
	})
	files := w.allFiles()
	if r := w.run(1, "import", "--force", "a@example.com", "b@example.com").has("role Helpdesk in place of role Support", "scim-sync rename"); w.allFiles() != files {
		r.fail("a file was written")
	}
	w.run(0, "import", "--force", "b@example.com").has("a lasting entry takes the place of workspace Production, which expired after 2026-01-01")
}

func TestTidyPointsOutTwinsAndDropsIdleExceptions(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.write("profiles/p.yaml", profileOf("view_campaigns", "view_tags"))
	w.write("profiles/p-legacy.yaml", profileOf("edit_tags", "view_pii", "view_tags"))
	w.write("a.yaml", member("a", " [{name: p, without: [{appGroupName: Production, appGroupPermissions: [edit_tags]}]}]"))
	w.write("b.yaml", member("b", " [p-legacy]"))
	w.converge()
	w.run(0, "tidy", "--write").has("p-legacy (1 member) to p\n", "loses view_pii in Production and edit_tags in Production\n",
		"gains view_campaigns in Production\n", "scim-sync move --members-of p-legacy --profile p\n",
		"a@example.com: p without edit_tags in workspace Production", "Wrote 1 file.")
	w.file("a.yaml").has("profiles: [p]")
	w.plans("")
}

func TestTheCommandsThatTidyGivesJoinTheTwins(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.write("profiles/p.yaml", "permissions: {appGroup: [{appGroupName: Production, appGroupPermissionSets: [{appGroupPermissionSetName: S}]}]}\n")
	w.write("profiles/p-legacy.yaml", profileOf("basic_access"))
	w.write("a.yaml", member("a", " [p]"))
	w.write("b.yaml", member("b", " [p-legacy]"))
	w.write("c.yaml", person("c", "view_pii")+"profiles: [p-legacy]\n")
	proposal := w.run(0, "tidy").has("1 member would have a permission set and single permissions", "move c@example.com --profile p\n")
	for line := range strings.Lines(proposal.stdout) {
		if words := strings.Fields(line); len(words) > 0 && words[0] == "scim-sync" {
			w.run(0, words[1:]...)
		}
	}
	if files := w.allFiles(); strings.Contains(files, "p-legacy") || strings.Count(files, "profiles: [p]") != 3 {
		t.Errorf("the files are:\n%s", files)
	}
}
