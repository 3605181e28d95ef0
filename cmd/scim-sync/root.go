package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// errDifferences is no failure: the command worked, and exits 2.
var errDifferences = errors.New("differences found")

func init() {
	cobra.EnableCommandSorting = false // each group is in the order of the work
	cobra.AddTemplateFunc("plainFlags", plainFlags)
}

func newRootCommand(c *console) *cobra.Command {
	root := &cobra.Command{
		Use:   "scim-sync",
		Short: "manage Braze dashboard users and their permissions as code",
		Long: "scim-sync manages Braze dashboard users and their permissions as code.\n\n" +
			"To reach Braze, set SCIM_SYNC_URL, SCIM_SYNC_ORIGIN and SCIM_SYNC_TOKEN (or SCIM_SYNC_TOKEN_FILE).\n" +
			"Exit codes: 0 done, 1 error, 2 differences found.",
		Example: examples(
			"scim-sync init",
			"scim-sync apply --sandbox sandbox.yaml     # try it, with no Braze account",
			"scim-sync grant --help"),
		SilenceErrors: true, SilenceUsage: true, DisableAutoGenTag: true,
	}
	addGroup(root, "Everyday changes, made in the files:",
		newAddCommand(c), newGrantCommand(c), newRevokeCommand(c), newMoveCommand(c), newRemoveCommand(c))
	addGroup(root, "Check the files, and bring Braze in line:",
		newValidateCommand(c), newPlanCommand(c), newApplyCommand(c), newDriftCommand(c), newShowCommand(c))
	addGroup(root, "Audits:",
		newAccessCommand(c), newLogCommand(c), newCertifyCommand(c))
	addGroup(root, "Setting up, and upkeep:",
		newInitCommand(c), newDoctorCommand(c), newImportCommand(c), newTidyCommand(c), newMigrateCommand(c),
		newRenameCommand(c))
	addGroup(root, "Reference:",
		newPermissionsCommand(c), newSchemaCommand(c), newCompletionCommand(c), newVersionCommand(c), newManCommand())
	for _, cmd := range root.Commands() {
		cmd.Flags().SortFlags = false
		refuseEmptyFlags(cmd)
	}
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), ".LocalFlags.FlagUsages", "plainFlags .LocalFlags", 1))
	root.SetFlagErrorFunc(usageError)
	root.SetOut(c.stdout)
	root.SetErr(c.stderr)
	return root
}

// addGroup adds commands that the help lists together, under a title.
func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	root.SetHelpCommandGroupID(title) // so that cobra's own command joins the last group
	for _, cmd := range commands {
		cmd.GroupID = title
		root.AddCommand(cmd)
	}
}

// execute runs one command line and returns its exit code.
func execute(ctx context.Context, args []string, h host) int {
	c := &console{host: h, format: "text", warned: map[diag.Problem]bool{}}
	return c.finish(dispatch(ctx, c, args))
}

// dispatch is stricter than cobra, which exits 0 with no command or for help on an unknown one.
func dispatch(ctx context.Context, c *console, args []string) error {
	root := newRootCommand(c)
	switch {
	case len(args) == 0:
		c.note(root.Long + "\n\n" + root.UsageString())
		return errors.New("no command given")
	case args[0] == "--version":
		args = []string{"version"}
	case slices.Contains([]string{"help", "--help", "-h"}, args[0]):
		if len(args) == 1 || strings.HasPrefix(args[1], "-") || args[1] == "help" {
			return root.Help()
		}
		args = []string{args[1], "--help"}
	}
	known := args[0] == cobra.ShellCompRequestCmd || args[0] == cobra.ShellCompNoDescRequestCmd
	var names []string
	for _, cmd := range root.Commands() {
		known = known || cmd.Name() == args[0]
		if !cmd.Hidden {
			names = append(names, cmd.Name())
		}
	}
	if !known {
		const usage = `the command comes first, then its flags; "scim-sync --help" lists the commands`
		return diag.Problem{
			Message: fmt.Sprintf("unknown command %q", args[0]),
			Hint:    spelling.Hint(args[0], spelling.Words(names), usage),
		}
	}
	root.SetArgs(args)
	return root.ExecuteContext(ctx)
}

func examples(lines ...string) string { return "  " + strings.Join(lines, "\n  ") }
