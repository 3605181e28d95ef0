package main

import (
	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/everyday"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func newMoveCommand(c *console) *cobra.Command {
	var path string
	var membersOf []string
	var to everyday.Moving
	cmd := &cobra.Command{
		Use: "move [ADDRESS...]", Args: addressesOr("members-of"), ValidArgsFunction: fromFiles(addressesOf),
		Short: "give people the profiles of another job, or join two profiles",
		Long: "Replace people's profiles, and drop their extra permissions and their exceptions. It writes the\n" +
			"files at once, and never contacts Braze. With only --department, their access stays.\n\n" +
			"With --members-of, swap that one profile for everyone who has it, and remove it. They keep their\n" +
			"extras, and the exceptions that still apply.",
		Example: examples(
			"scim-sync move ana@example.com --profile analyst --department bi",
			"scim-sync move --members-of marketer-us-legacy --profile marketer-us"),
		RunE: func(_ *cobra.Command, addresses []string) error {
			return runEveryday(c, path, func(dir *edit.Dir, today perm.Date) (everyday.Report, error) {
				if len(membersOf) > 0 {
					return everyday.MoveMembers(dir, membersOf, to, today)
				}
				return everyday.Move(dir, addresses, to, today)
			})
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&to.Profiles, "profile", nil, "the `NAME` of the new profile; may be repeated")
	flags.StringVar(&to.Department, "department", "", "the `NAME` of the new department")
	flags.BoolVar(&to.KeepExtras, "keep-extras", false, "keep their extra permissions and their exceptions")
	flags.StringArrayVar(&membersOf, "members-of", nil, "move everyone who has the profile `NAME`; may be repeated")
	dirFlag(cmd, &path)
	formatFlag(cmd, c, dataFormats)
	completeFlag(cmd, "profile", fromFiles(profilesOf))
	completeFlag(cmd, "members-of", fromFiles(profilesOf))
	completeFlag(cmd, "department", fromFiles(departmentsOf))
	checkUsage(cmd, func() error {
		if len(to.Profiles) == 0 && (to.Department == "" || len(membersOf) > 0) {
			return diag.Problem{Message: "move needs to know where to", Hint: "give --profile"}
		}
		return nil
	})
	return cmd
}
