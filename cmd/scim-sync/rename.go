package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/rename"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

type renameOptions struct {
	dir       string
	workspace string
}

func newRenameCommand(c *console) *cobra.Command {
	var o renameOptions
	cmd := &cobra.Command{
		Use:               "rename " + strings.Join(rename.NameKinds(), "|") + " OLD NEW",
		Args:              kindAndTwoNames,
		ValidArgsFunction: completeRename,
		Short:             "change the name of a workspace, team, role, set or profile in the files",
		Long: "Edit users, profiles and rules to use a new name, after a rename in the dashboard or to correct\n" +
			"a misspelling. It writes the files at once, and never contacts Braze.",
		Example: examples(
			`scim-sync rename workspace Production "Production EU"`,
			"scim-sync rename team Lifecycle Retention --workspace Production",
			"scim-sync rename profile marketer marketing/member"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(c, args) },
	}
	dirFlag(cmd, &o.dir)
	formatFlag(cmd, c, dataFormats)
	cmd.Flags().StringVar(&o.workspace, "workspace", "", "rename a team only in the workspace with this `NAME` or ID")
	completeFlag(cmd, "workspace", fromFiles(workspacesOf))
	return cmd
}

func kindAndTwoNames(_ *cobra.Command, args []string) error {
	if len(args) != 3 {
		return diag.Problem{
			Message: "rename takes a kind, the old name and the new name",
			Hint:    `put quotes around a name with spaces: scim-sync rename workspace Production "Production EU"`,
		}
	}
	return nil
}

func (o renameOptions) run(c *console, args []string) error {
	dir, err := edit.Open(o.dir)
	if err != nil {
		return err
	}
	renamed, err := rename.Run(dir, rename.Renaming{
		Kind:      rename.NameKind(strings.ToLower(args[0])),
		Old:       args[1],
		New:       args[2],
		Workspace: o.workspace,
	})
	if err != nil {
		return err
	}
	return emit(c, renamed, rename.Text, nil)
}
