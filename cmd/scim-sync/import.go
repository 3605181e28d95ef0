package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

func importCommand() command {
	return command{
		name: "import", args: "[ADDRESS...]", maxArgs: unlimited, summary: "write files for live accounts",
		about: "Write one file per live account. Braze cannot list its users, so give their addresses, or a roster:\n" +
			"Braze's user export, its Security Event report, or any list. It never writes to Braze.",
		examples: []string{
			"scim-sync import --roster company-users.csv",
			"scim-sync import zoe@example.com --sandbox sandbox.yaml",
			"scim-sync import maya@example.com --force     # adopt a change made in the dashboard",
		},
		flags:   slices.Concat([]string{"dir", "format", "roster", "force"}, brazeFlags),
		formats: dataFormats,
		run:     runImport,
	}
}

func checkAddresses(args []string) error {
	for _, arg := range args {
		if !address.Valid(arg) {
			return diag.Problem{Message: fmt.Sprintf("%q is not an email address", arg), Hint: "give whole addresses; a file of them goes after --roster"}
		}
	}
	return nil
}

func runImport(ctx context.Context, s *invocation) error {
	if len(s.args) == 0 && s.roster == "" {
		return diag.Problem{Message: "import needs addresses, since Braze cannot list its users", Hint: "give them as arguments, or use --roster FILE with the CSV from Company Users > Export Users"}
	}
	if err := checkAddresses(s.args); err != nil {
		return err
	}
	listed, err := s.readRoster()
	if err != nil {
		return err
	}
	config := &desired.Config{}
	if s.dirExists() {
		config, err = s.load()
	} else {
		err = cmp.Or(s.checkNotASubfolder(), s.checkOutsideDir())
	}
	if err != nil {
		return err
	}
	dir, err := edit.Open(s.dir)
	if err != nil {
		return err
	}

	job := edit.NewImport(dir, config, s.today())
	snapshot, err := s.fetch(ctx, job.Select(append(s.args, listed...), s.force))
	if err != nil {
		return err
	}
	if err := job.Write(snapshot); err != nil {
		return err
	}
	s.warn(job.Warnings...)
	return errorOf(diag.Of(emit(s, job.ImportReport, s.importText, nil)), unknownProblems(job.Unknown))
}

func (s *invocation) importText(_ report.Terminal, report edit.ImportReport) string {
	var lines []string
	for _, imported := range report.Imported {
		if imported.Replaced {
			lines = append(lines, fmt.Sprintf("~ %s  (replaced in %s)", imported.UserName, imported.File))
		} else {
			lines = append(lines, fmt.Sprintf("+ %s  (%s)", imported.UserName, imported.File))
		}
	}
	for _, scope := range meaning.Scopes() {
		if added := report.ExtraPermissions[scope]; len(added) > 0 {
			lines = append(lines, fmt.Sprintf("Added to extraPermissions for %s: %s.", scope, strings.Join(added, ", ")))
		}
	}
	if len(report.NoAccount) > 0 {
		lines = append(lines, "No account: "+english.List(report.NoAccount, 10)+".")
	}
	summary := fmt.Sprintf("Imported %s. %s already declared, %s with no account, %s ignored.", english.Count(len(report.Imported), "user"),
		english.Number(len(report.AlreadyDeclared)), english.Number(len(report.NoAccount)), english.Number(report.Ignored))
	if len(report.AlreadyDeclared) > 0 && !s.force {
		summary += " --force replaces declarations with what Braze has."
	}
	return safe.Lines(append(lines, summary))
}
