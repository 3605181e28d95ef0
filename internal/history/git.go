package history

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// ErrNoRepository means that the directory is not in a git repository.
var ErrNoRepository = errors.New("not in a git repository")

// Repo is the git repository around a directory of users.
type Repo struct {
	dir string
	// Head is empty before the first commit.
	Head string
	// Shallow is set for a clone that lacks the older commits.
	Shallow bool

	usesSHA256, isPartialClone bool
	// prefix is the directory's path from the top of the repository, with its final slash.
	prefix string
	// branch is the one that is checked out, if any.
	branch string
	// partlyMovedFrom is a directory whose history is not followed, since only some of its files moved here.
	partlyMovedFrom string
	// mergeHeads holds the other heads of a merge in progress.
	mergeHeads []string
	// submoduleOf says, by blob ID, in which submodule's directory to ask for a blob.
	submoduleOf map[string]string
	// unreadSubmodules holds the paths of those that lack a commit that was needed.
	unreadSubmodules map[string]bool
}

// Open finds the repository. Only a directory with no .git above it gives
// ErrNoRepository: a failing or missing git must not pass for an empty history.
func Open(ctx context.Context, dir string) (*Repo, error) {
	resolved, err := filepath.Abs(dir)
	if err == nil {
		resolved, err = filepath.EvalSymlinks(resolved)
	}
	if err != nil {
		return nil, err
	}
	root := fileio.RepositoryRoot(resolved)
	if root == "" {
		return nil, ErrNoRepository
	}
	if err := refuseEmbeddedRepository(resolved, root); err != nil {
		return nil, err
	}
	r := &Repo{dir: dir, submoduleOf: map[string]string{}, unreadSubmodules: map[string]bool{}}
	out, err := r.git(ctx, "", "rev-parse", "--is-shallow-repository", "--show-object-format", "--show-prefix",
		"--git-path", "MERGE_HEAD", "--git-path", "objects/pack", "--revs-only", "HEAD", "--symbolic-full-name", "HEAD")
	if err != nil {
		return nil, err
	}
	// One line answers each question. The last two are missing when there is no HEAD.
	lines := strings.Split(strings.TrimSuffix(string(out), "\n"), "\n")
	if len(lines) < 5 || len(lines) > 7 {
		return nil, gitFailure("rev-parse", "unexpected output")
	}
	r.Shallow = lines[0] == "true"
	r.usesSHA256 = lines[1] == "sha256"
	r.prefix = lines[2]
	mergeHeadFile, packDir := lines[3], lines[4]
	inDir := func(path string) string {
		if filepath.IsAbs(path) {
			return path
		}
		return filepath.Join(resolved, path)
	}
	if len(lines) > 5 {
		r.Head = lines[5]
		if name, ok := strings.CutPrefix(lines[len(lines)-1], "refs/heads/"); ok {
			r.branch = name
		}
		r.isPartialClone = hasPromisorPack(inDir(packDir))
		return r, r.readMergeHeads(inDir(mergeHeadFile))
	}
	// No HEAD is either a branch with no commit yet, which this accepts, or damage.
	_, err = r.git(ctx, "", "symbolic-ref", "HEAD")
	return r, err
}

func (r *Repo) readMergeHeads(path string) error {
	heads, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	r.mergeHeads = strings.Fields(string(heads))
	return err
}

// shown returns the path of a file as messages give it.
func (r *Repo) shown(name string) string { return path.Join(filepath.ToSlash(r.dir), name) }

// refuseEmbeddedRepository guards against a pull request that adds the files of
// a bare repository: git would obey its config, which can name commands to run.
func refuseEmbeddedRepository(dir, root string) error {
	for ; dir != root; dir = filepath.Dir(dir) {
		head := filepath.Join(dir, "HEAD")
		if info, err := os.Lstat(head); err == nil && !info.IsDir() {
			return diag.Problem{
				Pos:     diag.Pos{File: head},
				Message: "this file could make git take its directory for a repository",
				Hint:    "remove it",
			}
		}
	}
	return nil
}

// resolve returns the ID of the commit that a ref names.
func (r *Repo) resolve(ctx context.Context, ref string) (string, error) {
	out, err := r.git(ctx, "", "rev-parse", "--verify", "--end-of-options", ref+"^{commit}")
	commit := strings.TrimSpace(string(out))
	if ctx.Err() != nil {
		return "", ctx.Err()
	}
	if err != nil || len(commit) != len(r.Head) || r.Head == "" {
		return "", diag.Problem{
			Message: fmt.Sprintf("--since: %q is not a commit in this repository", ref),
			Hint:    "give a branch, tag or commit, and fetch it first",
		}
	}
	return commit, nil
}

// hiddenFromGit are the token, and the variables that would point git at another repository, as those of a git hook do.
var hiddenFromGit = []string{"SCIM_SYNC_TOKEN", "GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_LITERAL_PATHSPECS"}

// command prepares git to run in the directory, and returns the buffer that its errors go to.
func (r *Repo) command(ctx context.Context, stdin string, args ...string) (*exec.Cmd, *bytes.Buffer) {
	cmd := exec.CommandContext(ctx, "git", args...)
	cmd.Dir, cmd.Stdin = r.dir, strings.NewReader(stdin)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return slices.Contains(hiddenFromGit, name)
	})
	cmd.Env = append(cmd.Env, "GIT_OPTIONAL_LOCKS=0", "GIT_TERMINAL_PROMPT=0", "GIT_FLUSH=0")
	// A replacement or a graft would hide the commits behind it, in this clone alone.
	cmd.Env = append(cmd.Env, "GIT_NO_REPLACE_OBJECTS=1", "GIT_GRAFT_FILE="+os.DevNull+"/none")
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	return cmd, &stderr
}

func (r *Repo) git(ctx context.Context, stdin string, args ...string) ([]byte, error) {
	cmd, stderr := r.command(ctx, stdin, args...)
	out, err := cmd.Output()
	return out, commandFailure(ctx, args[0], stderr, err)
}

func commandFailure(ctx context.Context, name string, stderr *bytes.Buffer, err error) error {
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err == nil:
		return nil
	case stderr.Len() > 0:
		return gitFailure(name, strings.Join(strings.Fields(stderr.String()), " "))
	}
	return gitFailure(name, err.Error())
}

// failure is a git command that did not work. It unwraps to a diag.Problem for a run that looks for leavers.
type failure struct{ name, cause string }

func gitFailure(name, cause string) error { return failure{name, cause} }

func (f failure) Error() string { return f.Unwrap().Error() }

func (f failure) Unwrap() error {
	return diag.Problem{
		Message: fmt.Sprintf("git %s failed, so removed files cannot be seen: %s", f.name, f.cause),
		Hint:    "mend the repository, or use --no-history to go on without deleting leavers",
	}
}

// ForReview words a failure of git for a command that cannot go on without history.
func ForReview(err error) error {
	if f, ok := errors.AsType[failure](err); ok {
		return diag.Problem{
			Message: fmt.Sprintf("git %s failed, so the history cannot be read: %s", f.name, f.cause),
			Hint:    "mend the repository, or clone it again",
		}
	}
	return err
}
