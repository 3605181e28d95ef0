package edit

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

const (
	maxUnfinishedMiB = 256
	settleByHand     = `check every file with "git status" and "git diff", and then delete ` + source.UnfinishedName
)

// unfinished is what it takes to undo an edit. Write puts it in the directory first, and removes it last.
// It can arrive in a pull request, so nothing in it is trusted.
type unfinished struct {
	FormatVersion int                   `json:"formatVersion"`
	Files         map[string]editedFile `json:"files"`
	// Beside has the digests of the other files of the edit, by path from the directory. They are only ever read.
	Beside map[string]string `json:"beside,omitempty"`
}

type editedFile struct {
	// Before is nil for a file that the edit creates.
	Before []byte      `json:"before"`
	Mode   fs.FileMode `json:"mode,omitempty"`
	// After is a digest, or empty for a file that the edit removes.
	After string `json:"after"`
}

func digest(data []byte) string {
	if data == nil {
		return ""
	}
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// unfinishedFile returns the file that marks the edits as under way.
func (d *Dir) unfinishedFile(edits Edits, beside []fileio.File) (fileio.File, error) {
	u := unfinished{FormatVersion: 1, Files: map[string]editedFile{}, Beside: map[string]string{}}
	for name, data := range edits {
		file := editedFile{Before: d.files[name], After: digest(data)}
		if info, err := os.Lstat(filepath.Join(d.path, name)); err == nil {
			file.Mode = info.Mode().Perm()
		}
		u.Files[name] = file
	}
	for _, file := range beside {
		relative, _ := fileio.Within(d.path, file.Path)
		u.Beside[relative] = digest(file.Data)
	}
	data, err := json.Marshal(u)
	if len(data) > maxUnfinishedMiB<<20 {
		err = diag.Problem{
			Message: fmt.Sprintf("nothing was written, because undoing it would take over %d MiB", maxUnfinishedMiB),
			Hint:    "edit fewer files at once",
		}
	}
	// It holds copies of files that may be private.
	return fileio.File{Path: filepath.Join(d.path, source.UnfinishedName), Data: data, Mode: 0o600}, err
}

// settleUnfinished undoes the edit of a command that was killed, if there is one. It can be killed itself.
func settleUnfinished(dir string) error {
	marker := filepath.Join(dir, source.UnfinishedName)
	if !fileio.Exists(marker) {
		return nil
	}
	unlock, err := lock(dir)
	if err != nil {
		return err
	}
	defer unlock()
	u, err := readUnfinished(dir, marker)
	if err != nil {
		return err
	}
	now, err := readFiles(dir)
	if err != nil {
		return err
	}
	finish := u.onlyRemovalsAreLeft(dir, now)
	var restored []fileio.File
	var removed []string
	var changedByHand diag.List
	for _, name := range slices.Sorted(maps.Keys(u.Files)) {
		file, target := u.Files[name], filepath.Join(dir, name)
		isBefore, isAfter := digest(now[name]) == digest(file.Before), digest(now[name]) == file.After
		switch {
		case !isBefore && !isAfter:
			changedByHand = append(changedByHand, diag.Problem{
				Pos:     diag.Pos{File: filepath.ToSlash(target)},
				Message: "an unfinished edit cannot be undone, because this file has changed since",
				Hint:    "take your change back and run the command again; or " + settleByHand,
			})
		case finish && isAfter, !finish && isBefore:
		case finish, file.Before == nil:
			removed = append(removed, target)
		default:
			restored = append(restored, fileio.File{Path: target, Data: file.Before, Mode: file.Mode & 0o666})
		}
	}
	if len(changedByHand) > 0 {
		return changedByHand
	}
	removeLeftovers(dir)
	return fileio.ChangeAll(restored, append(removed, marker), 0o644)
}

// onlyRemovalsAreLeft reports whether the edit got as far as its files beside the directory. Those cannot be taken
// back, and certify's record would name edits that were undone, so such an edit is finished instead.
func (u unfinished) onlyRemovalsAreLeft(dir string, now map[string][]byte) bool {
	for name, file := range u.Files {
		if file.After != "" && file.After != digest(now[name]) {
			return false
		}
	}
	for relative, want := range u.Beside {
		data, err := readRegular(filepath.Join(dir, relative))
		if err != nil || digest(data) != want {
			return false
		}
	}
	return len(u.Beside) > 0
}

func readUnfinished(dir, marker string) (unfinished, error) {
	var u unfinished
	refusal := func(cause string) error {
		return diag.Problem{
			Pos:     diag.Pos{File: filepath.ToSlash(marker)},
			Message: "an unfinished edit cannot be undone, because " + cause, Hint: settleByHand,
		}
	}
	data, err := readRegular(marker)
	if err != nil {
		return u, err
	}
	if json.Unmarshal(data, &u) != nil || u.FormatVersion != 1 {
		return u, refusal("this file is damaged, or from a later scim-sync")
	}
	for _, name := range slices.Sorted(maps.Keys(u.Files)) {
		if !isYAMLInside(name) || passesSymlink(dir, name) {
			return u, refusal(fmt.Sprintf("%q is not a YAML file inside the directory", name))
		}
	}
	return u, nil
}

// readRegular follows no link, and does not wait for a pipe.
func readRegular(file string) ([]byte, error) {
	if info, err := os.Lstat(file); err == nil && !info.Mode().IsRegular() {
		return nil, diag.Problem{
			Pos:     diag.Pos{File: filepath.ToSlash(file)},
			Message: "this is not a regular file", Hint: "move it out of the directory",
		}
	}
	return fileio.ReadFile(file, maxUnfinishedMiB)
}

func passesSymlink(dir, name string) bool {
	for ; name != "."; name = path.Dir(name) {
		info, err := os.Lstat(filepath.Join(dir, name))
		if err == nil && !info.IsDir() && !info.Mode().IsRegular() {
			return true
		}
	}
	return false
}

// lock keeps one command from undoing what another is still writing.
func lock(dir string) (unlock func(), err error) {
	unlock, ok := fileio.Lock(dir)
	if !ok {
		return nil, diag.Problem{
			Pos:     diag.Pos{File: filepath.ToSlash(dir)},
			Message: "nothing was written, because another command is editing these files",
			Hint:    "run the command again when that one has ended",
		}
	}
	return unlock, nil
}

// removeLeftovers removes the temporary files of killed commands. One that stays does no harm.
func removeLeftovers(dir string) {
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, _ error) error {
		switch {
		case entry == nil: // the directory does not exist yet
		case entry.IsDir() && source.IsHidden(name):
			return fs.SkipDir
		case fileio.IsTemporary(entry.Name()):
			_ = os.Remove(filepath.Join(dir, name))
		}
		return nil
	})
}
