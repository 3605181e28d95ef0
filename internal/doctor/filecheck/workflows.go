package filecheck

import (
	"cmp"
	"errors"
	"path"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/scaffold"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

func (f *Files) readWorkflows() error {
	root := cmp.Or(fileio.RepositoryRoot(f.dir), ".")
	dir, ok := fileio.Within(root, f.dir)
	if !ok || dir == "." {
		return errNoPlaceForWorkflows
	}
	installed, err := scaffold.Inspect(root, dir)
	if err == nil {
		f.Workflows = &installed
	}
	return err
}

var errNoPlaceForWorkflows = diag.Problem{
	Message: "the directory is not below the top of a repository, so it can have no workflows",
	Hint:    `keep the files in a folder such as users, and run "scim-sync init"`,
}

func (f *Files) checkWorkflows() doctor.Check {
	switch {
	case errors.Is(f.workflowsErr, errNoPlaceForWorkflows):
		return workflows.SkipFor(f.workflowsErr)
	case f.workflowsErr != nil:
		return workflows.FailFor(f.workflowsErr)
	}
	installed := f.Workflows
	initCommand := "scim-sync init"
	if f.dir != "users" {
		initCommand += " --dir " + safe.Argument(f.dir)
	}
	update := initCommand + " --update"
	switch {
	case installed.None():
		return workflows.Warn("there are no GitHub workflows for "+f.dir, "unless you use another CI, run "+initCommand)
	case len(installed.Missing) > 0:
		return workflows.Fail("a workflow is missing: "+fileNames(installed.Missing), update)
	case len(installed.Unfilled) > 0:
		hint := update + ", with:"
		for _, setting := range installed.Unfilled {
			hint += "\n" + setting.Help()
		}
		return workflows.Fail("the workflows are not filled in, so every run fails", hint)
	case len(installed.Outdated) > 0:
		return workflows.Warn("not as this scim-sync would write it: "+fileNames(installed.Outdated), update)
	case len(installed.Edited) > 0:
		return workflows.Skip("may or may not be current, since it has your own edits: "+fileNames(installed.Edited),
			"to compare, commit, run "+update+" --force, and read git diff")
	}
	return workflows.OK("the workflows are filled in and current")
}

func fileNames(paths []string) string {
	var names []string
	for _, name := range paths {
		names = append(names, path.Base(name))
	}
	return english.List(names, len(names))
}

// CompareWithWorkflows warns if the workflows reach Braze in another way than the one that doctor has tried.
func (f *Files) CompareWithWorkflows(tried scim.Config) []doctor.Check {
	if f.Workflows == nil {
		return nil
	}
	theirs := scim.Config{URL: f.Workflows.Values["url"], Origin: f.Workflows.Values["origin"], Token: tried.Token}
	triedBraze, triedErr := reconcile.Connect(tried)
	theirBraze, theirErr := reconcile.Connect(theirs)
	if triedErr != nil || theirErr != nil || triedBraze.Endpoint() == theirBraze.Endpoint() {
		return nil // other checks report a value that is missing or wrong
	}
	const sameCompany doctor.Name = "braze.sameAsWorkflows"
	return []doctor.Check{sameCompany.Warn("the workflows have another URL or origin than those checked here",
		"if theirs are wrong, run scim-sync init --update with --url and --origin")}
}
