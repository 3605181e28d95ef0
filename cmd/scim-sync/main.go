// Command scim-sync manages Braze dashboard users and their permissions as code.
//
// Start at execute, in root.go. Each command has a file of its name, with its flags and a short run.
package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/mattn/go-colorable"
	"golang.org/x/term"
)

// Exit codes.
const (
	exitDone        = 0
	exitError       = 1
	exitDifferences = 2
)

// GitHub's runner follows SIGINT with SIGTERM after 7.5 seconds. These count from the first signal.
const (
	writeGrace   = 4 * time.Second
	publishGrace = 7 * time.Second
)

// host is all that a command takes from the world outside.
type host struct {
	stdin          io.Reader
	stdout, stderr stream
	// interactive is set when a person can answer on stdin.
	interactive bool
	getenv      func(string) string
	now         func() time.Time
}

type stream struct {
	io.Writer
	terminal bool
}

func streamOf(file *os.File) stream {
	if term.IsTerminal(int(file.Fd())) {
		return stream{colorable.NewColorable(file), true}
	}
	return stream{Writer: file}
}

func main() {
	// After a panic, or out of memory, Go would exit 2, which here means "differences found". Abort instead.
	forbidCoreDumps()
	debug.SetTraceback("crash")

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal lets writes in flight finish. A second one ends the process.
	context.AfterFunc(ctx, stop)
	os.Exit(execute(ctx, os.Args[1:], host{
		stdin: os.Stdin, stdout: streamOf(os.Stdout), stderr: streamOf(os.Stderr),
		interactive: term.IsTerminal(int(os.Stdin.Fd())), getenv: os.Getenv, now: time.Now,
	}))
}
