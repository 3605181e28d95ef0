package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// company is a world whose users are declared, committed and in Braze.
func company(t tester, names ...string) *world {
	w := newWorld(t)
	w.declare(names...)
	w.seed(names...)
	w.commit()
	return w
}

func TestRemovingAFileRemovesTheAccount(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "b")
	w.seed("stranger")
	w.remove("b.yaml")
	w.plans("delete b").has("file removed since the last commit")
	removal := w.commit()
	w.commit()
	w.run(0, "plan").has("- b@example.com  (file removed in " + removal[:7] + "; never signed in)")
	w.plans("", "--no-history")
	w.converge().costs(2, 1)
	w.wantAccounts("a stranger")

	w.seed("b")
	w.run(2, "drift").has("Accounts that should not exist", "b@example.com")
}

func TestMovingDeletesNobodyAndReadsNobody(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "b", "c")
	start := w.commit()
	w.remove("a.yaml")
	w.remove("b.yaml")
	w.write("team/both.yml", "# moved\r\n"+person("b", "view_campaigns")+"---\n"+person("a", "'view_campaigns'"))
	w.plans("", "--since", start).costs(0, 0)
	w.commit()
	w.plans("", "--since", start).costs(0, 0)
	w.write("c.yaml", strings.Replace(person("c", "view_campaigns"), "c@example", "C@Example", 1))
	w.commit()
	w.plans("")
}

func TestDecomposedAccentsChangeNothing(t *testing.T) {
	t.Parallel()
	w := company(t, "zo\u00eb")
	w.write("zo\u00eb.yaml", person("zoe\u0308", "view_campaigns"))
	w.commit()
	w.plans("")
}

func TestDecomposedAccentsStillMatchNames(t *testing.T) {
	t.Parallel()
	w := company(t, "zo\u00eb")
	w.server.Edit(func(c *sandbox.Company) {
		c.Workspaces[0].Name, c.Users[0].Permissions.Workspaces[0].Name = "Caf\u00e9", "Caf\u00e9"
	})
	w.write("profiles/cafe\u0301.yaml", "permissions: {}\n")
	moved := strings.NewReplacer("zoe\u0308@", "new@", "Production", "Cafe\u0301\n      appGroupId: "+sample.Workspaces[0].ID).Replace(person("zoe\u0308"))
	w.write("zo\u00eb.yaml", moved+"profiles: [caf\u00e9]\n")
	w.run(0, "plan").has("looks like a changed address", "skipped if the create fails").lacks("in Braze, not")
}

func TestAnAddressThatLivedOnlyOnASideBranchIsNoLeaver(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "b")
	w.seed("typo")
	w.git("checkout", "-b", "side")
	w.declare("typo")
	onSide := w.commit()
	w.remove("typo.yaml")
	w.remove("b.yaml")
	w.commit()
	w.git("checkout", "main")
	w.git("merge", "--no-ff", "-m", "merge", "side")
	w.plans("delete b").has("file removed in " + w.git("rev-parse", "HEAD")[:7])
	w.plans("delete b, delete typo", "--since", onSide) // declared at the ref, so taken for applied
}

func TestSinceARefThatIsAheadDeletesNoneOfItsUsers(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	w.git("branch", "old")
	w.declare("newer")
	w.seed("newer")
	w.commit()
	w.git("checkout", "old")
	w.plans("", "--since", "main").costs(0, 0)
	w.write("a.yaml", person("a"))
	w.commit()
	w.run(1, "plan", "--since", "main").has("1 to update, 0 to delete", "delete of newer@example.com is held").costs(2, 0)
}

func TestBrokenFilesBlockOnlyToday(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "b", "c")
	w.write("b.yaml", "userName: [")
	w.write("huge.yaml", strings.Repeat("#", 2<<20))
	w.write("scim-sync.yaml", "ignore: [")
	broken := w.commit()
	w.run(1, "apply", "--auto-approve").has("b.yaml:1").costs(0, 0)
	for _, name := range []string{"b.yaml", "huge.yaml", "scim-sync.yaml"} {
		w.remove(name)
	}
	removal := w.commit()
	w.plans("delete b").has("file removed in " + removal[:7])
	w.plans("delete b", "--since", broken)
}

