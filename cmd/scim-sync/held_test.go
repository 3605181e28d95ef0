package main

import (
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

func admin(name string) string {
	return person(name, "view_campaigns") + "  companyPermissions: [admin]\n"
}

func absent(name string) string { return "userName: " + name + "@example.com\nstate: absent\n" }

func (w *world) move(from, to string) {
	w.write(to, w.read(from))
	w.remove(from)
}

func (w *world) takenElsewhere(names ...string) {
	w.server.Edit(func(c *sandbox.Company) {
		c.OtherCompanies = nil
		for _, name := range names {
			c.OtherCompanies = append(c.OtherCompanies, name+"@example.com")
		}
	})
}

func TestAHeldChangeIsShownEverywhereAndBlocksNobody(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "jo", "left")
	w.move("jo.yaml", "jo.json")
	w.remove("left.yaml")
	w.declare("new")
	w.commit()
	for _, format := range reportFormats {
		for _, command := range []string{"plan", "drift"} {
			r := w.run(1, command, "--format", format)
			result{t: t, stdout: strings.Join(strings.Fields(r.stdout), " ")}.has("jo@example.com", "jo.json seems to declare them", "give the file a .yaml ending")
		}
	}
	saved := w.save(1)
	w.run(0, "show", saved).has("! jo@example.com  (delete held", "1 to create, 0 to update, 1 to delete. 1 unchanged. 1 held.")
	r := w.run(1, "apply", saved, "--format", "json")
	if applied := decode[reconcile.Applied](r); applied.Summary != (reconcile.Tally{Created: 1, Deleted: 1, Skipped: 1, Held: 1}) || !applied.Results[2].Held {
		r.fail("the record is wrong")
	}
	w.wantAccounts("a jo new")
	w.run(1, "plan").lacks("No changes")
	w.run(1, "drift").lacks("No drift")
	w.remove("jo.json")
	w.converge()
	w.wantAccounts("a new")
}

func TestAFileThatIsNotReadIsNoLeaver(t *testing.T) {
	t.Parallel()
	for name, content := range map[string]string{
		"team/jo.yaml.txt": person("jo"), "team/.jo.yaml": person("jo"), ".team/jo.yaml": person("jo"), "team/jo.md": person("jo"),
		"other.json": `{"userName":"JO@example.com"}`, "team/jo.docx": "PK\x03\x04\xff", "team.zip": "PK\x03\x04\xff", "jo": "\xff\xfe" + strings.Join(strings.Split(person("jo"), ""), "\x00") + "\x00",
	} {
		w := company(t, "a", "jo")
		w.move("jo.yaml", "team/jo.yaml")
		w.commit()
		must(t, os.RemoveAll(w.path("team")))
		w.write(name, content)
		w.run(1, "apply", "--auto-approve", "--since", "HEAD").has(name+" seems to declare them").costs(1, 0)
	}
	w := company(t, "a", "jo")
	w.remove("jo.yaml")
	w.write("README.md", "jo@example.com left in May.\n")
	w.converge().has("1 deleted")
}

func TestSubmodules(t *testing.T) {
	t.Parallel()
	agency := newWorld(t)
	agency.dir = "."
	agency.declare(numbered(12)...)
	agency.commit()
	w := company(t, append(numbered(12), "a")...)
	for _, name := range numbered(12) {
		w.remove(name + ".yaml")
	}
	w.git("-c", "protocol.file.allow=always", "submodule", "add", agency.root, "users/agency")
	w.commit()
	w.plans("", "--since", "HEAD~1").costs(0, 0)

	// Its history is read too.
	w.remove("agency/u00000.yaml")
	gitIn(t, w.path("agency"), "commit", "-am", "leaver")
	w.commit()
	w.plans("delete u00000", "--since", "HEAD~1")
	w.converge()

	w.git("submodule", "deinit", "--force", "users/agency")
	w.declare("new")
	r := w.run(1, "apply", "--auto-approve").has("users/agency: this submodule is not checked out", "1 created, 0 updated, 0 deleted. 11 held.", "and 1 more")
	if strings.Count(r.stderr, "may declare them") != 1 {
		r.fail("one cause is not one finding")
	}
	w.run(1, "plan", "--since", w.commit()).has("cannot be seen").lacks("No changes")
	w.run(1, "drift", "--no-history").lacks("No drift")
	w.run(0, "access").has("this submodule is not checked out")
	w.git("rm", "-f", ".gitmodules")
	w.run(1, "plan").has("this submodule is not checked out")
}

