package main

import (
	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/everyday"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func newRevokeCommand(c *console) *cobra.Command {
	var path string
	var all bool
	var what everyday.Selection
	cmd := &cobra.Command{
		Use: "revoke [ADDRESS...]", Args: addressesOr("all"), ValidArgsFunction: fromFiles(addressesOf),
		Short: "take a permission, workspace, team, profile, role or set from people",
		Long: "Take access out of people's files. It writes them at once, and never contacts Braze.\n\n" +
			"What a profile gives them gets an exception. A permission goes everywhere, unless --workspace or\n" +
			"--team says where. With no permission or set, the whole workspace or team goes.",
		Example: examples(
			"scim-sync revoke ana@example.com --permission launch_campaigns --workspace Production",
			`scim-sync revoke --all --workspace "Loyalty App"`),
		RunE: func(_ *cobra.Command, addresses []string) error {
			return runEveryday(c, path, func(dir *edit.Dir, today perm.Date) (everyday.Report, error) {
				if all {
					return everyday.RevokeAll(dir, what, today)
				}
				return everyday.Revoke(dir, addresses, what, today)
			})
		},
	}
	selectionFlags(cmd, &what)
	cmd.Flags().BoolVar(&all, "all", false, "take it from every user and every profile")
	dirFlag(cmd, &path)
	formatFlag(cmd, c, dataFormats)
	return cmd
}