func TestShallowClonesAndMissingRepositories(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	w.commit()
	origin := w.root
	w.root = tempDir(t)
	w.git("clone", "--depth=1", "file://"+origin, ".")
	w.run(1, "plan").has("fetch-depth: 0", "--no-history").costs(0, 0)
	w.plans("", "--no-history")
	w.run(0, "plan", "--sandbox", filepath.Join(tempDir(t), "s.yaml")).has("warning: this clone is shallow")

	must(t, os.RemoveAll(filepath.Join(w.root, ".git")))
	if r := w.run(0, "plan"); strings.Count(r.stderr, "state: absent") != 1 {
		r.fail("want one note")
	}
	w.run(1, "plan", "--since", "HEAD").has("--since needs git")
	w.git("init")
	w.plans("").lacks("warning")
}

func TestAnyOtherFailureOfGitIsAnError(t *testing.T) {
	t.Parallel()
	object := func(w *world, name string) string {
		id := w.git("rev-parse", name)
		return filepath.Join(w.root, ".git", "objects", id[:2], id[2:])
	}
	for name, damage := range map[string]func(*world) error{
		"a missing blob":   func(w *world) error { return os.Remove(object(w, "HEAD~1:users/b.yaml")) },
		"a missing tree":   func(w *world) error { return os.Remove(object(w, "HEAD~1:users")) },
		"a missing commit": func(w *world) error { return os.Remove(object(w, "HEAD~1")) },
		"a damaged branch": func(w *world) error {
			return os.WriteFile(filepath.Join(w.root, ".git/refs/heads/main"), []byte("junk"), 0o600)
		},
		"a missing HEAD": func(w *world) error { return os.Remove(filepath.Join(w.root, ".git", "HEAD")) },
	} {
		t.Run(name, func(t *testing.T) {
			w := company(t, "a", "b")
			w.remove("b.yaml")
			w.commit()
			must(t, damage(w))
			w.run(1, "plan").has("failed, so removed files cannot be seen").costs(0, 0)
		})
	}
}

func TestFilesMissingForOtherReasonsAreNotLeavers(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "b")
	w.git("sparse-checkout", "set", "--no-cone", "/users/a.yaml")
	w.run(1, "plan").has("b.yaml: a sparse checkout").costs(0, 0)
	w.git("sparse-checkout", "disable")

	// A pull request could add the files of a bare repository, whose config git would obey.
	gitIn(t, w.path(""), "init", "--bare", ".")
	w.run(1, "plan").has("HEAD: this file could make git take its directory for a repository").costs(0, 0)
}

func TestWorktreesDeepDirectoriesAndSHA256(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.git("init", "-b", "main", "--object-format=sha256")
	w.git("config", "diff.renames", "copies")
	w.dir = "it/braze [prod]/users"
	w.declare("a", "zoë")
	w.write("../users-old/other.yaml", person("other"))
	w.seed("a", "zoë", "other")
	w.commit()
	tree := filepath.Join(tempDir(t), "tree")
	w.git("worktree", "add", tree)
	w.root = tree
	w.remove("zoë.yaml")
	w.remove("../users-old/other.yaml")
	w.commit()
	w.plans("delete zoë")
	w.plans("delete zoë", "--since", "HEAD~1").costs(1, 0)
}

