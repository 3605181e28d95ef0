package main

import (
	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/everyday"
	"github.com/scim-sync/scim-sync/internal/hr"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func newRemoveCommand(c *console) *cobra.Command {
	var path, staffFile string
	cmd := &cobra.Command{
		Use: "remove [ADDRESS...]", Args: addressesOr("staff"), ValidArgsFunction: fromFiles(addressesOf),
		Short: "take leavers out of the files, so that apply deletes their accounts",
		Long: "Take people out of the files. It writes them at once, and never contacts Braze. Someone whom the\n" +
			"main branch does not declare yet gets \"state: absent\", since git might not show their removal.\n\n" +
			"With --staff, it takes those who have surely left by HR's list, and names the doubtful.",
		Example: examples("scim-sync remove tom@example.com", "scim-sync remove --staff staff.csv"),
		RunE: func(cmd *cobra.Command, addresses []string) error {
			return runEveryday(c, path, func(dir *edit.Dir, today perm.Date) (everyday.Report, error) {
				if staffFile == "" {
					return everyday.Remove(cmd.Context(), dir, addresses, today)
				}
				staff, err := openStaff(c, hr.Open, staffFile, dir.Config.Settings)
				if err != nil {
					return everyday.Report{}, err
				}
				return everyday.RemoveLeavers(cmd.Context(), dir, staff, today)
			})
		},
	}
	cmd.Flags().StringVar(&staffFile, "staff", "", "remove those who have left by HR's list in `FILE`")
	dirFlag(cmd, &path)
	formatFlag(cmd, c, dataFormats)
	return cmd
}
