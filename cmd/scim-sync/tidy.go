package main

import (
	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/tidy"
	"github.com/scim-sync/scim-sync/internal/hr"
)

type tidyOptions struct {
	dir, staff string
	write      bool
}

func newTidyCommand(c *console) *cobra.Command {
	var o tidyOptions
	cmd := &cobra.Command{
		Use: "tidy", Args: atMost(0), ValidArgsFunction: cobra.NoFileCompletions,
		Short: "find profiles in the declared access",
		Long: "Find profiles in the declared access, offline, and rewrite each user as profiles, " +
			"exceptions and extras.\n" +
			"It drops exceptions that leave nothing out, and points out twin profiles.\n" +
			"Nobody's access changes, on any date. Without --write it only shows the proposal.",
		Example: examples("scim-sync tidy", "scim-sync tidy --staff staff.csv --write"),
		RunE:    func(*cobra.Command, []string) error { return o.run(c) },
	}
	dirFlag(cmd, &o.dir)
	formatFlag(cmd, c, dataFormats)
	cmd.Flags().StringVar(&o.staff, "staff", "", "group and name the profiles by the job column of HR's list in `FILE`")
	cmd.Flags().BoolVar(&o.write, "write", false, "edit the files")
	return cmd
}

func (o tidyOptions) run(c *console) error {

	dir, err := edit.Open(o.dir)
	if err != nil {
		return err
	}
	var staff []hr.Employee
	if o.staff != "" {
		list, err := openStaff(c, hr.OpenForJobs, o.staff, dir.Config.Settings)
		if err != nil {
			return err
		}
		staff = list.People()
	}
	tidying, err := tidy.Run(dir, staff, o.write)
	if err != nil {
		return err
	}
	c.warn(tidying.Warnings...)
	return emit(c, tidying, tidy.Text, nil)
}
