package main

import (
	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/everyday"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// This file has what grant, revoke, move and remove share.

// runEveryday opens the directory, lets change edit it, and prints what that did.
func runEveryday(c *console, path string, change func(*edit.Dir, perm.Date) (everyday.Report, error)) error {
	dir, err := edit.Open(path)
	if err != nil {
		return err
	}
	done, err := change(dir, perm.DateOf(c.now()))
	if err != nil {
		return err
	}
	c.warn(done.Warnings...)
	done.Warnings = c.warnings
	return emit(c, done, everyday.Text, nil)
}

// addressesOr demands either addresses or a flag that chooses the people in their place. flag may be empty.
func addressesOr(flag string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		isGiven := flag != "" && cmd.Flags().Changed(flag) && cmd.Flag(flag).Value.String() != "false"
		switch {
		case isGiven && len(args) > 0:
			return diag.Problem{Message: "--" + flag + " goes with no address", Hint: "give one or the other"}
		case !isGiven && len(args) == 0:
			message := cmd.Name() + " takes one address or more"
			if flag != "" {
				message += ", or --" + flag
			}
			return diag.Problem{Message: message, Hint: `"scim-sync ` + cmd.Name() + ` --help" has examples`}
		}
		return nil
	}
}

// selectionFlags defines the flags that name some access.
func selectionFlags(cmd *cobra.Command, what *everyday.Selection) {
	define := func(values *[]string, name, usage string, wordsOf func(*desired.Config) []string) {
		cmd.Flags().StringArrayVar(values, name, nil, usage+"; may be repeated")
		completeFlag(cmd, name, fromFiles(wordsOf))
	}
	define(&what.Permissions, "permission", "a permission `STRING`", permissionsOf)
	define(&what.Workspaces, "workspace", "a workspace's `NAME` or ID", namesOf(desired.WorkspaceGrant))
	define(&what.Teams, "team", "a team's `NAME` or ID", namesOf(desired.TeamGrant))
	define(&what.Profiles, "profile", "a profile's `NAME`", profilesOf)
	define(&what.Roles, "role", "a role's `NAME` or ID", namesOf(desired.RoleGrant))
	define(&what.Sets, "set", "a permission set's `NAME` or ID", namesOf(desired.SetGrant))
}
