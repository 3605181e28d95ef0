package main

import (
	"bufio"
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// console is where one run of one command writes.
type console struct {
	host
	format   string
	warnings diag.List
	// fullWarnings is set by validate, to which the other commands point for the detail.
	fullWarnings bool
	// closers run in order after the errors are printed, however the command ended. They return their own failures.
	closers []func(problems diag.List) diag.List

	warned   map[diag.Problem]bool
	printErr error
	stderrMu sync.Mutex
	activity activity
	answers  *bufio.Reader
}

func (c *console) styleOf(out stream) report.Terminal {
	return report.Terminal{Colour: out.terminal && c.getenv("NO_COLOR") == "" && c.getenv("TERM") != "dumb"}
}

// print writes a result. Text from outside must have been through package safe.
func (c *console) print(text string) {
	if _, err := io.WriteString(c.stdout, text); err != nil {
		c.printErr = err
	}
}

// printLong writes a result piece by piece, as it is worked out. All that can be refused must have been by now.
func (c *console) printLong(write func(io.Writer) error) error {
	out := bufio.NewWriterSize(c.stdout, 64<<10)
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
}

// note writes to stderr. Text from outside must have been through package safe.
func (c *console) note(text string) {
	c.stderrMu.Lock()
	defer c.stderrMu.Unlock()
	_, _ = io.WriteString(c.stderr, text) // there is nowhere left to complain
}

// aside writes text that accompanies the result: to stdout for --format text, and otherwise to stderr,
// where it cannot spoil what a program reads.
func (c *console) aside(text func(report.Terminal) string) {
	if c.format == "text" {
		c.print(text(c.styleOf(c.stdout)))
	} else {
		c.note(text(c.styleOf(c.stderr)))
	}
}

// ask returns the line that the person types, in lower case. It is empty at the end of input, and after an interrupt.
func (c *console) ask(ctx context.Context, question string) string {
	if ctx.Err() != nil {
		return "" // the reader of an earlier question may still be waiting
	}
	if c.answers == nil {
		c.answers = bufio.NewReader(c.stdin)
	}
	c.note("\n" + safe.Text(question) + " ")
	answer := make(chan string, 1)
	go func() {
		line, _ := c.answers.ReadString('\n')
		answer <- line
	}()
	var line string
	select {
	case <-ctx.Done():
	case line = <-answer:
	}
	if !strings.HasSuffix(line, "\n") {
		c.note("\n")
	}
	return strings.ToLower(strings.TrimSpace(line))
}

// confirm comes before any write to Braze. It returns an error unless the person types yes.
func (c *console) confirm(ctx context.Context, question string) error {
	if c.ask(ctx, question+" Type yes:") != "yes" {
		return errors.New(`the answer was not "yes", so nothing was changed`)
	}
	return nil
}

// warn shows each warning once.
func (c *console) warn(warnings ...diag.Problem) {
	shown := len(c.warnings)
	for _, warning := range warnings {
		if !c.warned[warning] {
			c.warned[warning] = true
			c.warnings = append(c.warnings, warning)
		}
	}
	fresh := c.warnings[shown:]
	if !c.fullWarnings {
		fresh = report.Briefly(fresh)
	}
	c.note(c.styleOf(c.stderr).Warnings(fresh))
}

// emit prints a result in the chosen format. markdown is nil for the commands that have none.
func emit[T any](c *console, value T, text func(report.Terminal, T) string, markdown func() string) error {
	var encoded []byte
	var err error
	switch c.format {
	case "json":
		encoded, err = safe.JSON(value)
		c.print(string(encoded))
	case "yaml":
		encoded, err = safe.YAML(value)
		c.print(string(encoded))
	case "markdown":
		c.print(markdown())
	default:
		c.print(text(c.styleOf(c.stdout), value))
	}
	return err
}

// finish reports how the run ended, and returns its exit code.
func (c *console) finish(err error) int {
	differences := errors.Is(err, errDifferences)
	if differences {
		err = nil
	}
	problems := slices.Concat(diag.Of(err), diag.Of(c.printErr))
	c.note(c.styleOf(c.stderr).Errors(problems))
	for _, closer := range c.closers {
		failures := closer(problems)
		c.note(c.styleOf(c.stderr).Errors(failures))
		problems = append(problems, failures...)
	}
	switch {
	case len(problems) > 0:
		return exitError
	case differences:
		return exitDifferences
	}
	return exitDone
}
