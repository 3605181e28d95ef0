package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/github"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

func githubFlag(cmd *cobra.Command, enabled *bool) {
	cmd.Flags().BoolVar(enabled, "github", false, "report to GitHub Actions, using its GITHUB_* variables")
}

// runReport is what a command fills in as it goes. github is nil without --github.
type runReport struct {
	report.Outcome
	github *github.Run
}

// startReport returns the report to fill in. With --github, it is published when the command ends, even in failure.
func startReport(
	ctx context.Context, c *console, command, dir string, toGitHub bool, braze brazeOptions,
) (*runReport, error) {
	r := &runReport{Outcome: report.Outcome{Command: command, Dir: c.inRepository(dir)}}
	if !toGitHub {
		return r, nil
	}
	job, err := c.githubJob()
	if err != nil {
		return nil, err
	}
	job.BrazeURL = braze.companyURL(c)
	// An interrupted apply still has a result to report, for as long as the runner lets it.
	lasting, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(publishGrace, cancel) })
	r.github, err = job.Start(command, r.Dir)
	c.closers = append(c.closers, func(problems diag.List) diag.List {
		defer stop()
		annotate(c, "warning", c.warnings)
		annotate(c, "error", problems)
		failures, notes := r.github.Publish(lasting, r.Outcome, problems, c.warnings)
		c.warn(notes...)
		annotate(c, "warning", notes)
		annotate(c, "error", failures)
		return failures
	})
	return r, err
}

func (h host) githubJob() (github.Job, error) {
	wait, err := h.duration("SCIM_SYNC_RETRY_WAIT")
	return github.Job{Getenv: h.getenv, RetryWait: wait}, err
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
	return fileio.InRepository(path, h.getenv("GITHUB_WORKSPACE"))
}
