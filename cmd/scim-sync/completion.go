package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/edit/rename"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

func newCompletionCommand(c *console) *cobra.Command {
	shells := []string{"bash", "zsh", "fish", "powershell"}
	return &cobra.Command{
		Use: "completion " + strings.Join(shells, "|"), Args: atMost(1), ValidArgs: shells,
		Short: "print a completion script for a shell",
		Long: "Print a script that completes commands and flags, and the addresses, profiles, permissions,\n" +
			"workspaces, teams, roles and sets of --dir. It reads only the files, never Braze.",
		Example: examples(
			"scim-sync completion bash > ~/.local/share/bash-completion/completions/scim-sync",
			`scim-sync completion zsh > "${fpath[1]}/_scim-sync"`,
			"scim-sync completion fish > ~/.config/fish/completions/scim-sync.fish",
			"scim-sync completion powershell | Out-String | Invoke-Expression"),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch shell := strings.ToLower(strings.Join(args, "")); shell {
			case "bash":
				return cmd.Root().GenBashCompletionV2(c.stdout, true)
			case "zsh":
				return cmd.Root().GenZshCompletion(c.stdout)
			case "fish":
				return cmd.Root().GenFishCompletion(c.stdout, true)
			case "powershell":
				return cmd.Root().GenPowerShellCompletionWithDesc(c.stdout)
			default:
				return diag.Problem{
					Message: fmt.Sprintf("there is no completion for the shell %q", shell),
					Hint:    "give one of " + strings.Join(shells, ", "),
				}
			}
		},
	}
}

func completeFlag(cmd *cobra.Command, name string, complete cobra.CompletionFunc) {
	if err := cmd.RegisterFlagCompletionFunc(name, complete); err != nil {
		panic(err) // the flag is not defined
	}
}

// fromFiles completes with words from --dir. A directory with errors has none.
func fromFiles(wordsOf func(*desired.Config) []string) cobra.CompletionFunc {
	return func(cmd *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
		config := &desired.Config{}
		dir := cmd.Flag("dir").Value.String()
		if directory, err := reconcile.Open(cmd.Context(), dir, reconcile.Options{NoHistory: true}); err == nil {
			config = directory.Config
		}
		words := slices.DeleteFunc(wordsOf(config), func(word string) bool {
			return !safeToOffer(word) || !strings.HasPrefix(spelling.FoldCase(word), spelling.FoldCase(typed))
		})
		slices.Sort(words)
		return slices.Compact(words), cobra.ShellCompDirectiveNoFileComp
	}
}

// safeToOffer is false for a word that a shell might run. Some expand what they are offered, and words come from files.
func safeToOffer(word string) bool {
	expands := strings.ContainsAny(word, "$`\\") || strings.Contains(word, "<(") || strings.Contains(word, ">(")
	return word != "" && safe.Text(word) == word && !expands
}

func addressesOf(config *desired.Config) []string {
	var addresses []string
	for _, user := range config.Managed() {
		addresses = append(addresses, user.UserName)
	}
	return addresses
}

func permissionsOf(config *desired.Config) []string {
	var permissions []string
	for _, entry := range perm.Catalog() {
		permissions = append(permissions, entry.String)
	}
	for _, extra := range config.Settings.ExtraPermissions {
		permissions = append(permissions, extra...)
	}
	return permissions
}

func workspacesOf(config *desired.Config) []string {
	var workspaces []string
	for _, user := range config.Users {
		for _, grant := range user.Grants {
			workspaces = append(workspaces, grant.Workspace.String())
		}
	}
	return workspaces
}

func profilesOf(config *desired.Config) []string {
	var profiles []string
	for _, profile := range config.Profiles {
		profiles = append(profiles, profile.Name)
	}
	return profiles
}

func departmentsOf(*desired.Config) []string {
	var departments []string
	for _, department := range perm.Departments() {
		departments = append(departments, department.String)
	}
	return departments
}

// namesOf lists the workspaces, teams, roles or sets that users and profiles give by name.
func namesOf(kind desired.Kind) func(*desired.Config) []string {
	return func(config *desired.Config) (names []string) {
		add := func(grants []desired.Grant) {
			for _, grant := range grants {
				if kind == desired.WorkspaceGrant {
					names = append(names, grant.Workspace.Name)
				} else if grant.Kind == kind {
					names = append(names, grant.Ref.Name)
				}
			}
		}
		for _, user := range config.Users {
			add(user.Grants)
		}
		for _, profile := range config.Profiles {
			add(profile.Grants)
		}
		return names
	}
}

func completeRename(cmd *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	switch {
	case len(args) == 0:
		notTyped := func(kind string) bool { return !strings.HasPrefix(kind, typed) }
		kinds := slices.DeleteFunc(rename.NameKinds(), notTyped)
		return kinds, cobra.ShellCompDirectiveNoFileComp
	case len(args) > 1:
		return nil, cobra.ShellCompDirectiveNoFileComp
	case strings.EqualFold(args[0], string(rename.ProfileName)):
		return fromFiles(profilesOf)(cmd, args, typed)
	}
	return fromFiles(namesOf(desired.Kind(strings.ToLower(args[0]))))(cmd, args, typed)
}
