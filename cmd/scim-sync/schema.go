package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/scaffold"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

func newSchemaCommand(c *console) *cobra.Command {
	var dir string
	cmd := &cobra.Command{
		Use: "schema [user|profile|settings]", Args: atMost(1), ValidArgs: scaffold.SchemaKinds(),
		Short: "print a JSON Schema for editors",
		Long: "Print a JSON Schema for all three kinds of file, or for one. " +
			"Given --dir, it includes that directory's extraPermissions.",
		Example: examples("scim-sync schema > users/.schema.json", "scim-sync schema user --dir users"),
		RunE: func(cmd *cobra.Command, args []string) error {
			kind := strings.Join(args, "")
			if kind != "" && !slices.Contains(scaffold.SchemaKinds(), kind) {
				return diag.Problem{
					Message: fmt.Sprintf("unknown kind of file %q", kind),
					Hint:    "the kinds are " + strings.Join(scaffold.SchemaKinds(), ", "),
				}
			}
			var extra map[perm.Scope][]string
			if cmd.Flags().Changed("dir") {
				directory, err := reconcile.Open(cmd.Context(), dir, reconcile.Options{NoHistory: true})
				if err != nil {
					return err
				}
				extra = directory.Config.Settings.ExtraPermissions
			}
			encoded, err := scaffold.Schema(kind, extra)
			c.print(string(encoded))
			return err
		},
	}
	dirFlag(cmd, &dir)
	return cmd
}
