package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

type validateOptions struct {
	dir    string
	asOf   perm.Date
	github bool
}

func newValidateCommand(c *console) *cobra.Command {
	var o validateOptions
	cmd := &cobra.Command{
		Use: "validate", Args: atMost(0), ValidArgsFunction: cobra.NoFileCompletions,
		Short:   "check the files, offline",
		Long:    "Check every file, and the rules, without Braze or a token. All errors are reported at once.",
		Example: examples("scim-sync validate", "scim-sync validate --dir examples/users --as-of 2027-03-01"),
		RunE:    func(cmd *cobra.Command, _ []string) error { return o.run(cmd.Context(), c) },
	}
	dirFlag(cmd, &o.dir)
	formatFlag(cmd, c, reportFormats)
	asOfFlag(cmd, &o.asOf)
	githubFlag(cmd, &o.github)
	return cmd
}

type validation struct {
	Valid    bool      `json:"valid"`
	Users    int       `json:"users"`
	Profiles int       `json:"profiles"`
	Errors   diag.List `json:"errors"`
	Warnings diag.List `json:"warnings"`
}

func (v validation) verdict() string {
	if !v.Valid {
		return "Not valid: " + english.Count(len(v.Errors), "error") + "."
	}
	return fmt.Sprintf("Valid: %s and %s.", english.Count(v.Users, "user"), english.Count(v.Profiles, "profile"))
}

func (o validateOptions) run(ctx context.Context, c *console) error {
	c.fullWarnings = true
	outcome, err := startReport(ctx, c, "validate", o.dir, o.github, brazeOptions{})
	if err != nil {
		return err
	}
	directory, err := reconcile.Open(ctx, o.dir, reconcile.Options{NoHistory: true, AsOf: o.asOf, Now: c.now()})
	v := validation{Errors: append(diag.List{}, diag.Of(err)...)}
	if err == nil {
		// A plan that reads nobody still checks the rules and the directory as a whole.
		offline := plan.Build(directory.Declared())
		c.warn(slices.Concat(directory.Warnings, directory.Unseen, offline.Warnings).Sorted()...)
		v.Users = len(directory.Config.Users)
		v.Profiles = len(directory.Config.Profiles)
		v.Errors = append(v.Errors, offline.Blockers...)
	}
	v.Valid = len(v.Errors) == 0
	v.Warnings = append(diag.List{}, c.warnings...) // never nil, so that JSON has a list
	outcome.Verdict = v.verdict()
	text := func(_ report.Terminal, v validation) string {
		if !v.Valid {
			return "" // the errors say it
		}
		return v.verdict() + "\n"
	}
	err = emit(c, v, text, func() string { return outcome.Markdown(v.Errors, c.warnings).String() })
	return diag.Join(v.Errors, diag.Of(err))
}
