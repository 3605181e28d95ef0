package scaffold

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestInspectFindsTheWorkflowsOfEachReleaseOnlyOutdated(t *testing.T) {
	for _, c := range []struct{ fixture, dir, suffix string }{
		{"v1-interface/workflows", "users", ""},
		{"v1-86d1e4f-interface/workflows-with-options", "users", ""},
		{"v1-86d1e4f-interface/workflows-with-options", "eu/users", "-eu-users"},
	} {
		root := t.TempDir()
		check(t, os.CopyFS(filepath.Join(root, workflowsDir), os.DirFS("../../cmd/scim-sync/testdata/"+c.fixture)))
		got, err := Inspect(root, c.dir)
		check(t, err)
		onlyOutdated := len(got.Outdated) == 3 && len(got.Missing)+len(got.Edited)+len(got.Unfilled) == 0
		rightNames := got.Branch == "main" && got.Tag == "scim-sync/applied"+c.suffix &&
			slices.Equal(got.Environments, []string{"braze-read" + c.suffix, "braze-apply" + c.suffix})
		if !onlyOutdated || !rightNames {
			t.Errorf("%v: got %+v", c, got)
		}
	}
}

func TestInspectReadsTheNamesInAnEditedWorkflow(t *testing.T) {
	for _, c := range []struct{ branches, environment string }{
		{"branches: [release/live]", "environment: Braze live"},
		{`branches: [ "release/live", other ]`, `environment: "Braze live" # ours`},
		{"branches:\n      - 'release/live'", "environment:\n      name: Braze live"},
	} {
		root := t.TempDir()
		_, err := Write(root, "users", nil)
		check(t, err)
		replaceIn(t, root, "apply", "branches: [main]", c.branches)
		replaceIn(t, root, "apply", "environment: braze-apply", c.environment)
		got, err := Inspect(root, "users")
		check(t, err)
		if got.Branch != "release/live" || !slices.Equal(got.Environments, []string{"braze-read", "Braze live"}) ||
			!slices.Equal(got.Edited, []string{got.Apply}) {
			t.Errorf("%v: got %+v", c, got)
		}
	}
}
