// Package journal keeps the record of each apply that attempted a write. Start at Open and Read.
package journal

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/apply"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

// Entry is one line of a journal: one run that attempted a write.
type Entry struct {
	Time time.Time `json:"time"`
	// Commit is the one that the plan was made at, or empty outside git.
	Commit string `json:"commit"`
	reconcile.Applied
}

// Journal is a file that is only ever added to. Several runs may share it, so it is
// never removed, and is not created before there is a line to write.
type Journal struct {
	path string
}

// Open checks that a line could be added, so that a run fails before any write to Braze
// if its record could not be kept. It changes nothing.
func Open(path string) (*Journal, error) {
	file, err := openToAppend(path, 0)
	switch {
	case err == nil:
		err = file.Close()
	case errors.Is(err, fs.ErrNotExist):
		err = checkCreatable(path)
	}
	if err != nil {
		return nil, journalFailure(path, err)
	}
	return &Journal{path: path}, nil
}

// Close adds the run, if it attempted a write. applied may be nil.
func (j *Journal) Close(applied *reconcile.Applied, now time.Time) error {
	attempted := func(result apply.Result) bool { return result.Attempted }
	if applied == nil || !slices.ContainsFunc(applied.Results, attempted) {
		return nil
	}
	entry := Entry{Time: now.UTC().Truncate(time.Millisecond), Commit: applied.Scope.Commit, Applied: *applied}
	return journalFailure(j.path, j.add(entry))
}

func (j *Journal) add(entry Entry) error {
	encoded, err := safe.JSON(entry)
	if err != nil {
		return err
	}
	var compact bytes.Buffer
	if err := json.Compact(&compact, encoded); err != nil {
		return err
	}
	line := compact.String() + "\n"
	file, err := openToAppend(j.path, os.O_CREATE)
	if err != nil {
		return err
	}
	if endsMidLine(file) {
		line = "\n" + line
	}
	_, err = file.WriteString(line) // one write, so that two runs cannot mix their lines
	return cmp.Or(err, file.Sync(), file.Close())
}

var errNotAJournal = errors.New("this is not a journal in UTF-8, and adding to it would spoil it")

// openToAppend refuses a file that holds something other than a journal.
func openToAppend(path string, extraFlags int) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_APPEND|extraFlags, 0o600)
	if err != nil {
		return nil, err
	}
	start := make([]byte, 64)
	n, _ := file.ReadAt(start, 0) // a short file is no error
	text := bytes.TrimLeft(start[:n], "\ufeff \r\n")
	if len(text) > 0 && !bytes.HasPrefix(text, []byte(`{"`)) {
		return nil, errors.Join(errNotAJournal, file.Close())
	}
	return file, nil
}

// endsMidLine is true when the last line has no end, as after a run was killed.
func endsMidLine(file *os.File) bool {
	info, err := file.Stat()
	if err != nil || info.Size() == 0 {
		return false
	}
	last := make([]byte, 1)
	_, _ = file.ReadAt(last, info.Size()-1) // at worst, a blank line is added
	return last[0] != '\n'
}

// checkCreatable makes and removes a file of another name in the directory where path would be created.
func checkCreatable(path string) error {
	const maxLinks = 255
	dir, _ := filepath.Split(path)
	// A link to a missing file creates that file, which can be in another directory.
	for range maxLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		path = target
		if !filepath.IsAbs(target) {
			path = dir + target // Join would resolve ".." without regard to links
		}
		dir, _ = filepath.Split(path)
	}
	probe, err := os.CreateTemp(cmp.Or(dir, "."), ".scim-sync-*")
	if err != nil {
		return err
	}
	return cmp.Or(probe.Close(), os.Remove(probe.Name()))
}

func journalFailure(path string, err error) error {
	if errors.Is(err, errNotAJournal) {
		return diag.Problem{
			Pos:     diag.Pos{File: path},
			Message: errNotAJournal.Error(),
			Hint:    "name another file, or save this one as UTF-8",
		}
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err == nil {
		return nil
	}
	return diag.Problem{
		Pos:     diag.Pos{File: path},
		Message: fmt.Sprintf("the journal cannot be written: %s", err),
		Hint:    "check the path, its permissions and the disk",
	}
}
