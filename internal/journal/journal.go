// Package journal keeps the record of each apply that attempted a write. Start at Open and Read.
package journal

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"time"

	"github.com/scim-sync/scim-sync/internal/fileio"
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

// Journal is a file that is only ever added to.
type Journal struct {
	file    *os.File
	created bool
	// torn is set when the last line has no end, as after a kill.
	torn bool
}

// Open fails before any write to Braze if its record could not be kept.
func Open(path string) (*Journal, error) {
	j := &Journal{created: !fileio.Exists(path)}
	var err error
	if j.file, err = os.OpenFile(path, os.O_RDWR|os.O_APPEND|os.O_CREATE, 0o600); err != nil {
		return nil, journalFailure(path, err)
	}
	start := make([]byte, 64)
	n, _ := j.file.ReadAt(start, 0) // a short file is no error
	text := bytes.TrimLeft(start[:n], "\ufeff \r\n")
	if len(text) > 0 && !bytes.HasPrefix(text, []byte(`{"`)) {
		return nil, errors.Join(diag.Problem{
			Pos: diag.Pos{File: path}, Message: "this is not a journal in UTF-8, and adding to it would spoil it", Hint: "name another file, or save this one as UTF-8",
		}, j.file.Close())
	}
	if size, err := j.file.Seek(0, io.SeekEnd); err == nil && size > 0 {
		_, _ = j.file.ReadAt(start[:1], size-1) // at worst, a blank line is added
		j.torn = start[0] != '\n'
	}
	return j, nil
}

// Close adds the run, if it attempted a write. applied may be nil.
func (j *Journal) Close(applied *reconcile.Applied, now time.Time) error {
	if applied == nil || !slices.ContainsFunc(applied.Results, func(result apply.Result) bool { return result.Attempted }) {
		err := j.file.Close()
		if j.created {
			err = os.Remove(j.file.Name())
		}
		return journalFailure(j.file.Name(), err)
	}
	var line bytes.Buffer
	if j.torn {
		line.WriteByte('\n')
	}
	encoded, err := safe.JSON(Entry{Time: now.UTC().Truncate(time.Millisecond), Commit: applied.Scope.Commit, Applied: *applied})
	if err = cmp.Or(err, json.Compact(&line, encoded)); err == nil {
		_, err = j.file.Write(append(line.Bytes(), '\n')) // one write, so that two runs cannot mix their lines
	}
	return journalFailure(j.file.Name(), cmp.Or(err, j.file.Sync(), j.file.Close()))
}

func journalFailure(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err == nil {
		return nil
	}
	return diag.Problem{Pos: diag.Pos{File: path}, Message: fmt.Sprintf("the journal cannot be written: %s", err), Hint: "check the path, its permissions and the disk"}
}
