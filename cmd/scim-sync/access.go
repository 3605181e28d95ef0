package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/audit/review"
	"github.com/scim-sync/scim-sync/internal/spreadsheet"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

type accessOptions struct {
	dir, roster, at string
	live, summary   bool
	workbook        workbookOutput
	question        review.Question
	scope           reconcile.Options
	braze           brazeOptions
}

func newAccessCommand(c *console) *cobra.Command {
	var o accessOptions
	cmd := &cobra.Command{
		Use: "access [ADDRESS]", Args: cobra.MatchAll(atMost(1), onlyAddresses),
		ValidArgsFunction: fromFiles(addressesOf),
		Short:             "who holds what, and why",
		Long: "Show effective access through profiles, roles, permission sets, teams, legacy strings and admin.\n" +
			"It answers from the files, or with --live from Braze, which also shows what roles and sets contain.",
		Example: examples(
			"scim-sync access maya@example.com --dir examples/users",
			"scim-sync access --permission view_pii --workspace Production",
			"scim-sync access --summary --department marketing",
			"scim-sync access --profile on-call --format xlsx --out review.xlsx",
			"scim-sync access --at 2026-09-30 --summary",
			"scim-sync access --live --dormant 90",
			"scim-sync access --live --roster company-users.csv --format html > review.html"),
		RunE: func(cmd *cobra.Command, _ []string) error { return o.run(cmd.Context(), c) },
	}
	flags := cmd.Flags()
	dirFlag(cmd, &o.dir)
	formatFlag(cmd, c, append([]string{"csv", "xlsx", "html"}, reportFormats...))
	accessFilterFlags(cmd, &o.question.Permission, &o.question.Workspace)
	targetFlag(cmd, &o.scope.Targets)
	flags.StringVar(&o.question.Profile, "profile", "", "only users who have the profile `NAME`")
	completeFlag(cmd, "profile", fromFiles(profilesOf))
	flags.StringVar(&o.question.Department, "department", "", "only users in the department `NAME`")
	completeFlag(cmd, "department", fromFiles(departmentsOf))
	flags.BoolVar(&o.summary, "summary", false, "one line per person, rather than per permission")
	o.workbook.flag(cmd)
	flags.BoolVar(&o.live, "live", false, "read Braze, at one request per user, rather than the files")
	rosterFlag(cmd, &o.roster)
	flags.IntVar(&o.question.DormantDays, "dormant", 0, "only accounts with no sign-in for `DAYS`; needs --live")
	noHistoryFlag(cmd, &o.scope.NoHistory)
	asOfFlag(cmd, &o.scope.AsOf)
	flags.StringVar(&o.at, "at", "",
		"look back: the files as they were at `DATE|REF`, the end of a day (UTC) or a commit")
	completeFlag(cmd, "at", cobra.NoFileCompletions)
	brazeFlags(cmd, &o.braze, &o.dir)
	checkUsage(cmd, func() error {
		o.question.UserName, o.question.Targets = flags.Arg(0), o.scope.Targets
		if o.summary && c.format == "html" {
			return diag.Problem{
				Message: "--summary cannot go with --format html",
				Hint:    "the page has one row per person already; leave --summary out",
			}
		}
		if flags.Changed("at") && o.at == "" {
			return errors.New("--at needs a date or a commit")
		}
		if o.at != "" && (o.live || o.scope.NoHistory) {
			return diag.Problem{
				Message: "--at reads git history, so it cannot go with --live or --no-history",
				Hint:    "Braze shows only today's access",
			}
		}
		if days := o.question.DormantDays; flags.Changed("dormant") && (days < 1 || days > 36500) {
			return errors.New("--dormant must be from 1 to 36500 days")
		}
		for _, flag := range []string{"roster", "dormant", "sandbox", "url"} {
			if flags.Changed(flag) && !o.live {
				return diag.Problem{
					Message: "--" + flag + " needs --live", Hint: "without --live, access reads only the files",
				}
			}
		}
		return o.workbook.check(c)
	})
	return cmd
}

func accessFilterFlags(cmd *cobra.Command, permission, workspace *string) {
	cmd.Flags().StringVar(permission, "permission", "", "only the permission `STRING`")
	cmd.Flags().StringVar(workspace, "workspace", "", "only access in the workspace with this `NAME` or ID")
	completeFlag(cmd, "permission", fromFiles(permissionsOf))
	completeFlag(cmd, "workspace", fromFiles(workspacesOf))
}

func (o accessOptions) run(ctx context.Context, c *console) (err error) {
	if o.at != "" {
		return o.runAt(ctx, c)
	}
	o.scope.Roster, err = readRoster(c, o.roster)
	if err != nil {
		return err
	}
	o.scope.NoHistory = o.scope.NoHistory || !o.live // leavers matter only if they still have accounts
	directory, err := openDirectory(ctx, c, o.dir, o.scope)
	if err != nil {
		return err
	}
	basis := review.TodaysFiles
	if o.live {
		basis = review.LiveAccounts
	}
	if err := o.question.Check(directory.Config, basis); err != nil {
		return err
	}
	provenance, warnings := audit.ProvenanceOf(ctx, o.dir)
	c.warn(warnings...)
	provenance.RosterChecked = o.roster != ""
	in := review.Input{
		Input: directory.Declared(), Now: c.now(), Question: o.question, Provenance: provenance,
	}
	if o.live {
		braze, err := o.braze.connect(c)
		if err != nil {
			return err
		}
		if err := in.Observe(ctx, directory, braze); err != nil {
			return err
		}
		in.Provenance.Sandbox = o.braze.sandbox != ""
	}
	answer := review.Build(in)
	c.warn(slices.Concat(directory.Warnings, directory.Unseen, answer.Warnings)...)
	return diag.Join(diag.Of(o.print(c, answer)), plan.Unread(answer.Unknown))
}

func (o accessOptions) runAt(ctx context.Context, c *console) error {
	in, err := review.At(ctx, o.dir, o.at, c.now())
	if err != nil {
		return err
	}
	in.Question, in.Today = o.question, cmp.Or(o.scope.AsOf, in.Today)
	if err := in.CheckThen(); err != nil {
		return err
	}
	answer := review.Build(in)
	c.warn(answer.Warnings...)
	return o.print(c, answer)
}

// reviewForms is what a review and its summary have in common.
type reviewForms interface {
	WriteText(out io.Writer) error
	WriteMarkdown(out io.Writer) error
	WriteCSV(out io.Writer) error
	Notes() string
	Sheets() []spreadsheet.Sheet
}

// document is what the safe.Long of each has in common.
type document interface {
	WriteJSON(out io.Writer) error
	WriteYAML(out io.Writer) error
}

func (o accessOptions) print(c *console, answer review.Report) error {
	var forms reviewForms = answer
	var data document = answer.Document()
	if o.summary {
		summary := answer.Summary()
		forms, data = summary, summary.Document()
	}
	switch c.format {
	case "xlsx":
		c.note(forms.Notes())
		return o.workbook.write(c, forms.Sheets()...)
	case "csv":
		c.note(forms.Notes())
		return c.printLong(forms.WriteCSV)
	case "html":
		return c.printLong(answer.WriteHTML)
	case "markdown":
		return c.printLong(forms.WriteMarkdown)
	case "json":
		return c.printLong(data.WriteJSON)
	case "yaml":
		return c.printLong(data.WriteYAML)
	}
	return c.printLong(forms.WriteText)
}
