package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/adopt"
	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

type importOptions struct {
	dir, roster string
	force       bool
	braze       brazeOptions
}

func newImportCommand(c *console) *cobra.Command {
	var o importOptions
	cmd := &cobra.Command{
		Use: "import [ADDRESS...]", Args: onlyAddresses, ValidArgsFunction: fromFiles(addressesOf),
		Short: "write files for live accounts",
		Long: "Write a file per account. Braze cannot list its users, so give their addresses, or a file of them:\n" +
			"Braze's user export, its Security Event report, or any list. It never writes to Braze.",
		Example: examples(
			"scim-sync import --roster company-users.csv",
			"scim-sync import zoe@example.com --sandbox sandbox.yaml",
			"scim-sync import maya@example.com --force     # adopt a change made in the dashboard"),
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd.Context(), c, args) },
	}
	dirFlag(cmd, &o.dir)
	formatFlag(cmd, c, dataFormats)
	rosterFlag(cmd, &o.roster)
	cmd.Flags().BoolVar(&o.force, "force", false,
		"amend the declarations that differ from Braze, keeping profiles, expiries and comments")
	brazeFlags(cmd, &o.braze, &o.dir)
	return cmd
}

func (o importOptions) run(ctx context.Context, c *console, addresses []string) error {
	if len(addresses) == 0 && o.roster == "" {
		return diag.Problem{
			Message: "import needs addresses, since Braze cannot list its users",
			Hint:    "give them as arguments, or use --roster FILE with the CSV from Company Users > Export Users",
		}
	}
	listed, err := readRoster(c, o.roster)
	if err != nil {
		return err
	}
	dir, err := edit.OpenOrStart(o.dir)
	if err != nil {
		return err
	}
	braze, err := o.braze.connect(c)
	if err != nil {
		return err
	}
	imported, err := adopt.Import(ctx, dir, braze, append(addresses, listed...), o.force, perm.DateOf(c.now()))
	if err != nil {
		return err
	}
	var written []string
	for _, account := range imported.Imported {
		written = append(written, account.File)
	}
	imported.Warnings = append(imported.Warnings, history.WarnOfIgnored(ctx, o.dir, written)...)
	c.warn(imported.Warnings...)
	text := func(_ report.Terminal, imported adopt.Report) string { return adopt.Text(imported, o.force) }
	return diag.Join(diag.Of(emit(c, imported, text, nil)), plan.Unread(imported.Unknown))
}
