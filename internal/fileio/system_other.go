//go:build !unix

package fileio

import (
	"io/fs"
	"os"
)

func copyOwner(fs.FileInfo, *os.File) {}

// Lock takes no lock on this system.
func Lock(string) (unlock func(), ok bool) { return func() {}, true }
