package main

import (
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
)

// newManCommand is for scripts/release, so the help does not list it.
func newManCommand() *cobra.Command {
	return &cobra.Command{
		Use: "man DIR", Args: cobra.ExactArgs(1), Hidden: true,
		Short:   "write a man page for each command",
		Example: examples("scim-sync man man1"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := os.MkdirAll(args[0], 0o755); err != nil {
				return err
			}
			header := &doc.GenManHeader{Section: "1", Source: "scim-sync", Manual: "scim-sync manual"}
			return doc.GenManTree(cmd.Root(), header, args[0])
		},
	}
}
