package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

const (
	maxConcurrency = 128
	// codeNotConnected marks the error for a URL, origin or token that was not given at all.
	codeNotConnected = "notConnected"
)

// brazeOptions say where Braze is. They come from flags and variables, never from the files.
type brazeOptions struct {
	url, origin, sandbox string
	concurrency          int
	verbose              bool
}

func brazeFlags(cmd *cobra.Command, o *brazeOptions, dir *string) {
	flags := cmd.Flags()
	flags.StringVar(&o.url, "url", "", "Braze's base `URL`, or an instance such as US-01 (or set SCIM_SYNC_URL)")
	flags.StringVar(&o.origin, "origin", "", "the service `ORIGIN` configured in Braze (or set SCIM_SYNC_ORIGIN)")
	flags.StringVar(&o.sandbox, "sandbox", "", "use a built-in imitation of Braze, kept in `FILE`")
	flags.IntVar(&o.concurrency, "concurrency", 16, "at most `N` requests at once")
	flags.BoolVar(&o.verbose, "verbose", false, "log each request, with the token masked")
	checkUsage(cmd, func() error {
		switch {
		case o.concurrency < 1 || o.concurrency > maxConcurrency:
			return fmt.Errorf("--concurrency must be from 1 to %d", maxConcurrency)
		case o.sandbox != "" && o.url != "":
			return errors.New("give --sandbox or --url, not both")
		}
		return checkOutside(*dir, o.sandbox)
	})
}

// connect opens Braze or the sandbox. When the command ends, it prints how much of the quota was used.
func (o brazeOptions) connect(c *console) (*reconcile.Braze, error) {
	config, err := o.config(c)
	if err != nil {
		return nil, err
	}
	var braze *reconcile.Braze
	if o.sandbox != "" {
		braze, err = reconcile.ConnectSandbox(o.sandbox, config)
	} else {
		braze, err = reconcile.Connect(config)
	}
	if err != nil {
		return nil, err
	}
	braze.Concurrency = o.concurrency
	if !o.verbose {
		braze.Progress = c.progress
	}
	c.closers = append(c.closers, func(diag.List) diag.List {
		braze.Close()
		c.aside(func(report.Terminal) string { return report.Usage(braze.Usage()) + "\n" })
		return nil
	})
	return braze, nil
}

func (o brazeOptions) config(c *console) (config scim.Config, err error) {
	config.Timeout, err = c.duration("SCIM_SYNC_TIMEOUT")
	if err != nil {
		return config, err
	}
	config.RetryWait, err = c.duration("SCIM_SYNC_RETRY_WAIT")
	if err != nil {
		return config, err
	}
	config.Waiting = c.waiting
	config.Grace = writeGrace
	if o.verbose {
		config.Log = func(line string) { c.note(safe.Text(line) + "\n") }
	}
	if o.sandbox != "" {
		return config, nil
	}
	config.Token, err = c.token()
	if err != nil {
		return config, err
	}
	config.URL = cmp.Or(o.url, c.getenv("SCIM_SYNC_URL"))
	config.Origin = cmp.Or(o.origin, c.getenv("SCIM_SYNC_ORIGIN"))
	var missing []string
	if config.URL == "" {
		missing = append(missing, "SCIM_SYNC_URL (or --url)")
	}
	if config.Origin == "" {
		missing = append(missing, "SCIM_SYNC_ORIGIN (or --origin)")
	}
	if config.Token == "" {
		missing = append(missing, "SCIM_SYNC_TOKEN (or SCIM_SYNC_TOKEN_FILE)")
	}
	if len(missing) > 0 {
		return config, diag.Problem{
			Code:    codeNotConnected,
			Message: "cannot reach Braze without " + english.List(missing, len(missing)),
			Hint: "the token and origin are under Settings > Company Settings > Admin Settings > SCIM Provisioning; " +
				"to try scim-sync without Braze, add --sandbox sandbox.yaml",
		}
	}
	return config, nil
}

func (h host) duration(variable string) (time.Duration, error) {
	text := h.getenv(variable)
	if text == "" {
		return 0, nil
	}
	if d, err := time.ParseDuration(text); err == nil && d > 0 {
		return d, nil
	}
	return 0, diag.Problem{
		Message: variable + " is not a duration",
		Hint:    "write a number and a unit, such as 30s or 500ms",
	}
}

func (h host) token() (string, error) {
	token, path := h.getenv("SCIM_SYNC_TOKEN"), h.getenv("SCIM_SYNC_TOKEN_FILE")
	if path == "" {
		return token, nil
	}
	if token != "" {
		return "", diag.Problem{Message: "both SCIM_SYNC_TOKEN and SCIM_SYNC_TOKEN_FILE are set", Hint: "unset one"}
	}
	token, err := fileio.ReadText(path, 1)
	if err != nil {
		// Not the path, in case the token itself was put in this variable.
		return "", diag.Problem{
			Message: "the file at SCIM_SYNC_TOKEN_FILE is missing, unreadable or not text",
			Hint:    "give the path of a file that holds only the token",
		}
	}
	return token, nil
}

// companyURL is Braze's URL as it was given, or "" for a sandbox. It needs no token, so a failed run has it too.
func (o brazeOptions) companyURL(c *console) string {
	if o.sandbox != "" {
		return ""
	}
	return strings.TrimRight(strings.ToLower(strings.TrimSpace(cmp.Or(o.url, c.getenv("SCIM_SYNC_URL")))), "/")
}

// served is config for a command that makes its own clients. A sandbox is served until the command ends.
func (o brazeOptions) served(c *console) (scim.Config, error) {
	config, err := o.config(c)
	if err != nil || o.sandbox == "" {
		return config, err
	}
	config, stop, err := sandbox.Serve(o.sandbox, config)
	if err == nil {
		c.closers = append(c.closers, func(diag.List) diag.List {
			stop()
			return nil
		})
	}
	return config, err
}
