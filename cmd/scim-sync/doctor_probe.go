package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/scim-sync/scim-sync/internal/doctor/filecheck"
	"github.com/scim-sync/scim-sync/internal/doctor/probe"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

func (o doctorOptions) runProbe(ctx context.Context, c *console) error {
	if !o.autoApprove && !c.interactive {
		return diag.Problem{
			Message: "--probe asks before it writes, and there is no terminal to ask on",
			Hint:    "add --auto-approve",
		}
	}
	files := filecheck.Read(ctx, o.dir, c.now())
	if err := files.RefuseIfKnown(o.probe); err != nil {
		return err
	}
	config, err := o.braze.served(c)
	if err != nil {
		return err
	}
	// A closed terminal or pipe must not end the process while the account exists.
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGHUP)
	defer stop()
	// SIGPIPE is no reason to stop, since a dropped connection to Braze raises it too.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	options := probe.Options{Config: config, UserName: o.probe, Workspace: o.workspaces[0]}
	if len(o.workspaces) == 2 {
		options.Second = o.workspaces[1]
	} else {
		options.Second = probe.SecondWorkspace(files.Config, options.Workspace)
	}
	if c.interactive {
		options.Ask = func(question string) string { return c.ask(ctx, question) }
	}
	stopNotice := func() {}
	options.Confirm = func() error {
		showProbe(c, options.Steps(), cmp.Or(o.braze.companyURL(c), "the sandbox"))
		if !o.autoApprove {
			if err := c.confirm(ctx, "Go on?"); err != nil {
				return err
			}
		}
		c.note("\n")
		stopNotice = noteInterrupt(ctx, c, "deleting the throw-away account. IF YOU QUIT FIRST, DELETE "+
			safe.Text(o.probe)+" BY HAND")
		return nil
	}
	result, err := probe.Run(ctx, options)
	stopNotice()
	if len(result.Checks) == 0 {
		return err
	}
	if result.LeftBehind != nil {
		// A closer's problems come after all others, even a failure to print the report.
		c.closers = append(c.closers, func(diag.List) diag.List {
			return diag.List{{
				Message: fmt.Sprintf("THE THROW-AWAY ACCOUNT MAY STILL EXIST: %s: %s", o.probe, result.LeftBehind),
				Hint:    `DELETE IT BY HAND under Company Users in the dashboard, if its name starts "scim-sync Probe"`,
			}}
		})
	}
	if errors.Is(err, context.Canceled) {
		err = diag.Problem{Message: "interrupted", Hint: "run it again, with a new address if Braze refuses this one"}
	}
	return diag.Join(diag.Of(err), diag.Of(printChecks(c, result.Checks, result.Usage)))
}

// showProbe writes to stderr, since the steps name the address and the report must not.
func showProbe(c *console, steps []string, company string) {
	lines := []string{"The probe will do this in " + company + ", and touch no other account:"}
	for i, step := range steps {
		lines = append(lines, fmt.Sprintf("  %d. %s", i+1, step))
	}
	lines = append(lines, "Braze may mail the address, and may not let it be used again.")
	c.note(safe.Lines(lines))
}