func TestTheNumberOfGitProcessesIsFixed(t *testing.T) {
	w := company(t, "a")
	for _, name := range numbered(12) {
		w.declare(name)
		w.commit()
		w.remove(name + ".yaml")
	}
	git, err := exec.LookPath("git")
	must(t, err)
	bin := tempDir(t)
	must(t, os.WriteFile(filepath.Join(bin, "git"), []byte("#!/bin/sh\necho \"$1\" >>"+bin+"/log\nexec "+git+" \"$@\"\n"), 0o755))
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	w.plans("").costs(13, 0)
	if log, _ := os.ReadFile(filepath.Join(bin, "log")); string(log) != "rev-parse\nls-tree\nls-files\nrev-list\ndiff-tree\ncat-file\n" {
		t.Errorf("git ran as:\n%s", log)
	}
}

func TestSince(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "b", "c", "d")
	w.git("tag", "start")
	w.grant("d", "view_pii") // drift, which --since must not spend a request on

	w.write("a.yaml", person("a", "view_pii"))
	w.plans("update a", "--since", "start").costs(1, 0)
	w.run(0, "plan", "--since", "start").has("narrowed to users changed since start")

	// Applied, then reverted: the two ends are equal, but Braze is not.
	w.declare("brief")
	w.commit()
	w.run(0, "apply", "--auto-approve", "--since", "start").costs(2, 2)
	w.plans("", "--since", "start")
	w.git("revert", "--no-edit", "HEAD")
	w.plans("update a, delete brief", "--since", "start").costs(2, 0)

	w.write("c.yaml", "userName: c@example.com\ndepartment: nonsense\n")
	w.run(1, "plan", "--since", "HEAD", "--target", "a@*").has("c.yaml:2:13")
	w.declare("c")
	w.run(1, "plan", "--since", "nowhere").has(`"nowhere" is not a commit`)
	w.run(1, "plan", "--since=--all").has("is not a commit")
}

func TestIgnoreHandsAnAccountOverAndBack(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "b", "c")
	w.grant("c", "view_pii")
	w.remove("b.yaml")
	w.write("scim-sync.yaml", "ignore: [B@example.com, 'c@*']\n")
	w.commit()
	w.converge().costs(1, 0).lacks("b@example", "c@example")
	w.wantAccounts("a b c")

	w.write("scim-sync.yaml", "ignore: [B@example.com, 'c@*']\nmaxDeletes: 9\n")
	w.plans("", "--since", w.commit()+"~1").costs(0, 0)
	w.remove("scim-sync.yaml")
	w.plans("delete b, update c", "--since", w.commit()+"~1").costs(2, 0)
}

func TestTarget(t *testing.T) {
	t.Parallel()
	w := company(t, "ann", "abe", "bob", "bea")
	w.remove("abe.yaml")
	w.remove("bob.yaml")
	w.plans("delete abe", "--target", "A*").costs(2, 0)
	w.run(0, "drift", "--target", "ann@example.com", "--target", "bea@*").has("narrowed to users matching").costs(2, 0)
	w.run(1, "drift", "--target", "anne@*").has("matches no declared user")
}

func TestDeleteCap(t *testing.T) {
	t.Parallel()
	w := company(t, append(numbered(6), "a")...)
	for _, name := range numbered(6) {
		w.remove(name + ".yaml")
	}
	w.declare("new")
	saved := filepath.Join(w.root, "plan.json")
	w.run(1, "plan", "--out", saved).has("6 to delete", "guard maxDeletes", "--max-deletes 6")
	if _, err := os.Stat(saved); err == nil {
		t.Error("a blocked plan was saved")
	}
	w.run(1, "apply", "--auto-approve").costs(8, 0)
	w.run(2, "drift")
	w.converge("--max-deletes", "6")

	w.write("scim-sync.yaml", "maxDeletes: 0\n")
	w.declare(numbered(9)...)
	w.converge().has("9 created")
}

