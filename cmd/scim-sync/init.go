package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/scaffold"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

type initOptions struct {
	dir           string
	update, force bool
}

func newInitCommand(c *console) *cobra.Command {
	var o initOptions
	cmd := &cobra.Command{
		Use: "init", Args: atMost(0), ValidArgsFunction: cobra.NoFileCompletions,
		Short: "start a repository: directory, settings, workflows",
		Long: "Write a starter directory, an editor schema, and GitHub workflows for plan, apply and drift.\n" +
			"It never overwrites a file. With --update it rewrites only the workflows, and keeps their values;\n" +
			"the value none clears an optional one.",
		Example: examples(
			"scim-sync init",
			"scim-sync init --dir braze/users",
			"scim-sync init --update --url US-01 --origin https://example.com"),
		RunE: func(cmd *cobra.Command, _ []string) error { return runInit(c, cmd, o) },
	}
	dirFlag(cmd, &o.dir)
	cmd.Flags().BoolVar(&o.update, "update", false, "bring the directory's workflows up to date")
	cmd.Flags().BoolVar(&o.force, "force", false, "with --update, replace workflows that have your own edits")
	for _, setting := range scaffold.Settings {
		cmd.Flags().String(setting.Flag, "", setting.Usage)
	}
	return cmd
}

func runInit(c *console, cmd *cobra.Command, o initOptions) error {
	// GitHub looks for workflows at the top of the repository.
	root := cmp.Or(fileio.RepositoryRoot("."), ".")
	dir, ok := fileio.Within(root, o.dir)
	if !ok || dir == "." {
		return diag.Problem{
			Message: fmt.Sprintf("--dir %q is not below the top of this repository", o.dir),
			Hint:    "run init inside the repository, and give a directory such as users",
		}
	}
	given := scaffold.Values{}
	for _, setting := range scaffold.Settings {
		if flag := cmd.Flags().Lookup(setting.Flag); flag.Changed {
			given[setting.Flag] = flag.Value.String()
		}
	}
	var result scaffold.Result
	var err error
	switch {
	case o.update:
		result, err = scaffold.Update(root, dir, given, o.force)
	case o.force:
		err = diag.Problem{Message: "--force works only with --update", Hint: "add --update to replace the workflows"}
	default:
		result, err = scaffold.Write(root, dir, given)
	}
	if err != nil {
		return err
	}
	for _, outcome := range result.Files {
		c.print(safe.Text(outcomeLine(outcome, o.update)) + "\n")
	}
	dirArgument := ""
	if cmd.Flags().Changed("dir") {
		dirArgument = " --dir " + safe.Argument(o.dir)
	}
	if !o.update {
		c.print(fmt.Sprintf(nextSteps, dirArgument, result.Suffix))
	}
	if result.HadVariables {
		c.print(variablesAreGone)
	}
	if len(result.Unfilled) > 0 {
		c.print("\nThe workflows fail until you fill them in, with scim-sync init --update" + dirArgument + " and:\n")
	}
	for _, setting := range result.Unfilled {
		c.print(setting.Help() + "\n")
	}
	return nil
}

func outcomeLine(outcome scaffold.Outcome, updating bool) string {
	switch {
	case !outcome.Kept:
		return "wrote " + outcome.Path
	case updating:
		return "kept  " + outcome.Path + " (up to date)"
	case outcome.Path == ".gitignore":
		return "kept  .gitignore (check that it lists sandbox.yaml and plan.json, which hold whole accounts)"
	case strings.HasPrefix(outcome.Path, ".github/"):
		return "kept  " + outcome.Path + " (--update brings it up to date)"
	}
	return "kept  " + outcome.Path
}

const nextSteps = `
Next:
  1. Try it, with no Braze account:  scim-sync apply%[1]s --sandbox sandbox.yaml
  2. Delete the example user and profile, set SCIM_SYNC_URL, SCIM_SYNC_ORIGIN and SCIM_SYNC_TOKEN,
     and adopt your company:         scim-sync import%[1]s --roster company-users.csv
  3. Push to a private repository on GitHub, which needs the environments braze-read%[2]s and braze-apply%[2]s.
     See what is left to set up:     scim-sync doctor%[1]s
  4. Merge, then run the workflow "scim-sync apply%[2]s" by hand. The first apply never starts by itself.
`

const variablesAreGone = `
The workflows no longer read repository variables. If you had set SCIM_SYNC_RUNNER or SCIM_SYNC_ROSTER,
give their values with --update --runner and --roster. Delete the variables after the merge.
`
