// Package filecheck finds out whether a directory of users, its git history and its workflows are in order.
//
// Start at Read, and then at Files.Checks.
package filecheck

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"time"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/internal/scaffold"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

const (
	valid          doctor.Name = "files.valid"
	protectedAdmin doctor.Name = "files.protectedAdmin"
	wholeHistory   doctor.Name = "files.history"
	workflows      doctor.Name = "files.workflows"
	tag            doctor.Name = "files.tag"
)

// Files is what could be read of a directory. What could not is a finding, and no error.
type Files struct {
	// Config is nil if the files do not load.
	Config *desired.Config
	// Workflows is nil if they cannot be read.
	Workflows *scaffold.Installed

	dir string
	// problems are what keeps validate from passing.
	problems diag.List
	// repo and past are nil if historyErr kept them from being read.
	repo         *history.Repo
	past         *history.Past
	historyErr   error
	workflowsErr error
}

// Read reads the files, their whole history and their workflows.
func Read(ctx context.Context, dir string, now time.Time) *Files {
	f := &Files{dir: dir}
	directory, err := reconcile.Open(ctx, dir, reconcile.Options{NoHistory: true, Now: now})
	f.problems = diag.Of(err)
	if err == nil {
		f.Config = directory.Config
		f.problems = plan.Build(directory.Declared()).Blockers
		f.historyErr = f.readHistory(ctx)
	}
	f.workflowsErr = f.readWorkflows()
	return f
}

// Checks returns what was found.
func (f *Files) Checks(ctx context.Context) []doctor.Check {
	if f.Config == nil {
		const needs = "the files have to load first"
		return []doctor.Check{
			f.checkValid(),
			protectedAdmin.Skip("whether an admin is protected", needs),
			wholeHistory.Skip("whether git's history is whole", needs),
			f.checkWorkflows(),
			tag.Skip("whether the tag of the last apply is on the main branch", needs),
		}
	}
	return []doctor.Check{
		f.checkValid(), f.checkProtectedAdmin(), f.checkHistory(), f.checkWorkflows(), f.checkTag(ctx),
	}
}

func (f *Files) checkValid() doctor.Check {
	switch len(f.problems) {
	case 0:
		return valid.OK(fmt.Sprintf("the files are valid: %s and %s",
			english.Count(len(f.Config.Users), "user"), english.Count(len(f.Config.Profiles), "profile")))
	case 1:
		return valid.FailFor(f.problems)
	}
	count := english.Count(len(f.problems), "error")
	return valid.Fail(fmt.Sprintf("the files have %s, such as %s", count, f.problems[0]),
		`"scim-sync validate" lists them, each with its fix`)
}

func (f *Files) checkProtectedAdmin() doctor.Check {
	var admins, protected []string
	for _, user := range f.Config.Managed() {
		// An admin who expires cannot be protected.
		forGood := func(grant desired.Grant) bool { return grant.MakesAdmin() && grant.Expires == "" }
		if !slices.ContainsFunc(user.Grants, forGood) {
			continue
		}
		admins = append(admins, user.UserName)
		if f.Config.Settings.Protects(user.UserName) {
			protected = append(protected, user.UserName)
		}
	}
	settings := path.Join(filepath.ToSlash(f.dir), cmp.Or(f.Config.Settings.File, source.SettingsName))
	switch {
	case len(protected) > 0:
		return protectedAdmin.OK("a company admin is protected: " + english.List(protected, 3))
	case len(admins) == 0:
		return protectedAdmin.Warn("the files declare no lasting company admin, so none is protected",
			"import one and list them under protect in "+settings+", or make sure that there is one outside the files")
	}
	return protectedAdmin.Fail("no company admin is protected, so pull requests could remove them all",
		fmt.Sprintf("choose one, and add a line like this to %s:\nprotect: [%q]", settings, admins[0]))
}

// RefuseIfKnown returns an error unless the files and their history show that an address was never theirs.
func (f *Files) RefuseIfKnown(userName string) error {
	if f.Config == nil {
		return f.problems
	}
	const hint = "use a new address, such as one with +probe before the @"
	settings := f.Config.Settings
	_, declared := access.ByAddress(f.Config)[address.Key(userName)]
	switch {
	case declared, f.past != nil && len(f.past.Spellings(userName)) > 0:
		return diag.Problem{Message: userName + " is declared in the files, or once was", Hint: hint}
	case settings.Ignores(userName), settings.Protects(userName):
		return diag.Problem{Message: userName + " is listed under ignore or protect in the settings", Hint: hint}
	}
	// Outside git there is no history in which it could have been declared.
	check := f.checkHistory()
	if check.Status != doctor.OK && !errors.Is(f.historyErr, history.ErrNoRepository) && !f.hasNoCommits() {
		return diag.Problem{
			Message: fmt.Sprintf("cannot tell whether %s was ever declared: %s", userName, check.Detail),
			Hint:    check.Hint,
		}
	}
	return diag.Join(policy.CheckDomain(settings, userName, diag.Pos{}))
}