func TestAMovedDirectoryKeepsItsHistory(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "b", "dropped")
	w.git("tag", "applied")
	w.git("mv", "users", "braze")
	w.dir = "braze"
	w.git("rm", "-f", "braze/dropped.yaml")
	for range 2 {
		w.run(1, "apply", "--auto-approve", "--since", "applied").has("delete of dropped@example.com is held", "were not among the users").costs(1, 0)
		w.run(1, "plan").has("1 held")
		w.commit()
	}
	w.write("dropped.yaml", absent("dropped"))
	w.converge()
	w.wantAccounts("a b")
}

func TestPatternsAreReadAsTheyWereMeant(t *testing.T) {
	t.Parallel()
	for _, pattern := range []string{"“jo*@example.com”", "‘jo@example.com’", "„*o@example.com“", "«jo*»", "jo*@example.com\u200b", "jo＊@example.com", `"'jo*'"`, "jo*@example.com."} {
		w := company(t, "a", "jo")
		w.write("scim-sync.yaml", "ignore: ["+pattern+"]\n")
		w.remove("jo.yaml")
		w.converge().has("scim-sync.yaml:1:10:", "is read as")
		w.wantAccounts("a jo")
	}
}

func TestADeleteWaitsForWhateverCreateReplacesIt(t *testing.T) {
	t.Parallel()
	renamed := strings.NewReplacer("smith@", "jones@", "Test", "Jones").Replace(person("smith", "view_campaigns"))
	for name, edit := range map[string]func(*world){
		"in its file":       func(w *world) { w.write("smith.yaml", person("jones")) },
		"among others":      func(w *world) { w.write("smith.yaml", person("jones")+"---\n"+w.read("a.yaml")); w.remove("a.yaml") },
		"in a renamed file": func(w *world) { w.remove("smith.yaml"); w.write("jones.yaml", renamed) },
		"beside an absent":  func(w *world) { w.write("smith.yaml", absent("smith")+"---\n"+renamed) },
	} {
		t.Run(name, func(t *testing.T) {
			w := company(t, "a", "smith", "other")
			edit(w)
			w.remove("other.yaml")
			w.commit()
			w.takenElsewhere("jones")
			w.run(1, "apply", "--auto-approve", "--since", "HEAD~1").has("only after creating jones@example.com", "smith@example.com: delete held", "1 failed. 1 held.")
			w.wantAccounts("a smith")
			w.takenElsewhere()
			w.converge()
			w.wantAccounts("a jones")
		})
	}
}

func TestTheLastAdminWaitsForTheSuccessor(t *testing.T) {
	t.Parallel()
	for name, edit := range map[string]func(*world){
		"removed": func(w *world) { w.remove("old.yaml") }, "demoted": func(w *world) { w.declare("old") },
	} {
		t.Run(name, func(t *testing.T) {
			w := company(t, "a")
			w.write("old.yaml", admin("old"))
			w.commit()
			w.converge()
			edit(w)
			w.write("new.yaml", admin("new"))
			w.run(1, "apply", "--auto-approve", "--target", "old@*").has("has not shown that new@example.com").costs(2, 0)
			w.takenElsewhere("new")
			w.run(1, "apply", "--auto-approve").has("only after new@example.com is a company admin", "did not become one").costs(4, 1)
			w.takenElsewhere()
			if r := w.converge(); r.requests[3].Method != http.MethodPost {
				r.fail("the successor did not come first")
			}
		})
	}

	w := newWorld(t)
	w.write("one.yaml", admin("one"))
	w.write("two.yaml", admin("two"))
	w.commit()
	w.converge()
	w.declare("two")
	w.converge("--since", "HEAD").costs(2, 1).lacks("only after")
}

