package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

type driftOptions struct {
	dir, roster string
	github      bool
	scope       reconcile.Options
	braze       brazeOptions
}

func newDriftCommand(c *console) *cobra.Command {
	var o driftOptions
	cmd := &cobra.Command{
		Use: "drift", Args: atMost(0), ValidArgsFunction: cobra.NoFileCompletions,
		Short: "report how Braze differs from the files; never writes",
		Long: "Report what was changed in Braze, starting with who has more access than the files give.\n" +
			"Exits 2 on drift, and 1 if anyone could not be read. It never writes to Braze.",
		Example: examples(
			"scim-sync drift --dir examples/users --sandbox sandbox.yaml",
			"scim-sync drift --roster company-users.csv",
			"scim-sync drift --staff staff.csv"),
		RunE: func(cmd *cobra.Command, _ []string) error { return o.run(cmd.Context(), c) },
	}
	dirFlag(cmd, &o.dir)
	formatFlag(cmd, c, reportFormats)
	rosterFlag(cmd, &o.roster)
	cmd.Flags().StringVar(&o.scope.StaffFile, "staff", "",
		"also report declared people who are gone by HR's list in `FILE`")
	scopeFlags(cmd, &o.scope)
	asOfFlag(cmd, &o.scope.AsOf)
	githubFlag(cmd, &o.github)
	brazeFlags(cmd, &o.braze, &o.dir)
	return cmd
}

func (o driftOptions) run(ctx context.Context, c *console) error {
	outcome, err := startReport(ctx, c, "drift", o.dir, o.github, o.braze)
	if err != nil {
		return err
	}
	outcome.StaffFile = o.scope.StaffFile
	o.scope.Roster, err = readRoster(c, o.roster)
	if err != nil {
		return err
	}
	directory, err := openDirectory(ctx, c, o.dir, o.scope)
	if err != nil {
		return err
	}
	braze, err := o.braze.connect(c)
	if err != nil {
		return err
	}
	drift, err := directory.Drift(ctx, braze)
	if err != nil {
		return err
	}
	c.warn(drift.Warnings...)
	drift.Warnings, drift.Scope.Dir = c.warnings, outcome.Dir
	outcome.Drift, outcome.Plan = &drift, &drift.Plan

	unsettled := drift.Unsettled()
	markdown := func() string { return outcome.Markdown(unsettled, c.warnings).String() }
	err = emit(c, drift, report.Terminal.Drift, markdown)
	if err := diag.Join(unsettled, diag.Of(err)); err != nil {
		return err
	}
	if len(drift.Findings) > 0 {
		return errDifferences
	}
	return nil
}
