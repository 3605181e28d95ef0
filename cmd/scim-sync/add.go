package main

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/add"
	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

type addOptions struct {
	dir, from                       string
	name, department, expires, like string
	profiles                        []string
}

func newAddCommand(c *console) *cobra.Command {
	var o addOptions
	cmd := &cobra.Command{
		Use: "add [ADDRESS]", Args: o.checkArgs, ValidArgsFunction: cobra.NoFileCompletions,
		Short: "write the file of a joiner, or of each row of a spreadsheet",
		Long: "Write a file for someone who joins. It never contacts Braze.\n\n" +
			"With --from, each row of a CSV file or workbook is a joiner. Its columns are email, name (or first\n" +
			"name and last name), department, profiles, job title, expires and like; flags fill what a row\n" +
			"leaves out. A joiner with no profile and no colleague gets the profile that their job title names.\n" +
			"If any row is wrong or would break a rule, nothing is written.",
		Example: examples(
			`scim-sync add ana@example.com --name "Ana Silva" --department marketing --profile marketer`,
			`scim-sync add bo@example.com --name "Bo Lind" --like maya@example.com --expires 14d`,
			"scim-sync add --from joiners.xlsx --department marketing"),
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd.Context(), c, args) },
	}
	flags := cmd.Flags()
	flags.StringVar(&o.name, "name", "", "the joiner's `NAME`, as \"Given Family\" or \"Family, Given\"")
	flags.StringArrayVar(&o.profiles, "profile", nil, "give the profile `NAME`; may be repeated")
	flags.StringVar(&o.department, "department", "", "the department's `NAME`, as in the files or the dashboard")
	flags.StringVar(&o.expires, "expires", "",
		"the last day of access: a `DATE` (YYYY-MM-DD), or days from today (14d)")
	flags.StringVar(&o.like, "like", "", "copy the department and lasting profiles of the colleague at `ADDRESS`")
	flags.StringVar(&o.from, "from", "", "add a joiner for each row of `FILE`, a CSV file or workbook")
	dirFlag(cmd, &o.dir)
	formatFlag(cmd, c, dataFormats)
	completeFlag(cmd, "name", cobra.NoFileCompletions)
	completeFlag(cmd, "expires", cobra.NoFileCompletions)
	completeFlag(cmd, "profile", fromFiles(profilesOf))
	completeFlag(cmd, "department", fromFiles(departmentsOf))
	completeFlag(cmd, "like", fromFiles(addressesOf))
	return cmd
}

func (o *addOptions) checkArgs(_ *cobra.Command, args []string) error {
	switch {
	case o.from != "" && (len(args) > 0 || o.name != ""):
		return diag.Problem{
			Message: "--from goes with no address and no --name", Hint: "put that person in a row of the file",
		}
	case o.from == "" && len(args) != 1:
		return diag.Problem{
			Message: "add takes one address, or --from FILE",
			Hint:    `put quotes around a name: scim-sync add ana@example.com --name "Ana Silva"`,
		}
	}
	return nil
}

func (o *addOptions) run(ctx context.Context, c *console, args []string) error {
	dir, err := edit.Open(o.dir)
	if err != nil {
		return err
	}
	joiners, err := o.joiners(c, args, dir.Config.Settings.Staff)
	if err != nil {
		return err
	}
	added, err := add.Joiners(dir, joiners, perm.DateOf(c.now()))
	if err != nil {
		return err
	}
	var written []string
	for _, joiner := range added.Added {
		written = append(written, joiner.File)
	}
	c.warn(added.Warnings...)
	c.warn(history.WarnOfIgnored(ctx, o.dir, written)...)
	added.Warnings = c.warnings
	return emit(c, added, add.Text, nil)
}

func (o *addOptions) joiners(c *console, args []string, staff desired.StaffSettings) ([]add.Joiner, error) {
	typed := func(text string) table.Cell { return table.Cell{Text: strings.TrimSpace(text)} }
	joiner := add.Joiner{
		Name: typed(o.name), Department: typed(o.department), Expires: typed(o.expires), Like: typed(o.like),
	}
	for _, profile := range o.profiles {
		joiner.Profiles = append(joiner.Profiles, typed(profile))
	}
	if o.from == "" {
		joiner.UserName = typed(args[0])
		return []add.Joiner{joiner}, nil
	}
	joiners, warnings, err := add.ReadJoiners(o.from, joiner, staff, perm.DateOf(c.now()))
	c.warn(warnings...)
	return joiners, err
}
