//go:build unix

package fileio

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// copyOwner gives a new file or folder the owner and group of model, as far as the system allows.
func copyOwner(model fs.FileInfo, file *os.File) {
	owner, ok := model.Sys().(*syscall.Stat_t)
	if ok && file.Chown(int(owner.Uid), int(owner.Gid)) != nil {
		_ = file.Chown(-1, int(owner.Gid)) // only root may give a file away, but any member may keep its group
	}
}

// Lock takes a folder for this process, until unlock or until it dies. It reports false if another has it.
// Where the folder cannot be locked at all, as on some network drives, it goes without.
func Lock(folder string) (unlock func(), ok bool) {
	file, err := os.Open(folder)
	if err != nil {
		return func() {}, true
	}
	if errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
		_ = file.Close()
		return nil, false
	}
	return func() {
		_ = syscall.Flock(int(file.Fd()), syscall.LOCK_UN) // closing is not enough while a child has a copy
		_ = file.Close()
	}, true
}
