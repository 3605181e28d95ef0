package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// usageError adds a hint to a mistake on the command line.
func usageError(cmd *cobra.Command, err error) error {
	if _, hinted := errors.AsType[diag.Problem](err); hinted || err == nil {
		return err
	}
	hint := fmt.Sprintf(`see "%s --help"`, cmd.CommandPath())
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
		hint = spelling.Hint(unknown.GetSpecifiedName(), spelling.Words(names), hint)
	}
	return diag.Problem{Message: err.Error(), Hint: hint}
}

// checkUsage adds a check of the flags, which runs before the command does.
func checkUsage(cmd *cobra.Command, check func() error) {
	earlier := cmd.PreRunE
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		if earlier != nil {
			if err := earlier(cmd, args); err != nil {
				return err
			}
		}
		return usageError(cmd, check())
	}
}

// refuseEmptyFlags keeps an unset shell variable from turning a sandbox run into a real one,
// or a narrow run into a full one.
func refuseEmptyFlags(cmd *cobra.Command) {
	checkArgs := cmd.Args
	cmd.Args = func(cmd *cobra.Command, args []string) (err error) {
		cmd.Flags().Visit(func(flag *pflag.Flag) {
			list, isList := flag.Value.(pflag.SliceValue)
			if err == nil && (flag.Value.String() == "" || isList && slices.Contains(list.GetSlice(), "")) {
				err = fmt.Errorf("--%s is empty", flag.Name)
			}
		})
		return usageError(cmd, cmp.Or(err, checkArgs(cmd, args)))
	}
}

func atMost(n int) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) > n {
			return fmt.Errorf("unexpected argument %q", args[n])
		}
		return nil
	}
}

func onlyAddresses(_ *cobra.Command, args []string) error {
	for _, arg := range args {
		if !address.Valid(arg) {
			return diag.Problem{
				Message: fmt.Sprintf("%+q is not an email address", arg),
				Hint:    "give whole addresses; a file of them goes after --roster",
			}
		}
	}
	return nil
}

// plainFlags lists flags without pflag's "[=true|false]" after each switch.
func plainFlags(flags *pflag.FlagSet) string {
	var out strings.Builder
	flags.VisitAll(func(flag *pflag.Flag) {
		value, usage := pflag.UnquoteUsage(flag)
		if flag.Value.Type() == "bool" {
			value = ""
		}
		if !slices.Contains([]string{"", "0", "false", "[]"}, flag.DefValue) {
			usage += " (default " + flag.DefValue + ")"
		}
		fmt.Fprintf(&out, "  %-21s %s\n", "--"+flag.Name+" "+value, usage)
	})
	return out.String()
}