func TestUnreadLeaversCountTowardsTheCap(t *testing.T) {
	t.Parallel()
	w := company(t, append(numbered(8), "a")...)
	var faults []sandbox.Fault
	for i, name := range numbered(8) {
		w.remove(name + ".yaml")
		if i%3 == 1 {
			faults = append(faults, sandbox.Fault{Kind: sandbox.StatusFault, UserName: name + "@example.com"})
		}
	}
	w.server.SetFaults(faults...)
	if r := w.run(1, "apply", "--auto-approve").has("deletes 5 accounts and could not read 3 more leavers", "--max-deletes 8"); r.count("DELETE") > 0 {
		r.fail("someone was deleted")
	}
	w.server.SetFaults()
	w.converge("--max-deletes", "8")
}

func TestASavedPlanYieldsToItsDirectory(t *testing.T) {
	t.Parallel()
	for why, edit := range map[string]func(*world){
		"a file declares them again":    func(w *world) { w.declare("bo") },
		"the settings protect them now": func(w *world) { w.write("scim-sync.yaml", "protect: [bo@*]") },
		"the settings ignore them now":  func(w *world) { w.write("scim-sync.yaml", "ignore: [bo@*]") },
		"seems to declare them":         func(w *world) { w.write("bo.txt", person("bo")) },
		"the files have errors now":     func(w *world) { w.write("bo.yaml", "[") },
	} {
		w := company(t, "a", "bo")
		w.remove("bo.yaml")
		w.declare("new")
		saved := w.save(0)
		edit(w)
		w.run(1, "apply", saved).has("delete of bo@example.com is held", why, "1 created")
		// With no --dir, the plan's own path finds it.
		if out, err := w.process("apply", saved).CombinedOutput(); err == nil || !strings.Contains(string(out), why) {
			t.Errorf("%v\n%s", err, out)
		}
		w.wantAccounts("a bo new")
	}

	w := company(t, "a", "bo")
	w.remove("bo.yaml")
	withHistory := w.save(0)
	must(t, os.RemoveAll(w.path("../.git")))
	w.write("bo.json", person("bo"))
	w.run(1, "apply", withHistory).has("seems to declare them").costs(0, 0)

	w = company(t, "a")
	w.declare("brief")
	w.commit()
	saved := w.save(0)
	w.converge(saved)
	w.remove("brief.yaml")
	w.converge()
	w.run(1, "apply", saved).has("they have left since").costs(0, 0)
}

func TestThePlanOfAMergeNamesWhomARebaseWouldDelete(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	w.seed("ceo")
	w.git("checkout", "-b", "side")
	w.declare("ceo", "nobody")
	w.commit()
	w.remove("ceo.yaml")
	w.remove("nobody.yaml")
	w.declare("cfo")
	w.commit()
	w.git("checkout", "main")
	w.git("merge", "--no-ff", "--no-commit", "side")
	for _, format := range reportFormats {
		w.run(0, "plan", "--since", "HEAD", "--format", format).has("ceo@example.com has an account", "squash").lacks("nobody@").costs(4, 0)
	}
	w.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, Status: 400, UserName: "ceo@example.com"})
	w.run(1, "plan").has("ceo@example.com could not be read")
}

func TestTakingOverAnAccountIsSaidBothWays(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	w.seed("old")
	w.edit("old", func(u *perm.User) { u.CreatedAt = "2021 Sep 3, 12:00 PM" })
	w.declare("old", "new")
	const takesOver = "= old@example.com: takes over an existing account"
	w.run(0, "plan", "--since", "HEAD").has(takesOver)
	w.commit()
	w.run(0, "plan", "--format", "markdown").has("`old@example.com`: takes over an existing account")
	w.converge()
	w.run(0, "plan", "--since", "HEAD~1").has(takesOver, "No changes.")
	w.git("revert", "--no-edit", "HEAD")
	p := decode[plan.Plan](w.plans("delete new, delete old", "--since", "HEAD~1"))
	if strings.Contains(p.Changes[0].Reason, "older") || !strings.HasSuffix(p.Changes[1].Reason, "the account, from 2021-09-03, is older than its file") {
		t.Errorf("the reasons are %q and %q", p.Changes[0].Reason, p.Changes[1].Reason)
	}
}

