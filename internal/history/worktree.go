package history

import (
	"context"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// worktree is the directory as it is on disk.
type worktree struct {
	files tree
	// contents holds the text of each file, by blob ID.
	contents map[string]string
	// changes lead from the last commit to the disk, byte for byte. To ask what is uncommitted, see uncommitted.go.
	changes changeSet
}

func (r *Repo) readWorktree(ctx context.Context, disk *source.Disk) (*worktree, error) {
	w := &worktree{}
	committed := tree{}
	var err error
	if r.Head != "" {
		w.changes.parents = []string{r.Head}
		committed, err = r.readTree(ctx, r.Head, r.prefix)
		if err != nil {
			return nil, err
		}
	}
	w.files = make(tree, len(committed))
	w.contents = make(map[string]string, len(committed))
	blobID := r.hasher()
	err = source.WalkYAML(disk, func(path string) error {
		data, err := source.ReadYAML(disk, path, r.shown(path))
		id := blobID(data)
		w.files[path] = id
		w.contents[id] = data
		return err
	})
	if err != nil {
		return nil, err
	}
	w.changes.addDifference(committed, w.files)
	return w, nil
}

// hasher returns a function that gives the ID that git would give some bytes.
func (r *Repo) hasher() func(data string) string {
	hash := sha1.New()
	if r.usesSHA256 {
		hash = sha256.New()
	}
	var object []byte
	return func(data string) string {
		object = append(fmt.Appendf(object[:0], "blob %d\x00", len(data)), data...)
		hash.Reset()
		hash.Write(object)
		return hex.EncodeToString(hash.Sum(nil))
	}
}

// The tags that "git ls-files -t" gives a file.
const (
	tagUnmerged     = "M"
	tagSkipWorktree = "S"
)

// checkIndex looks for files that differ from git's for some other reason than an edit. It refuses a merge conflict
// and a sparse checkout, and returns the other parts that git has and the disk does not show.
func (r *Repo) checkIndex(ctx context.Context, w *worktree) (unseen diag.List, err error) {
	out, err := r.git(ctx, "", "ls-files", "-t", "--stage", "-z", "--", ".")
	byFoldedPath := map[string]string{}
	for line := range strings.SplitSeq(string(out), "\x00") {
		meta, path, _ := strings.Cut(line, "\t")
		tag, mode, _ := strings.Cut(meta, " ")
		pos := diag.Pos{File: r.shown(path)}
		switch {
		case strings.HasPrefix(mode, submoduleMode) && !source.IsHidden(path):
			if !fileio.Exists(filepath.Join(r.dir, path, ".git")) {
				unseen = append(unseen, source.MissingSubmodule(pos.File))
			}
			continue
		case !source.Classify(path).IsYAML():
			continue
		case tag == tagUnmerged:
			return nil, diag.Problem{
				Pos:     pos,
				Message: "this file has an unresolved merge conflict",
				Hint:    "resolve the conflict first",
			}
		case tag == tagSkipWorktree && w.files[path] == "":
			return nil, diag.Problem{
				Pos:     pos,
				Message: "a sparse checkout leaves this file out, so its user would look removed",
				Hint:    "check out the whole directory",
			}
		}
		// A disk that ignores letter case has room for only one of Ann.yaml and ann.yaml.
		key := spelling.FoldCase(path)
		if twin, ok := byFoldedPath[key]; ok && (w.files[twin] == "" || w.files[path] == "") {
			unseen = append(unseen, diag.Problem{
				Pos:     pos,
				Code:    "unseen",
				Message: "git also has " + r.shown(twin) + ", and this disk shows only one of the two",
				Hint:    `give one of them another name with "git mv"`,
			})
		}
		byFoldedPath[key] = path
	}
	return unseen, err
}
