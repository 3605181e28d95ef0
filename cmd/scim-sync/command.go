package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// errDifferences is no failure: the command worked, and exits 2.
var errDifferences = errors.New("differences found")

const unlimited = -1

type command struct {
	name     string
	args     string
	maxArgs  int
	summary  string
	about    string
	examples []string
	flags    []string
	formats  []string
	run      func(context.Context, *invocation) error
}

func commands() []command {
	return []command{
		initCommand(), validateCommand(), planCommand(), applyCommand(), driftCommand(), showCommand(),
		importCommand(), migrateCommand(), accessCommand(), permissionsCommand(), schemaCommand(), versionCommand(),
	}
}

// execute runs one command line and returns its exit code.
func execute(ctx context.Context, args []string, h host) int {
	s := &invocation{host: h}
	return s.finish(ctx, s.dispatch(ctx, args))
}

func (s *invocation) dispatch(ctx context.Context, args []string) error {
	switch {
	case len(args) == 0:
		s.note(overview())
		return errors.New("no command given")
	case args[0] == "--version":
		args = []string{"version"}
	case slices.Contains([]string{"help", "--help", "-h"}, args[0]):
		if len(args) == 1 || strings.HasPrefix(args[1], "-") {
			s.print(overview())
			return nil
		}
		args = []string{args[1], "--help"}
	}

	var names []string
	for _, c := range commands() {
		names = append(names, c.name)
		if c.name != args[0] {
			continue
		}
		flags := s.flagSet(c)
		switch err := s.parse(c, flags, args[1:]); {
		case errors.Is(err, pflag.ErrHelp):
			s.print(c.help(flags))
			return nil
		case err != nil:
			return err
		}
		s.command = c.name
		if err := s.connectGitHub(); err != nil {
			return err
		}
		return c.run(ctx, s)
	}
	return diag.Problem{
		Message: fmt.Sprintf("unknown command %q", args[0]),
		Hint:    spelling.Hint(args[0], spelling.Words(names), `the command comes first, then its flags; "scim-sync --help" lists the commands`),
	}
}

func overview() string {
	var out strings.Builder
	out.WriteString("scim-sync manages Braze dashboard users and their permissions as code.\n\nUsage:\n  scim-sync COMMAND [flags]\n\nCommands:\n")
	for _, c := range commands() {
		fmt.Fprintf(&out, "  %-12s %s\n", c.name, c.summary)
	}
	return out.String() + `
Examples:
  scim-sync init
  scim-sync apply --sandbox sandbox.yaml     # try it, with no Braze account
  scim-sync plan --help

To reach Braze, set SCIM_SYNC_URL, SCIM_SYNC_ORIGIN and SCIM_SYNC_TOKEN (or SCIM_SYNC_TOKEN_FILE).
Exit codes: 0 done, 1 error, 2 differences found.
`
}

func (c command) help(flags *pflag.FlagSet) string {
	usage := strings.TrimSpace("scim-sync " + c.name + " " + c.args)
	if flags.HasFlags() {
		usage += " [flags]"
	}
	text := fmt.Sprintf("%s\n\nUsage:\n  %s\n\nExamples:\n  %s\n", c.about, usage, strings.Join(c.examples, "\n  "))
	if flags.HasFlags() {
		text += "\nFlags:\n"
	}
	flags.VisitAll(func(flag *pflag.Flag) {
		value, usage := pflag.UnquoteUsage(flag)
		if flag.Value.Type() == "bool" {
			value = ""
		}
		if !slices.Contains([]string{"", "0", "false", "[]"}, flag.DefValue) {
			usage += " (default " + flag.DefValue + ")"
		}
		text += fmt.Sprintf("  %-21s %s\n", "--"+flag.Name+" "+value, usage)
	})
	return text
}
