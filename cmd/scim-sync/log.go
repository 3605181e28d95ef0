package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/audit/accesslog"
	"github.com/scim-sync/scim-sync/internal/github"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

type logOptions struct {
	input     accesslog.Input
	approvals bool
	branches  []string
	workbook  workbookOutput
}

func newLogCommand(c *console) *cobra.Command {
	var o logOptions
	cmd := &cobra.Command{
		Use: "log [ADDRESS]", Args: cobra.MatchAll(atMost(1), onlyAddresses), ValidArgsFunction: fromFiles(addressesOf),
		Short: "who gained and lost what, when, and who approved it",
		Long: "Show the history of effective access, from git and with no request to Braze.\n" +
			"It follows profiles, moves and renames. It cannot know of changes made by hand in Braze.",
		Example: examples(
			"scim-sync log maya@example.com --permission view_pii --approvals",
			"scim-sync log --event joined,left --from 2026-07-01 --to 2026-09-30",
			"scim-sync log --event left --journal journal.jsonl --format xlsx --out leavers.xlsx"),
		RunE: func(cmd *cobra.Command, _ []string) error { return o.run(cmd.Context(), c) },
	}
	flags, question := cmd.Flags(), &o.input.Question
	dirFlag(cmd, &o.input.Dir)
	formatFlag(cmd, c, append([]string{"csv", "xlsx"}, dataFormats...))
	o.workbook.flag(cmd)
	accessFilterFlags(cmd, &question.Permission, &question.Workspace)
	dateFlag(cmd, &question.From, "from", "only events on or after `DATE` (YYYY-MM-DD, in UTC)")
	dateFlag(cmd, &question.To, "to", "only events on or before `DATE`")
	eventFlag(cmd, &question.Kinds)
	flags.BoolVar(&o.approvals, "approvals", false,
		"ask GitHub who approved each change; needs GITHUB_REPOSITORY and GITHUB_TOKEN")
	flags.StringSliceVar(&o.branches, "branch", nil,
		"with --approvals, count pull requests into these `BRANCHES`, in place of the default branch")
	flags.StringVar(&o.input.Journal, "journal", "",
		"add when each change reached Braze, from the `FILE` that apply --journal keeps")
	checkUsage(cmd, func() error {
		question.UserName = flags.Arg(0)
		if question.To != "" && question.From > question.To {
			return errors.New("--from is after --to")
		}
		if len(o.branches) > 0 && !o.approvals {
			return errors.New("--branch needs --approvals")
		}
		return o.workbook.check(c)
	})
	return cmd
}

func eventFlag(cmd *cobra.Command, kinds *[]accesslog.EventKind) {
	var known []string
	for _, kind := range accesslog.EventKinds() {
		known = append(known, string(kind))
	}
	typed := cmd.Flags().StringSlice("event", nil, "only these `KINDS`: "+strings.Join(known, ", "))
	completeFlag(cmd, "event", cobra.FixedCompletions(known, cobra.ShellCompDirectiveNoFileComp))
	checkUsage(cmd, func() error {
		for _, kind := range *typed {
			kind = strings.ToLower(strings.TrimSpace(kind))
			if !slices.Contains(known, kind) {
				return fmt.Errorf("--event is %q, and the events are %s", kind, strings.Join(known, ", "))
			}
			*kinds = append(*kinds, accesslog.EventKind(kind))
		}
		return nil
	})
}

func (o logOptions) run(ctx context.Context, c *console) (err error) {
	var api *github.API
	if o.approvals {
		job := github.Job{Getenv: c.getenv}
		job.RetryWait, err = c.duration("SCIM_SYNC_RETRY_WAIT")
		if err != nil {
			return err
		}
		api, err = job.ConnectForApprovals()
		if err != nil {
			return err
		}
	}
	o.input.Now = c.now()
	log, err := accesslog.Read(ctx, o.input)
	if err != nil {
		return err
	}
	c.warn(log.Warnings...)
	var failures diag.List
	if o.approvals {
		var approvals map[string]accesslog.Approval
		approvals, failures = api.Approvals(ctx, log.Commits(), o.branches)
		if err := log.AddApprovals(ctx, o.input, approvals); err != nil {
			return err
		}
	}
	return diag.Join(diag.Of(o.print(c, log)), failures)
}

func (o logOptions) print(c *console, log *accesslog.Log) error {
	switch c.format {
	case "csv":
		c.note(safe.Lines(log.Summary()))
		return c.printLong(log.Sheet().WriteCSV)
	case "xlsx":
		c.note(safe.Lines(log.Summary()))
		return o.workbook.write(c, log.Sheet(), log.About())
	case "text":
		return c.printLong(log.WriteText)
	}
	data, err := log.Document()
	if err != nil {
		return err
	}
	if c.format == "yaml" {
		return c.printLong(data.WriteYAML)
	}
	return c.printLong(data.WriteJSON)
}
