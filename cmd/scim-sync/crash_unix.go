//go:build unix

package main

import "syscall"

// forbidCoreDumps keeps the token, which is in memory, off the disk.
func forbidCoreDumps() {
	_ = syscall.Setrlimit(syscall.RLIMIT_CORE, &syscall.Rlimit{}) // lowering a limit is always allowed
}
