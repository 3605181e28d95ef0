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
	// pending is what is not committed yet, as one more step.
	pending  step
	files    tree
	contents map[string]string // by blob ID
	// unseen are the parts that git has and the disk does not show.
	unseen diag.List
}

func (r *Repo) worktree(ctx context.Context, disk *source.Disk) (*worktree, error) {
	w := &worktree{pending: step{commit: commit{parent: r.Head}}}
	committed := tree{}
	var err error
	if r.Head != "" {
		if committed, err = r.tree(ctx, r.Head, r.prefix); err != nil {
			return nil, err
		}
	}
	w.files, w.contents = make(tree, len(committed)), make(map[string]string, len(committed))
	blobID := r.hasher()
	err = source.WalkYAML(disk, func(path string) error {
		data, err := source.ReadYAML(disk, path, r.shown(path))
		w.files[path] = blobID(data)
		w.contents[w.files[path]] = data
		return err
	})
	if err != nil {
		return nil, err
	}
	w.pending.addTrees(committed, w.files)
	return w, r.checkIndex(ctx, w)
}

// hasher returns a function that gives the ID that git would give some bytes.
func (r *Repo) hasher() func(data string) string {
	hash := sha1.New()
	if r.sha256 {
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

// checkIndex finds the files that are missing or mixed for some other reason than an edit.
func (r *Repo) checkIndex(ctx context.Context, w *worktree) error {
	out, err := r.git(ctx, "", "ls-files", "-t", "--stage", "-z", "--", ".")
	folded := map[string]string{}
	for line := range strings.SplitSeq(string(out), "\x00") {
		meta, path, _ := strings.Cut(line, "\t")
		tag, mode, _ := strings.Cut(meta, " ")
		pos := diag.Pos{File: r.shown(path)}
		switch {
		case strings.HasPrefix(mode, submoduleMode) && !source.IsHidden(path):
			if !fileio.Exists(filepath.Join(r.dir, path, ".git")) {
				w.unseen = append(w.unseen, source.MissingSubmodule(pos.File))
			}
			continue
		case !source.Classify(path).IsYAML():
			continue
		case tag == "M":
			return diag.Problem{Pos: pos, Message: "this file has an unresolved merge conflict", Hint: "resolve the conflict first"}
		case tag == "S" && w.files[path] == "":
			return diag.Problem{Pos: pos, Message: "a sparse checkout leaves this file out, so its user would look removed", Hint: "check out the whole directory"}
		}
		key := spelling.FoldCase(path)
		if twin, ok := folded[key]; ok && (w.files[twin] == "" || w.files[path] == "") {
			w.unseen = append(w.unseen, diag.Problem{
				Pos: pos, Code: "unseen", Message: "git also has " + r.shown(twin) + ", and this disk shows only one of the two",
				Hint: `give one of them another name with "git mv"`,
			})
		}
		folded[key] = path
	}
	return err
}
