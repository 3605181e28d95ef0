//go:build unix

package main

import (
	"net/http"
	"syscall"
	"testing"
)

// SIGQUIT ends a Go program by the same path as a panic or a lack of memory.
func TestACrashDoesNotExitAsDifferences(t *testing.T) {
	t.Parallel()
	w := staffedWorld(t, "ann")
	asked := make(chan bool, 1)
	w.between(func(_ http.ResponseWriter, r *http.Request, _ http.Handler) {
		asked <- true
		<-r.Context().Done()
	})
	cmd := w.process("drift")
	must(t, cmd.Start())
	<-asked
	must(t, cmd.Process.Signal(syscall.SIGQUIT))
	if err := cmd.Wait(); cmd.ProcessState.Sys().(syscall.WaitStatus).Signal() != syscall.SIGABRT {
		t.Errorf("it ended with %v, want an abort", err)
	}
}
