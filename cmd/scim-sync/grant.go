package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/everyday"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func newGrantCommand(c *console) *cobra.Command {
	var path, expires string
	var what everyday.Selection
	cmd := &cobra.Command{
		Use: "grant ADDRESS...", Args: addressesOr(""), ValidArgsFunction: fromFiles(addressesOf),
		Short: "give people a permission, profile, role or set, for good or until a day",
		Long: "Add access to people's files. It writes them at once, and never contacts Braze.\n\n" +
			"A permission is the company's, unless --workspace or --team says where it applies. Granting again\n" +
			"changes only the date, and a temporary grant never shortens lasting access.",
		Example: examples(
			"scim-sync grant ana@example.com --permission view_pii --workspace Production --expires 3d",
			"scim-sync grant ana@example.com bo@example.com --profile on-call --expires 2027-03-31"),
		RunE: func(_ *cobra.Command, addresses []string) error {
			return runEveryday(c, path, func(dir *edit.Dir, today perm.Date) (everyday.Report, error) {
				return everyday.Grant(dir, addresses, what, strings.TrimSpace(expires), today)
			})
		},
	}
	selectionFlags(cmd, &what)
	cmd.Flags().StringVar(&expires, "expires", "",
		"the last day of access: a `DATE` (YYYY-MM-DD), or days from today (3d)")
	completeFlag(cmd, "expires", cobra.NoFileCompletions)
	dirFlag(cmd, &path)
	formatFlag(cmd, c, dataFormats)
	return cmd
}
