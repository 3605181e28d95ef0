package main

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/journal"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

type applyOptions struct {
	dir, saved, journal           string
	autoApprove, github, reviewed bool
	scope                         reconcile.Options
	braze                         brazeOptions
}

func newApplyCommand(c *console) *cobra.Command {
	var o applyOptions
	cmd := &cobra.Command{
		Use: "apply [FILE]", Args: atMost(1),
		Short: "make the changes, or those of a saved plan",
		Long: "Show the plan, ask, and make the changes: updates, then creates, then deletes. " +
			"Deletion is permanent.\n" +
			"Given FILE, apply that saved plan without asking, provided that its users have not changed since.",
		Example: examples(
			"scim-sync apply --dir examples/users --sandbox sandbox.yaml",
			"scim-sync apply plan.json --format json > result.json"),
		RunE: func(cmd *cobra.Command, _ []string) error { return o.run(cmd.Context(), c) },
	}
	dirFlag(cmd, &o.dir)
	formatFlag(cmd, c, reportFormats)
	cmd.Flags().BoolVar(&o.autoApprove, "auto-approve", false, "apply without asking")
	scopeFlags(cmd, &o.scope)
	githubFlag(cmd, &o.github)
	cmd.Flags().BoolVar(&o.reviewed, "reviewed", false,
		"hold each deletion or sensitive grant that no merged pull request's plan showed; needs --github")
	cmd.Flags().StringVar(&o.journal, "journal", "", "add a line of JSON to `FILE` if any write is attempted")
	brazeFlags(cmd, &o.braze, &o.dir)
	checkUsage(cmd, func() error {
		o.saved = cmd.Flags().Arg(0)
		if o.saved == "" && cmd.Flags().NArg() > 0 {
			return errors.New("the name of the saved plan is empty")
		}
		if i := slices.IndexFunc(scopeFlagNames, cmd.Flags().Changed); i >= 0 && o.saved != "" {
			return diag.Problem{
				Message: "--" + scopeFlagNames[i] + " cannot change a saved plan",
				Hint:    "give it to plan, and save the plan again",
			}
		}
		if o.reviewed && !o.github {
			return errors.New("--reviewed needs --github, since it reads the plan comments")
		}
		return checkOutside(o.dir, o.journal)
	})
	return cmd
}

func (o applyOptions) run(ctx context.Context, c *console) error {
	outcome, err := startReport(ctx, c, "apply", o.dir, o.github, o.braze)
	if err != nil {
		return err
	}
	p, braze, err := o.plan(ctx, c)
	if err != nil {
		return err
	}
	if o.reviewed {
		p = outcome.github.HoldUnreviewed(ctx, p, o.dir)
	}
	keepRecord, err := o.openJournal(c)
	if err != nil {
		return err
	}
	applicable := len(p.Blockers) == 0 && len(p.Changes) > 0 && p.Scope.Refusal() == nil
	asks := applicable && o.saved == "" && !o.autoApprove
	stopNotice := func() {}
	applied, err := braze.Apply(ctx, p, reconcile.ApplyOptions{
		Dir: o.dir, Now: c.now(), Fresh: o.saved == "" && !asks,
		Confirm: func(p plan.Plan) error {
			outcome.Plan = &p
			c.warn(p.Warnings...)
			c.aside(func(t report.Terminal) string { return t.Plan(p) })
			if asks && len(p.Changes) > 0 {
				if err := c.confirm(ctx, applyQuestion(p)); err != nil {
					return err
				}
			}
			stopNotice = noteInterrupt(ctx, c, "waiting a few seconds for the writes in flight")
			return nil
		},
	})
	stopNotice()
	problems := slices.Concat(diag.Of(err), diag.Of(keepRecord(applied)))
	outcome.Applied = applied
	if applied == nil {
		return problems
	}
	if len(applied.Moved) > 0 {
		c.note("\nIn Braze, since the plan was made:\n\n" + c.styleOf(c.stderr).Moved(applied.Moved))
	}
	markdown := func() string { return outcome.Markdown(problems, c.warnings).String() }
	err = emit(c, *applied, report.Terminal.Results, markdown)
	return diag.Join(problems, diag.Of(err))
}

func (o applyOptions) openJournal(c *console) (keepRecord func(*reconcile.Applied) error, err error) {
	if o.journal == "" {
		return func(*reconcile.Applied) error { return nil }, nil
	}
	opened, err := journal.Open(o.journal)
	if err != nil {
		return nil, err
	}
	return func(applied *reconcile.Applied) error { return opened.Close(applied, c.now()) }, nil
}

// plan reads the saved plan, or makes one.
func (o applyOptions) plan(ctx context.Context, c *console) (p plan.Plan, braze *reconcile.Braze, err error) {
	if o.saved != "" {
		p, err = reconcile.ReadPlan(o.saved)
		if err != nil {
			return p, nil, err
		}
		braze, err = o.braze.connect(c)
		return p, braze, err
	}
	directory, err := openDirectory(ctx, c, o.dir, o.scope)
	if err != nil {
		return p, nil, err
	}
	if !o.autoApprove && !c.interactive {
		return p, nil, diag.Problem{
			Message: "apply asks before it writes, and there is no terminal to ask on",
			Hint:    `add --auto-approve, or review a plan from "scim-sync plan --out FILE" and apply that file`,
		}
	}
	braze, err = o.braze.connect(c)
	if err != nil {
		return p, nil, err
	}
	p, err = directory.Plan(ctx, braze)
	p.Scope.Dir = c.inRepository(o.dir)
	return p, braze, err
}

func applyQuestion(p plan.Plan) string {
	question := "Apply " + english.Count(len(p.Changes), "change") + " to " + p.Endpoint.URL
	if p.Summary.Delete > 0 {
		question += ", deleting " + english.Count(p.Summary.Delete, "account") + " permanently"
	}
	return question + "?"
}

// noteInterrupt says why the command does not end at once, until stop is called.
func noteInterrupt(ctx context.Context, c *console, why string) (stop func()) {
	noticed := make(chan struct{})
	stopNotice := context.AfterFunc(ctx, func() {
		c.note("\nStopping: " + why + ". Interrupt again to quit at once.\n")
		close(noticed)
	})
	return func() {
		if !stopNotice() {
			<-noticed // or it could come after the results
		}
	}
}
