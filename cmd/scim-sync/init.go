package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/scaffold"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

func newInitCommand(c *console) *cobra.Command {
	var dir string
	cmd := &cobra.Command{
		Use: "init", Args: atMost(0), ValidArgsFunction: cobra.NoFileCompletions,
		Short:   "start a repository: directory, settings, workflows",
		Long:    "Write a starter directory, an editor schema, and GitHub workflows for plan, apply and drift.\nIt never overwrites a file.",
		Example: examples("scim-sync init", "scim-sync init --dir braze/users"),
		RunE:    func(cmd *cobra.Command, _ []string) error { return runInit(c, dir, cmd.Flags().Changed("dir")) },
	}
	dirFlag(cmd, &dir)
	return cmd
}

const nextSteps = `
Next:
  1. Try it, with no Braze account:  scim-sync apply%[1]s --sandbox sandbox.yaml
  2. Delete the example user and profile, set SCIM_SYNC_URL, SCIM_SYNC_ORIGIN and SCIM_SYNC_TOKEN,
     and adopt your company:         scim-sync import%[1]s --roster company-users.csv
  3. On GitHub, where the workflows follow the branch main, set:
     - the variables SCIM_SYNC_URL and SCIM_SYNC_ORIGIN;
     - the variables SCIM_SYNC_REPOSITORY and SCIM_SYNC_REF, to build scim-sync from a source you trust;
     - the secret SCIM_SYNC_TOKEN in two environments, braze-read and braze-apply, each limited to main.
`

func runInit(c *console, given string, named bool) error {
	// GitHub looks for workflows at the top of the repository.
	root := cmp.Or(source.RepositoryRoot("."), ".")
	dir, ok := source.Within(root, given)
	if !ok || dir == "." {
		return diag.Problem{Message: fmt.Sprintf("--dir %q is not below the top of this repository", given), Hint: "run init inside the repository, and give a directory such as users"}
	}
	outcomes, err := scaffold.Write(root, dir)
	if err != nil {
		return err
	}
	for _, outcome := range outcomes {
		line := "wrote " + outcome.Path
		if outcome.Kept {
			line = "kept  " + outcome.Path
		}
		if outcome.Kept && outcome.Path == ".gitignore" {
			line += " (check that it lists sandbox.yaml and plan.json, which hold whole accounts)"
		} else if outcome.Kept && strings.HasPrefix(outcome.Path, ".github/") {
			line += " (check that its dir is " + dir + ")"
		}
		c.print(safe.Text(line) + "\n")
	}
	dirArgument := ""
	if named {
		dirArgument = " --dir " + safe.Text(given)
	}
	c.print(fmt.Sprintf(nextSteps, dirArgument))
	return nil
}
