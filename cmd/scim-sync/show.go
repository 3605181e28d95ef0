package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

func newShowCommand(c *console) *cobra.Command {
	cmd := &cobra.Command{
		Use: "show FILE", Args: atMost(1),
		Short:   "render a saved plan",
		Long:    "Render a plan that was saved with plan --out. It needs neither the files nor Braze.",
		Example: examples("scim-sync show plan.json", "scim-sync show plan.json --format markdown"),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return diag.Problem{
					Message: "show needs a saved plan",
					Hint:    `make one with "scim-sync plan --out plan.json", then run "scim-sync show plan.json"`,
				}
			}
			p, err := reconcile.ReadPlan(args[0])
			if err != nil {
				return err
			}
			c.warn(slices.Concat(p.Warnings, p.Blockers)...)
			return showPlan(c, p)
		},
	}
	formatFlag(cmd, c, reportFormats)
	return cmd
}
