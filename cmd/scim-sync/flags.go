package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

const maxConcurrency = 128

var (
	brazeFlags    = []string{"url", "origin", "sandbox", "concurrency", "verbose"}
	scopeFlags    = []string{"target", "since", "no-history"}
	dataFormats   = []string{"text", "json", "yaml"}
	reportFormats = []string{"text", "json", "yaml", "markdown"}
)

type options struct {
	args  []string
	given func(flag string) bool

	dir, format, url, origin, sandbox, since, asOf string
	out, roster, permission, workspace             string
	targets                                        []string
	concurrency, maxDeletes, dormant               int

	noHistory, github, verbose, detailedExitCode, autoApprove, force, write, live bool
}

// flagSet defines every flag once, and hands a command the ones that it names.
func (o *options) flagSet(c command) *pflag.FlagSet {
	all := pflag.NewFlagSet("", pflag.ContinueOnError)
	all.StringVar(&o.dir, "dir", "users", "the `DIR` of user, profile and settings files")
	all.StringVar(&o.format, "format", "text", "output `FORMAT`: "+strings.Join(c.formats, ", "))
	all.StringVar(&o.url, "url", "", "Braze's base `URL`, or an instance such as US-01 (or set SCIM_SYNC_URL)")
	all.StringVar(&o.origin, "origin", "", "the service `ORIGIN` configured in Braze (or set SCIM_SYNC_ORIGIN)")
	all.StringVar(&o.sandbox, "sandbox", "", "use a built-in imitation of Braze, kept in `FILE`")
	all.IntVar(&o.concurrency, "concurrency", 16, "at most `N` requests at once")
	all.BoolVar(&o.verbose, "verbose", false, "log each request, with the token masked")
	all.StringArrayVar(&o.targets, "target", nil, "only addresses that match `GLOB`; may be repeated")
	all.StringVar(&o.since, "since", "", "only users whose declaration changed since the git `REF`")
	all.BoolVar(&o.noHistory, "no-history", false, "do not look in git for removed users")
	all.IntVar(&o.maxDeletes, "max-deletes", 0, "allow `N` deletions, in place of maxDeletes in the settings")
	all.StringVar(&o.asOf, "as-of", "", "preview expiries as of `DATE` (YYYY-MM-DD)")
	all.BoolVar(&o.github, "github", false, "report to GitHub Actions, using its GITHUB_* variables")
	all.StringVar(&o.out, "out", "", "save the plan to `FILE`, for show and apply")
	all.BoolVar(&o.detailedExitCode, "detailed-exitcode", false, "exit 2 when there are changes")
	all.BoolVar(&o.autoApprove, "auto-approve", false, "apply without asking")
	all.StringVar(&o.roster, "roster", "", "also look up every address in `FILE`, any CSV or list")
	all.BoolVar(&o.force, "force", false, "replace the declarations that differ from Braze")
	all.BoolVar(&o.write, "write", false, "edit the files")
	all.StringVar(&o.permission, "permission", "", "only holders of the permission `STRING`")
	all.StringVar(&o.workspace, "workspace", "", "only access in the workspace with this `NAME` or ID")
	all.BoolVar(&o.live, "live", false, "read Braze, at one request per user, rather than the files")
	all.IntVar(&o.dormant, "dormant", 0, "only accounts with no sign-in for `DAYS`; needs --live")

	// ContinueOnError, because pflag's own exit code, 2, means "differences found" here.
	own := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
	own.SetOutput(io.Discard)
	own.SortFlags, own.Usage = false, func() {}
	for _, name := range c.flags {
		own.AddFlag(all.Lookup(name))
	}
	return own
}

func (o *options) parse(c command, flags *pflag.FlagSet, args []string) error {
	hint := fmt.Sprintf(`see "scim-sync %s --help"`, c.name)
	err := flags.Parse(args)
	if errors.Is(err, pflag.ErrHelp) {
		return err
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		hint = strings.Replace(spelling.Hint(unknown.GetSpecifiedName(), spelling.Words(c.flags), hint), `mean "`, `mean "--`, 1)
	}
	if err == nil {
		o.args, o.given = flags.Args(), flags.Changed
		err = o.check(c, flags)
	}
	if err != nil {
		return diag.Problem{Message: err.Error(), Hint: hint}
	}
	return nil
}

func (o *options) check(c command, flags *pflag.FlagSet) error {
	for _, name := range c.flags {
		// An unset shell variable must not turn a sandbox run into a real one, or a narrow run into a full one.
		if flags.Changed(name) && flags.Lookup(name).Value.String() == "" {
			return fmt.Errorf("--%s is empty", name)
		}
	}
	for _, target := range o.targets {
		if err := address.CheckGlob(target); err != nil {
			return fmt.Errorf("--target: %w", err)
		}
	}
	if o.asOf != "" {
		date, err := perm.ParseDate(o.asOf)
		if err != nil {
			return fmt.Errorf("--as-of: %w", err)
		}
		o.asOf = string(date)
	}
	o.format = strings.ToLower(o.format)
	switch {
	case c.maxArgs != unlimited && len(o.args) > c.maxArgs:
		return fmt.Errorf("unexpected argument %q", o.args[c.maxArgs])
	case o.given("format") && !slices.Contains(c.formats, o.format):
		return fmt.Errorf("--format is %q, and %s has only %s", o.format, c.name, strings.Join(c.formats, ", "))
	case o.concurrency < 1 || o.concurrency > maxConcurrency:
		return fmt.Errorf("--concurrency must be from 1 to %d", maxConcurrency)
	case o.maxDeletes < 0:
		return errors.New("--max-deletes cannot be negative")
	case o.given("dormant") && (o.dormant < 1 || o.dormant > 36500):
		return errors.New("--dormant must be from 1 to 36500 days")
	case o.sandbox != "" && o.url != "":
		return errors.New("give --sandbox or --url, not both")
	case o.since != "" && o.noHistory:
		return errors.New("--since reads git history, so it cannot go with --no-history")
	case o.out != "" && o.asOf != "":
		return errors.New("--as-of is a preview, which cannot be saved with --out")
	}
	return nil
}
