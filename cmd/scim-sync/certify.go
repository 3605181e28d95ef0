package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/audit/certify"
	"github.com/scim-sync/scim-sync/internal/hr"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

type certifyOptions struct {
	certify.Options
	staff, out string
	live       bool
	braze      brazeOptions
}

func newCertifyCommand(c *console) *cobra.Command {
	var o certifyOptions
	cmd := &cobra.Command{
		Use: "certify [FILE...]", Args: cobra.ArbitraryArgs,
		Short: "have managers confirm their people's access",
		Long: "Run the periodic review. With --staff and --out, write a workbook for each manager.\n\n" +
			"With the workbooks that came back, or their folder, show the decisions. --write edits the user files\n" +
			"and writes a record to commit. It exits 2 while anyone is undecided, or has changed since their workbook.",
		Example: examples(
			"scim-sync certify --staff staff.csv --out ../q4 --live",
			"scim-sync certify ../q4",
			"scim-sync certify ../q4 --write"),
		RunE: func(cmd *cobra.Command, args []string) error {
			o.Files = args
			if len(args) > 0 {
				return o.readBack(cmd.Context(), c)
			}
			return o.handOut(cmd.Context(), c)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&o.staff, "staff", "", "take each person's manager from HR's list in `FILE`")
	flags.StringVar(&o.out, "out", "", "write the workbooks to the folder `DIR`")
	_ = cmd.MarkFlagDirname("out") // it fails only for a flag that is not defined
	flags.BoolVar(&o.live, "live", false, "add the last sign-in from Braze, at one request per user")
	flags.BoolVar(&o.Write, "write", false, "edit the files as decided, and write the record")
	flags.StringVar(&o.Record, "record", "", "keep the record in `FILE` rather than in reviews/DATE.json beside --dir")
	dirFlag(cmd, &o.Dir)
	formatFlag(cmd, c, dataFormats)
	brazeFlags(cmd, &o.braze, &o.Dir)
	checkUsage(cmd, func() error { return o.check(flags.NArg() > 0, flags.Changed) })
	return cmd
}

func (o *certifyOptions) check(reading bool, given func(flag string) bool) error {
	const hint = `"certify --staff FILE --out DIR" writes the workbooks, and "certify FILE... --write" reads them back`
	foreign, cause := []string{"write", "record"}, " needs the workbooks that came back"
	if reading {
		foreign = []string{"staff", "out", "live", "sandbox", "url"}
		cause = " is for writing workbooks, not for reading them back"
	}
	for _, flag := range foreign {
		if given(flag) {
			return diag.Problem{Message: "--" + flag + cause, Hint: hint}
		}
	}
	switch {
	case !reading && (o.staff == "" || o.out == ""):
		return diag.Problem{Message: "certify takes --staff and --out, or the workbooks that came back", Hint: hint}
	case !o.live && (given("sandbox") || given("url")):
		return diag.Problem{
			Message: "--sandbox and --url need --live", Hint: "without --live, certify reads only the files",
		}
	}
	return nil
}

func (o *certifyOptions) handOut(ctx context.Context, c *console) error {

	// History has an account's older spellings.
	directory, err := openDirectory(ctx, c, o.Dir, reconcile.Options{NoHistory: !o.live})
	if err != nil {
		return err
	}
	staff, err := openStaff(c, hr.Open, o.staff, directory.Config.Settings)
	if err != nil {
		return err
	}
	handout, err := certify.NewHandout(ctx, o.Dir, directory.Declared(), staff, o.out)
	if err != nil {
		return err
	}
	c.warn(handout.Warnings...)
	if o.live {
		braze, err := o.braze.connect(c)
		if err != nil {
			return err
		}
		if err := handout.Observe(ctx, directory, braze); err != nil {
			return err
		}
	}
	if err := handout.Write(); err != nil {
		return err
	}
	handout.Warnings = c.warnings
	err = emit(c, handout, func(_ report.Terminal, h *certify.Handout) string { return h.Text() }, nil)
	return diag.Join(diag.Of(err), plan.Unread(handout.Unknown))
}

func (o *certifyOptions) readBack(ctx context.Context, c *console) error {
	o.Today = perm.DateOf(c.now())
	result, err := certify.ReadBack(ctx, o.Options)
	c.warn(result.Warnings...)
	if err == nil {
		err = emit(c, result, func(_ report.Terminal, r certify.Certification) string { return r.Text() }, nil)
	}
	if err == nil && result.Open() {
		return errDifferences
	}
	return err
}