func TestProtectHoldsByEveryPath(t *testing.T) {
	t.Parallel()
	const root = "userName: root@example.com\nname: {givenName: root, familyName: Test}\ndepartment: pm\nprofiles: [admins]\n"
	for name, c := range map[string]struct {
		change func(*world)
		cause  string
	}{
		"a removed file": {func(w *world) { w.remove("root.yaml") }, "protected and would be deleted"},
		"state: absent":  {func(w *world) { w.write("root.yaml", root+"state: absent\n") }, "protected and would be deleted"},
		"an edited file": {func(w *world) { w.declare("root") }, "protected and would lose company admin"},
		"a profile edit": {func(w *world) { w.write("profiles/admins.yaml", "permissions: {}\n") }, "protected and would lose company admin"},
		"an expiry":      {func(w *world) { w.write("root.yaml", root+"expires: 2099-01-01\n") }, "root.yaml:5:10: root@example.com is protected and cannot expire"},
		"a profile's end": {func(w *world) {
			w.write("root.yaml", strings.Replace(root, "admins", "{name: admins, expires: 2099-01-01}", 1))
		}, "cannot expire"},
	} {
		t.Run(name, func(t *testing.T) {
			w := company(t, "a")
			w.write("root.yaml", root)
			w.write("profiles/admins.yaml", "permissions: {companyPermissions: [admin]}\n")
			w.write("scim-sync.yaml", "protect: ['ROOT@*']\n")
			w.commit()
			w.converge()
			c.change(w)
			w.write("a.yaml", person("a"))
			if r := w.run(1, "apply", "--auto-approve", "--since", "HEAD").has(c.cause); r.count("GET") != len(r.requests) {
				r.fail("something was written")
			}
		})
	}
}

func TestADirectoryWithNoUsersIsRefused(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	w.remove("a.yaml")
	w.run(1, "apply", "--auto-approve").has("1 to delete", "guard noUsers").costs(1, 0)
	w.run(2, "drift").has("declares no users")
}

func TestTakingTheLastAdminWarns(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	w.edit("a", func(u *perm.User) { u.Permissions.Company = []string{"admin"} })
	w.run(0, "plan").has("takes company admin from a@example.com, and the files declare no admin")
	w.write("b.yaml", person("b")+"  companyPermissions: [admin]\n")
	w.run(0, "plan").lacks("declare no admin")
}

func TestAPartialCloneFetchesItsOldFilesAtOnce(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	for _, name := range numbered(6) {
		w.declare(name)
		w.commit()
		w.remove(name + ".yaml")
	}
	w.commit()
	w.git("config", "uploadpack.allowFilter", "true")
	origin := "file://" + filepath.ToSlash(w.root)
	for filter, want := range map[string]int{"blob:none": 1, "tree:0": 2} {
		for _, command := range []string{"plan", "log"} {
			w.root = tempDir(t)
			w.git("clone", "-q", "--filter="+filter, origin, ".")
			packs := func() int {
				found, err := filepath.Glob(filepath.Join(w.root, ".git/objects/pack/*.promisor"))
				must(t, err)
				return len(found)
			}
			before := packs()
			if r := w.run(0, command); packs()-before != want || command == "plan" && len(r.requests) != 7 {
				r.fail("%s in a clone with %s made %d fetches and %d requests", command, filter, packs()-before, len(r.requests))
			}
		}
	}
}

func TestAFailureOfGitCostsNoRequest(t *testing.T) {
	t.Parallel()
	w := company(t, append(numbered(100), "leaver")...)
	w.remove("leaver.yaml")
	w.commit()
	w.plans("delete leaver").costs(101, 0)

	w.write("u00001.yaml", "userName: [")
	w.run(1, "plan").costs(0, 0)
	w.declare("u00001")

	id := w.git("rev-parse", "HEAD~1:users/leaver.yaml")
	object := filepath.Join(w.root, ".git", "objects", id[:2], id[2:])
	must(t, os.Rename(object, object+".away"))
	w.write("u00001.yaml", person("u00001", "view_pii"))
	w.run(1, "apply", "--auto-approve").has("failed, so removed files cannot be seen").costs(0, 0)
	must(t, os.Rename(object+".away", object))
	w.converge().has("1 updated, 1 deleted")
}