func TestEveryKnownSpellingIsTried(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "Bo")
	w.behave(sandbox.Behaviour{CaseSensitiveSearch: true})
	w.write("Bo.yaml", person("bo", "view_campaigns"))
	w.commit()
	w.run(0, "plan").has("Braze spells bo@example.com as Bo@example.com")
	w.write("Bo.yaml", absent("bo"))
	w.write("../roster.txt", "bo@example.com\nBo@example.com\n")
	w.run(2, "drift", "--no-history", "--roster", w.path("../roster.txt")).has("should not exist")
	w.run(0, "plan", "--since", "HEAD", "--out", w.path("../plan.json")).has("1 to delete").costs(2, 0)
	w.converge(w.path("../plan.json")).has("bo@example.com: deleted")
	w.wantAccounts("a")

	w.seed("Cy")
	w.run(0, "import", "cy@example.com", "Cy@example.com").has("Imported 1 user")
}

func TestNobodyDeclaredAtTheRefDropsOutUnnoticed(t *testing.T) {
	t.Parallel()
	applied := func() *world {
		w := company(t, "a")
		w.write("root.yaml", admin("root"))
		w.commit()
		w.converge()
		w.git("tag", "applied")
		w.git("reset", "--hard", "HEAD~1")
		return w
	}
	w := applied()
	w.run(1, "apply", "--auto-approve", "--since", "applied").has("it declares root@example.com").costs(0, 0)
	w.commit()
	w.run(1, "apply", "--auto-approve", "--since", "applied").has("delete of root@example.com is held", "force push").costs(1, 0)
	w.write("root.yaml", absent("root"))
	w.converge("--since", "applied")
	w.wantAccounts("a")

	// Here HEAD contains the ref, though not by first parents.
	w = applied()
	w.commit()
	w.git("merge", "-s", "ours", "-m", "merge", "applied")
	w.converge("--since", "applied")
	w.wantAccounts("a")
}

func TestAnOldPipelineBringsNobodyBack(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "left")
	old := w.commit()
	w.remove("left.yaml")
	w.commit()
	w.converge()
	w.git("checkout", old)
	w.run(0, "plan", "--since", "main").has("main is ahead of this commit", "1 to create")
	w.run(1, "plan", "--since", "main", "--out", w.path("../plan.json")).has("neither saved nor applied")
	if _, err := os.Stat(w.path("../plan.json")); err == nil {
		t.Error("the plan was saved")
	}
	w.run(1, "apply", "--auto-approve", "--since", "main").has("neither saved nor applied").costs(2, 0)
	w.write("../plan.json", w.run(0, "plan", "--since", "main", "--format", "json").stdout)
	w.run(1, "apply", w.path("../plan.json")).costs(0, 0)
}

func TestOnlyBrazeConfirmsADeletion(t *testing.T) {
	t.Parallel()
	for _, status := range []int{200, 404} {
		w := threeChanges(t)
		w.server.SetFaults(sandbox.Fault{Kind: sandbox.HTMLFault, Status: status, Method: "DELETE"})
		w.run(1, "apply", "--auto-approve").has("the search still finds the account", "0 deleted")
		w.server.SetFaults(sandbox.Fault{Kind: sandbox.HTMLFault, Status: status, Method: "DELETE", AfterWrite: true})
		w.converge().has("1 deleted").costs(5, 1)
	}
}

func TestALostCreateAndALaggingSearchSayToRunAgain(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.declare("new")
	w.behave(sandbox.Behaviour{SearchLag: 2})
	w.server.SetFaults(sandbox.Fault{Kind: sandbox.ResetFault, Method: "POST", AfterWrite: true, Times: 1})
	w.run(1, "apply", "--auto-approve").has("run again").lacks("another company")
	w.converge()
}

func TestATargetedRunThatOnlyTakesAwayIgnoresBrokenRules(t *testing.T) {
	t.Parallel()
	w := company(t, "breaker", "leaver", "mover")
	w.write("scim-sync.yaml", "rules: [{name: no-pii, forbid: [view_pii]}]\n")
	w.write("breaker.yaml", person("breaker", "view_pii"))
	w.write("mover.yaml", person("mover", "view_tags"))
	w.remove("leaver.yaml")
	w.run(1, "apply", "--auto-approve", "--target", "mover@*", "--target", "leaver@*").costs(2, 0)
	w.run(0, "apply", "--auto-approve", "--target", "leaver@*").has("warning: "+w.path("breaker.yaml"), `rule "no-pii"`, "1 deleted")
	w.plans("", "--target", "leaver@*")
}
