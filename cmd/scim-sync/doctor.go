package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/doctor/brazecheck"
	"github.com/scim-sync/scim-sync/internal/doctor/filecheck"
	"github.com/scim-sync/scim-sync/internal/doctor/githubcheck"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

type doctorOptions struct {
	dir, probe  string
	workspaces  []string
	autoApprove bool
	braze       brazeOptions
}

func newDoctorCommand(c *console) *cobra.Command {
	var o doctorOptions
	cmd := &cobra.Command{
		Use: "doctor", Args: atMost(0), ValidArgsFunction: cobra.NoFileCompletions,
		Short: "check that the files, Braze and GitHub are set up as scim-sync assumes",
		Long: "Check the files, git, Braze and GitHub, and say how to mend what is wrong. A failure exits 1.\n" +
			fmt.Sprintf("It only reads, with at most %d requests to Braze. ", brazecheck.MaxRequests) +
			"For GitHub, set GH_TOKEN to a repository admin's token.\n\n" +
			"--probe instead tries writes on one throw-away account, which it creates and deletes. It asks first.",
		Example: examples(
			"scim-sync doctor",
			"scim-sync doctor --probe it+probe@example.com --workspace Staging"),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if o.probe != "" {
				return o.runProbe(cmd.Context(), c)
			}
			return o.run(cmd.Context(), c)
		},
	}
	dirFlag(cmd, &o.dir)
	formatFlag(cmd, c, dataFormats)
	cmd.Flags().StringVar(&o.probe, "probe", "", "try writes on a throw-away account with this new `ADDRESS`")
	cmd.Flags().StringArrayVar(&o.workspaces, "workspace", nil,
		"the workspace to probe in, by `NAME`; a second one replaces that taken from the files")
	completeFlag(cmd, "workspace", fromFiles(namesOf(desired.WorkspaceGrant)))
	cmd.Flags().BoolVar(&o.autoApprove, "auto-approve", false, "probe without asking")
	brazeFlags(cmd, &o.braze, &o.dir)
	checkUsage(cmd, func() error {
		switch {
		case o.probe == "" && (len(o.workspaces) > 0 || o.autoApprove):
			return errors.New("--workspace and --auto-approve go only with --probe")
		case o.probe == "":
			return nil
		case !address.Valid(o.probe):
			return fmt.Errorf("--probe: %+q is not an email address", o.probe)
		case len(o.workspaces) == 0 || len(o.workspaces) > 2:
			return errors.New("--probe needs --workspace, once or twice")
		case len(o.workspaces) == 2 && strings.EqualFold(o.workspaces[0], o.workspaces[1]):
			return errors.New("--workspace names the same workspace twice")
		}
		return nil
	})
	return cmd
}

func (o doctorOptions) run(ctx context.Context, c *console) error {
	job, err := c.githubJob()
	if err != nil {
		return err
	}
	files := filecheck.Read(ctx, o.dir, c.now())
	checks := files.Checks(ctx)

	var usage scim.Usage
	config, err := o.braze.served(c)
	problem, _ := errors.AsType[diag.Problem](err)
	switch {
	case problem.Code == codeNotConnected:
		checks = append(checks, brazecheck.Connection.SkipFor(err))
	case err != nil:
		checks = append(checks, brazecheck.Connection.FailFor(err))
	default:
		var brazeChecks []doctor.Check
		brazeChecks, usage = brazecheck.Run(ctx, config, files.Config, perm.DateOf(c.now()))
		checks = append(checks, brazeChecks...)
		if o.braze.sandbox == "" {
			checks = append(checks, files.CompareWithWorkflows(config)...)
		}
	}

	if files.Workflows == nil {
		checks = append(checks,
			githubcheck.RepositoryCheck.Skip("GitHub's settings", "the workflows have to be readable first"))
	} else {
		checks = append(checks, githubcheck.Run(ctx, job, o.dir, *files.Workflows, c.now())...)
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return printChecks(c, checks, usage)
}

// printChecks returns an error if a check failed.
func printChecks(c *console, checks []doctor.Check, usage scim.Usage) error {
	found := doctor.Report{Checks: checks}
	if err := emit(c, found, report.Terminal.Checks, nil); err != nil {
		return err
	}
	if usage.Used > 0 {
		c.aside(func(report.Terminal) string { return report.Usage(usage) + "\n" })
	}
	if failed := found.Count(doctor.Failed); failed > 0 {
		return errors.New(english.Count(failed, "check") + " failed")
	}
	return nil
}
