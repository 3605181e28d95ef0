package main

import (
	"context"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/schollz/progressbar/v3"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// invocation is one run of one command.
type invocation struct {
	host
	options
	outcome
	command string

	braze    *connection
	reporter *reporter
	warnings diag.List
	printErr error
	stderrMu sync.Mutex
}

func (s *invocation) today() perm.Date {
	if s.asOf != "" {
		return perm.Date(s.asOf)
	}
	return perm.DateOf(s.now())
}

func (s *invocation) styleOf(out stream) report.Terminal {
	return report.Terminal{Colour: out.terminal && s.getenv("NO_COLOR") == "" && s.getenv("TERM") != "dumb"}
}

// print writes a result. The text must be harmless already.
func (s *invocation) print(text string) {
	if _, err := io.WriteString(s.stdout, text); err != nil {
		s.printErr = err
	}
}

// note writes to stderr. The text must be harmless already.
func (s *invocation) note(text string) {
	s.stderrMu.Lock()
	defer s.stderrMu.Unlock()
	_, _ = io.WriteString(s.stderr, text) // there is nowhere left to complain
}

// aside writes what belongs with a text result, and would spoil any other.
func (s *invocation) aside(text func(report.Terminal) string) {
	if s.format == "text" {
		s.print(text(s.styleOf(s.stdout)))
	} else {
		s.note(text(s.styleOf(s.stderr)))
	}
}

func (s *invocation) warn(warnings ...diag.Problem) {
	s.warnings = append(s.warnings, warnings...)
	s.note(s.styleOf(s.stderr).Warnings(warnings))
}

// emit prints a result in the chosen format. markdown is nil for the commands that have none.
func emit[T any](s *invocation, value T, text func(report.Terminal, T) string, markdown func() string) error {
	var encoded []byte
	var err error
	switch s.format {
	case "json":
		encoded, err = safe.JSON(value)
		s.print(string(encoded))
	case "yaml":
		encoded, err = safe.YAML(value)
		s.print(safe.Block(string(encoded)))
	case "markdown":
		s.print(markdown())
	default:
		s.print(text(s.styleOf(s.stdout), value))
	}
	return err
}

// progress shows a bar on a terminal.
func (s *invocation) progress(label string, total int) (step, done func()) {
	if !s.stderr.terminal || s.verbose || total == 0 {
		return func() {}, func() {}
	}
	bar := progressbar.NewOptions(total, progressbar.OptionSetWriter(s.stderr), progressbar.OptionSetDescription(label),
		progressbar.OptionShowCount(), progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
	return func() { _ = bar.Add(1) }, func() { _ = bar.Clear() }
}

// problemsOf words an error. Finding differences is no problem.
func problemsOf(err error) diag.List {
	if errors.Is(err, errDifferences) {
		return nil
	}
	if errors.Is(err, context.Canceled) {
		return diag.List{{Message: "interrupted", Hint: "run the same command again to finish"}}
	}
	return diag.Of(err)
}

func errorOf(problems ...diag.List) error {
	if all := slices.Concat(problems...); len(all) > 0 {
		return all
	}
	return nil
}

// finish reports how the run ended, and returns its exit code.
func (s *invocation) finish(ctx context.Context, err error) int {
	problems := append(problemsOf(err), diag.Of(s.printErr)...)
	s.note(s.styleOf(s.stderr).Errors(problems))
	if s.reporter != nil {
		// An interrupted apply still has a result to report.
		failures := s.publish(context.WithoutCancel(ctx), problems)
		s.note(s.styleOf(s.stderr).Errors(failures))
		problems = append(problems, failures...)
	}
	if s.braze != nil {
		s.braze.close()
		s.aside(func(report.Terminal) string { return report.Usage(s.braze.Usage()) + "\n" })
	}
	switch {
	case len(problems) > 0:
		return exitError
	case err != nil:
		return exitDifferences
	}
	return exitDone
}
