package main

import (
	"os"
	"testing"

	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// testdata/v1 is what people have stored with format version 1. Never edit it: make the code read it.
func TestFilesOfFormatVersion1StillOpenWhole(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	must(t, os.CopyFS(w.root, os.DirFS("testdata/v1")))
	saved, inSandbox := w.path("../plan.json"), "--sandbox="+w.path("../sandbox.yaml")
	w.run(0, "validate").has("9 users and 3 profiles")
	if shown := w.run(0, "show", saved, "--format", "json"); shown.stdout != w.read("../plan.json") {
		shown.fail("something in the saved plan was lost")
	}

	// The plan is bound to its endpoint, so bind it to this copy of the sandbox.
	p := decode[plan.Plan](w.run(0, "show", saved, "--format", "json"))
	p.Endpoint = decode[plan.Plan](w.run(0, "plan", inSandbox, "--format", "json")).Endpoint
	p, err := p.Seal()
	must(t, err)
	encoded, err := safe.JSON(p)
	must(t, err)
	w.write("../plan.json", string(encoded))
	w.run(0, "apply", saved, inSandbox).has("2 created, 1 updated, 1 deleted")
	w.plans("", inSandbox)
}
