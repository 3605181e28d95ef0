package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

type planOptions struct {
	dir, out                 string
	detailedExitCode, github bool
	scope                    reconcile.Options
	braze                    brazeOptions
}

func newPlanCommand(c *console) *cobra.Command {
	var o planOptions
	cmd := &cobra.Command{
		Use: "plan", Args: atMost(0), ValidArgsFunction: cobra.NoFileCompletions,
		Short: "show what would change; never writes to Braze",
		Long:  "Compare the files with Braze and show what apply would change. It never writes to Braze.",
		Example: examples(
			"scim-sync plan --dir examples/users --sandbox sandbox.yaml",
			"scim-sync plan --since origin/main --out plan.json"),
		RunE: func(cmd *cobra.Command, _ []string) error { return o.run(cmd.Context(), c) },
	}
	dirFlag(cmd, &o.dir)
	formatFlag(cmd, c, reportFormats)
	cmd.Flags().StringVar(&o.out, "out", "", "save the plan to `FILE`, for show and apply")
	cmd.Flags().BoolVar(&o.detailedExitCode, "detailed-exitcode", false, "exit 2 when there are changes")
	scopeFlags(cmd, &o.scope)
	asOfFlag(cmd, &o.scope.AsOf)
	githubFlag(cmd, &o.github)
	brazeFlags(cmd, &o.braze, &o.dir)
	checkUsage(cmd, func() error {
		if o.out == "" {
			return nil
		}
		if o.scope.AsOf != "" {
			return errors.New("--as-of is a preview, which cannot be saved with --out")
		}
		if relative, _ := fileio.Within(o.braze.sandbox, o.out); o.braze.sandbox != "" && relative == "." {
			return errors.New("--out and --sandbox name the same file")
		}
		return checkOutside(o.dir, o.out)
	})
	return cmd
}

func (o planOptions) run(ctx context.Context, c *console) error {
	outcome, err := startReport(ctx, c, "plan", o.dir, o.github, o.braze)
	if err != nil {
		return err
	}
	directory, err := openDirectory(ctx, c, o.dir, o.scope)
	if err != nil {
		return err
	}
	braze, err := o.braze.connect(c)
	if err != nil {
		return err
	}
	p, err := directory.Plan(ctx, braze)
	if err != nil {
		return err
	}
	c.warn(p.Warnings...)
	p.Scope.Dir = outcome.Dir
	if o.out != "" || c.format == "json" || c.format == "yaml" {
		p, err = p.Seal()
		if err != nil {
			return err
		}
	}
	outcome.Plan = &p
	if err := diag.Join(diag.Of(showPlan(c, p)), p.Problems(), diag.Of(savePlan(c, p, o.out))); err != nil {
		return err
	}
	if o.detailedExitCode && len(p.Changes) > 0 {
		return errDifferences
	}
	return nil
}

func showPlan(c *console, p plan.Plan) error {
	markdown := func() string { return report.PlanMarkdown(p, p.Problems(), p.Warnings).String() }
	return emit(c, p, report.Terminal.Plan, markdown)
}

// savePlan saves a plan with unknown users too, since they hold up nobody else.
func savePlan(c *console, p plan.Plan, path string) error {
	if path == "" {
		return nil
	}
	if err := p.Scope.Refusal(); err != nil {
		return err
	}
	if len(p.Blockers) > 0 {
		message := "The plan is blocked, so " + path + " was not written."
		if fileio.Exists(path) {
			message += " The file there is an older plan."
		}
		c.note(safe.Text(message) + "\n")
		return nil
	}
	encoded, err := safe.JSON(p)
	if err != nil {
		return err
	}
	if err := fileio.WriteFile(path, encoded, 0o600); err != nil {
		return err
	}
	c.note(safe.Text("Saved to "+path+".") + "\n")
	return nil
}
