package main

import (
	"io"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func (w *world) save(code int) string {
	w.t.Helper()
	path := w.path("../plan.json")
	w.run(code, "plan", "--out", path)
	return path
}

func TestASavedPlanIsWhatIsApplied(t *testing.T) {
	t.Parallel()
	w := threeChanges(t)
	saved := w.save(0)
	if asJSON := w.run(0, "plan", "--format", "json").stdout; asJSON != w.read("../plan.json") || asJSON != w.run(0, "show", saved, "--format", "json").stdout {
		t.Error("the saved plan is not the plan JSON")
	}
	if shown := w.run(0, "show", saved).costs(0, 0); !strings.HasPrefix(w.run(0, "plan").stdout, shown.stdout) {
		shown.fail("show differs from plan")
	}
	w.declare("later")
	w.edit("mover", func(u *perm.User) { u.LastSignInAt = "2026 Dec 20, 9:00 AM" })
	w.run(0, "apply", saved).costs(3, 3)
	w.run(0, "apply", saved).has("3 already done").costs(3, 0)
	w.plans("create later")
	w.converge()
}

func TestAStalePlanWritesNothing(t *testing.T) {
	t.Parallel()
	for shown, move := range map[string]func(*world){
		"~ mover@example.com  (changed since the plan)\n    workspace Production\n      + view_tags": func(w *world) { w.grant("mover", "view_tags") },
		"~ leaver@example.com  (changed since the plan)":                                             func(w *world) { w.grant("leaver", "view_tags") },
		"+ joiner@example.com  (created since the plan)":                                             func(w *world) { w.seed("joiner"); w.grant("joiner", "admin") },
		"- mover@example.com  (deleted since the plan)":                                              func(w *world) { w.edit("mover", func(u *perm.User) { u.UserName = "x@example.com" }) },
		"deleted and created again":                                                                  func(w *world) { w.edit("leaver", func(u *perm.User) { u.ID = "new" }) },
	} {
		w := threeChanges(t)
		saved := w.save(0)
		move(w)
		w.run(1, "apply", saved).has("the plan is stale, so nothing was written", shown).costs(3, 0)
	}
}

// slowAnswer lets something happen while apply waits at its prompt.
type slowAnswer struct {
	meanwhile func()
	io.Reader
}

func (a slowAnswer) Read(p []byte) (int, error) {
	a.meanwhile()
	return a.Reader.Read(p)
}

func TestThePrompt(t *testing.T) {
	t.Parallel()
	w := threeChanges(t)
	for _, no := range []string{"no\n", "y\n", "\n", ""} {
		w.answer = strings.NewReader(no)
		w.run(1, "apply").has("deleting 1 account permanently? Type yes:", "nothing was changed").costs(4, 0)
	}
	w.answer = slowAnswer{func() { w.grant("mover", "view_tags") }, strings.NewReader("yes\n")}
	w.run(1, "apply").has("stale").costs(7, 0)
	w.answer = strings.NewReader("yes\r\n")
	w.run(0, "apply").costs(7, 3)
	w.plans("")
}

func TestPlansThatMustNotBeApplied(t *testing.T) {
	t.Parallel()
	w := threeChanges(t)
	saved := w.save(0)
	good := w.read("../plan.json")
	for content, cause := range map[string]string{
		good[:len(good)/2]: "damaged",
		"{}":               "no formatVersion",
		strings.Replace(good, `"view_pii"`, `"admin"`, 1):                    "does not match its checksum",
		strings.Replace(good, `"formatVersion": 1`, `"formatVersion": 2`, 1): "formatVersion 2",
		w.run(0, "plan", "--format", "json", "--as-of", "2030-01-01").stdout: "is a preview",
		w.run(1, "plan", "--format", "json", "--max-deletes", "0").stdout:    "guard maxDeletes",
		w.run(2, "drift", "--format", "json").stdout:                         "not a saved plan",
	} {
		w.write("../plan.json", content)
		w.run(1, "apply", saved).has(cause).costs(0, 0)
	}

	w.write("../plan.json", "\ufeff"+strings.ReplaceAll(strings.Replace(good, "{", `{"addedLater": true,`, 1), "\n", "\r\n"))
	threeChanges(t).run(1, "apply", saved).has("another endpoint").costs(0, 0)
	w.run(1, "apply", saved, "--origin", "https://other.example").has("the origin is not")
	w.run(1, "apply", saved, "--target", "mover@*").has("cannot change a saved plan")
	w.converge(saved)
}

func TestASavedPlanWithAnUnknownUserAppliesTheRestAndFails(t *testing.T) {
	t.Parallel()
	w := threeChanges(t)
	w.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, UserName: "same@example.com"})
	saved := w.save(1)
	w.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, UserName: "leaver@example.com"})
	w.run(1, "apply", saved).has("same@example.com could not be read", "could not be read again", "1 created, 1 updated, 0 deleted")
	w.server.SetFaults()
	w.converge()
}
