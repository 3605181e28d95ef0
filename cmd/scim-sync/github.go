package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/github"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

func githubFlag(cmd *cobra.Command, enabled *bool) {
	cmd.Flags().BoolVar(enabled, "github", false, "report to GitHub Actions, using its GITHUB_* variables")
}

// startReport returns the outcome for a command to fill in. With toGitHub, it is published however the command ends.
func startReport(ctx context.Context, c *console, command, dir string, toGitHub bool) (*report.Outcome, error) {
	outcome := &report.Outcome{Command: command, Dir: c.inRepository(dir)}
	if !toGitHub {
		return outcome, nil
	}
	run, err := github.Job{Getenv: c.getenv}.Start(command, outcome.Dir)
	c.closers = append(c.closers, func(problems diag.List) diag.List {
		annotate(c, "warning", c.warnings)
		annotate(c, "error", problems)
		// An interrupted apply still has a result to report.
		failures := run.Publish(context.WithoutCancel(ctx), *outcome, problems, c.warnings)
		annotate(c, "error", failures)
		return failures
	})
	return outcome, err
}

func annotate(c *console, level string, problems diag.List) {
	for _, problem := range problems {
		if problem.File != "" {
			problem.File = c.inRepository(problem.File)
		}
		c.aside(func(report.Terminal) string { return github.Annotation(level, problem) })
	}
}

func (h host) inRepository(path string) string {
	return source.InRepository(path, h.getenv("GITHUB_WORKSPACE"))
}
