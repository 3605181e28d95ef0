package main

import (
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func TestImportLooksEachAddressUpOnce(t *testing.T) {
	t.Parallel()
	w := company(t, "declared")
	w.seed("a", "ignored", "unread")
	w.write("scim-sync.yaml", "ignore: [ignored@example.com]\n")
	w.write("../roster.csv", "Export\nWho;Email\n1;a@example.com\n2;A@example.com\n3;gone@example.com\n4;declared@example.com\n5;ignored@example.com\n")
	w.run(2, "drift", "--roster", w.path("../roster.csv")).has("Accounts that no file declares:\n\n+ a@example.com", "3 looked up, 2 with an account").lacks("cannot be seen", "ignored@").costs(3, 0)
	w.server.SetFaults(sandbox.Fault{Kind: sandbox.StatusFault, Status: 400, UserName: "unread@example.com"})
	w.run(1, "import", "unread@example.com", "--roster", w.path("../roster.csv")).
		has("Imported 1 user. 1 already declared, 1 with no account, 1 ignored.", "unread@example.com could not be read").costs(3, 0)
	w.run(0, "drift", "--roster", w.path("../roster.csv"))
}

func TestAnIncompleteAccountBlocksNobody(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.seed("bare", "odd")
	w.edit("bare", func(u *perm.User) { u.Name, u.Department = perm.Name{}, "" })
	w.edit("odd", func(u *perm.User) { u.Department = "sales" })
	w.run(0, "import", "bare@example.com", "odd@example.com").has("bare@example.com has no givenName, familyName and department", `the department "sales"`)
	w.plans("")

	w.write("bare@example.com.yaml", "userName: bare@example.com\n")
	w.declare("joiner")
	w.run(1, "plan").has("bare@example.com cannot be written without")
	w.run(1, "apply", "--auto-approve").has("1 created", "1 failed").costs(3, 1)
	w.write("bare@example.com.yaml", person("bare"))
	w.converge()
}

func TestForceAdoptsAHandMadeChangeAndKeepsTheNeighbours(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.seed("a", "b", "c")
	w.write("profiles/p.yaml", "permissions: {}\n")
	a, c := person("a", "view_campaigns")+"---\n# about b\n", "---\n"+person("c", "view_campaigns")
	crlf := strings.NewReplacer("\n", "\r\n").Replace
	w.write("all.yaml", crlf(a+person("b", "view_campaigns")+"profiles: [p]\nexpires: 2030-01-01\n"+c))
	w.grant("b", "brand_new")
	w.run(0, "import", "b@example.com").has("1 already declared").costs(0, 0)
	w.run(0, "import", "a@example.com", "b@example.com", "--force").has("~ b@example.com  (changed in", "Imported 1 user.", "extraPermissions for workspace: brand_new")
	w.plans("")
	b := person("b", "brand_new", "view_campaigns") + "profiles: [p]\nexpires: 2030-01-01\n"
	if got := w.read("all.yaml"); got != crlf(a+b+c) {
		t.Errorf("the file is now:\n%s", got)
	}
}

func TestForceNeverLosesAnotherUser(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.seed("a")
	const pasted = "{totalResults: 2, Resources: [{userName: a@example.com}, {userName: b@example.com}]}\n"
	w.write("pasted.yaml", pasted)
	w.run(0, "import", "a@example.com", "--force")
	w.file("pasted.yaml").has("view_campaigns", ", {userName: b@example.com}]}\n")
	w.plans("", "--target", "a@*")
}
