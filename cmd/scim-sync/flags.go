package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

// This file defines the flags that several commands have.

var (
	dataFormats   = []string{"text", "json", "yaml"}
	reportFormats = []string{"text", "json", "yaml", "markdown"}
)

func dirFlag(cmd *cobra.Command, dir *string) {
	cmd.Flags().StringVar(dir, "dir", "users", "the `DIR` of user, profile and settings files")
	_ = cmd.MarkFlagDirname("dir") // it fails only for a flag that is not defined
}

func formatFlag(cmd *cobra.Command, c *console, formats []string) {
	format := cmd.Flags().String("format", "text", "output `FORMAT`: "+strings.Join(formats, ", "))
	completeFlag(cmd, "format", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp))
	checkUsage(cmd, func() error {
		c.format = strings.ToLower(*format)
		if !slices.Contains(formats, c.format) {
			return fmt.Errorf("--format is %q, and %s has only %s", c.format, cmd.Name(), strings.Join(formats, ", "))
		}
		return nil
	})
}

func dateFlag(cmd *cobra.Command, date *perm.Date, name, usage string) {
	text := cmd.Flags().String(name, "", usage)
	completeFlag(cmd, name, cobra.NoFileCompletions)
	checkUsage(cmd, func() (err error) {
		if *text == "" {
			return nil
		}
		*date, err = perm.ParseDate(*text)
		if err != nil {
			return fmt.Errorf("--%s: %w", name, err)
		}
		return nil
	})
}

func asOfFlag(cmd *cobra.Command, date *perm.Date) {
	dateFlag(cmd, date, "as-of",
		"look ahead: today's files, less what will have expired by `DATE` (YYYY-MM-DD)")
}

func noHistoryFlag(cmd *cobra.Command, noHistory *bool) {
	cmd.Flags().BoolVar(noHistory, "no-history", false, "do not look in git for removed users")
}

func targetFlag(cmd *cobra.Command, targets *[]string) {
	cmd.Flags().StringArrayVar(targets, "target", nil,
		"only addresses that match `GLOB`, such as \"*@agency.example\"; may be repeated")
	completeFlag(cmd, "target", fromFiles(addressesOf))
	checkUsage(cmd, func() error {
		for i, target := range *targets {
			(*targets)[i] = address.AsMeant(target)
			if err := address.CheckGlob((*targets)[i]); err != nil {
				return fmt.Errorf("--target: %w", err)
			}
		}
		return nil
	})
}

var scopeFlagNames = []string{"target", "since", "everyone", "no-history", "max-deletes"}

// scopeFlags defines the flags that decide what goes into a plan.
func scopeFlags(cmd *cobra.Command, scope *reconcile.Options) {
	targetFlag(cmd, &scope.Targets)
	cmd.Flags().StringVar(&scope.Since, "since", "", "only users whose files changed since the commit or branch `REF`")
	cmd.Flags().BoolVar(&scope.Everyone, "everyone", false, "with --since, read every user all the same")
	noHistoryFlag(cmd, &scope.NoHistory)
	maxDeletes := cmd.Flags().Int("max-deletes", 0, "allow `N` deletions, in place of maxDeletes in the settings")
	checkUsage(cmd, func() error {
		if cmd.Flags().Changed("max-deletes") {
			scope.MaxDeletes = maxDeletes
		}
		switch {
		case *maxDeletes < 0:
			return errors.New("--max-deletes cannot be negative")
		case scope.Since != "" && scope.NoHistory:
			return errors.New("--since reads git history, so it cannot go with --no-history")
		}
		return nil
	})
}

func rosterFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "roster", "", "also look up each address in `FILE`, such as Braze's user export")
}

func readRoster(c *console, path string) ([]string, error) {
	if path == "" {
		return nil, nil
	}
	addresses, warnings, err := table.ReadRoster(path)
	c.warn(warnings...)
	return addresses, err
}

// openDirectory reads the files and their history, and shows their warnings.
func openDirectory(
	ctx context.Context, c *console, dir string, scope reconcile.Options,
) (*reconcile.Directory, error) {
	scope.Now = c.now()
	if scope.AsOf.Lapsed(perm.DateOf(scope.Now)) {
		c.warn(diag.Problem{
			Message: fmt.Sprintf("--as-of %s shows today's files, with the expiries of that day", scope.AsOf),
			Hint:    fmt.Sprintf(`"scim-sync access --at %s" shows the files as they were`, scope.AsOf),
		})
	}
	directory, err := reconcile.Open(ctx, dir, scope)
	if err == nil {
		c.warn(directory.Warnings...)
	}
	return directory, err
}

// checkOutside keeps scim-sync from writing a file that the next run would take for a user.
func checkOutside(dir, path string) error {
	if inside, ok := fileio.Within(dir, path); ok && path != "" && source.Classify(inside).IsYAML() {
		return diag.Problem{
			Pos:     diag.Pos{File: path},
			Message: "this file is inside --dir, where it would be read as a user",
			Hint:    "keep it somewhere else",
		}
	}
	return nil
}
