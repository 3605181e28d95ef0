package source

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// MissingSubmodule says that a folder's files are not on disk.
func MissingSubmodule(folder string) diag.Problem {
	return diag.Problem{
		Pos: diag.Pos{File: folder}, Code: "unseen",
		Message: "this submodule is not checked out, so its files cannot be seen",
		Hint:    `run "git submodule update --init --recursive" ("submodules: recursive" in actions/checkout)`,
	}
}

var submodulePath = regexp.MustCompile(`(?m)^\s*path\s*=\s*"?(.*?)"?\s*$`)

// MissingSubmodules finds, without git, the submodules below dir that are empty folders.
func MissingSubmodules(dir string) diag.List {
	root := fileio.RepositoryRoot(dir)
	text, _ := fileio.ReadText(filepath.Join(root, ".gitmodules"), yamlfile.MaxMiB) // most repositories have none
	var missing diag.List
	for _, match := range submodulePath.FindAllStringSubmatch(text, -1) {
		folder := filepath.Join(root, match[1])
		if name, ok := fileio.Within(dir, folder); ok && root != "" && !IsHidden(name) {
			if entries, err := os.ReadDir(folder); err == nil && len(entries) == 0 {
				missing = append(missing, MissingSubmodule(path.Join(filepath.ToSlash(dir), name)))
			}
		}
	}
	return missing
}

// UnreadFiles knows the files of a directory that are not loaded, in case one was meant to be.
type UnreadFiles struct {
	byAddress, byStem map[string]string
}

var declaresAddress = regexp.MustCompile(`(?i)userName["'”]?\s*[:=]\s*["'“‘]?([^\s"“”,\\]+@[\pL\pM\pN.-]+)`)

// FindUnread looks through the files that have another ending, and the hidden ones.
func FindUnread(dir string) (UnreadFiles, error) {
	unread := UnreadFiles{byAddress: map[string]string{}, byStem: map[string]string{}}
	return unread, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		kind, shown := Classify(name), path.Join(filepath.ToSlash(dir), name)
		switch {
		case err != nil && !IsHidden(name):
			return fileio.Unreadable(shown, err)
		case entry.IsDir() && (err != nil || entry.Name() == ".git"):
			return fs.SkipDir
		case !entry.Type().IsRegular() || kind.IsYAML() || fileio.IsTemporary(entry.Name()):
			return nil
		}
		if kind == ForeignFile {
			// jo.yaml.txt may stand for jo.yaml, and agency.zip for a folder.
			for stem := spelling.FoldCase(shown); ; stem = strings.TrimSuffix(stem, path.Ext(stem)) {
				unread.byStem[strings.TrimRight(stem, "~ ")] = shown
				if path.Ext(stem) == "" {
					break
				}
			}
		}
		text, _ := fileio.ReadText(shown, yamlfile.MaxMiB) // what is not text can still match by its name
		if strings.Contains(text, "formatVersion") {
			return nil // a plan, a result or a journal, which name leavers without declaring them
		}
		for _, match := range declaresAddress.FindAllStringSubmatch(text, -1) {
			unread.byAddress[address.Key(match[1])] = shown
		}
		return nil
	})
}

// StandingFor returns the unread file that declares an address, or has taken the name of its file, or "".
func (u UnreadFiles) StandingFor(userName, file string) string {
	if found := u.byAddress[address.Key(userName)]; found != "" || fileio.Exists(file) {
		return found
	}
	stem := spelling.FoldCase(strings.TrimSuffix(file, path.Ext(file)))
	found := u.byStem[stem]
	for folder := path.Dir(file); found == "" && !fileio.Exists(folder); folder = path.Dir(folder) {
		found = u.byStem[spelling.FoldCase(folder)]
	}
	return found
}
