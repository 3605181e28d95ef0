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

	sha256, partial bool
	// prefix is the directory's path from the top, with its final slash.
	prefix string
	// merging holds the other heads of a merge in progress.
	merging []string
	// elsewhere holds the directory of the submodule that has a blob.
	elsewhere        map[string]string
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
	r := &Repo{dir: dir, elsewhere: map[string]string{}, unreadSubmodules: map[string]bool{}}
	out, err := r.git(ctx, "", "rev-parse", "--is-shallow-repository", "--show-object-format", "--show-prefix", "--git-path", "MERGE_HEAD", "--git-path", "objects/pack", "--revs-only", "HEAD")
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.TrimSuffix(string(out), "\n"), "\n")
	if len(lines) != 5 && len(lines) != 6 {
		return nil, gitFailure("rev-parse", "unexpected output")
	}
	r.Shallow, r.sha256, r.prefix = lines[0] == "true", lines[1] == "sha256", lines[2]
	inDir := func(path string) string {
		if filepath.IsAbs(path) {
			return path
		}
		return filepath.Join(resolved, path)
	}
	if len(lines) == 6 {
		r.Head, r.partial = lines[5], isPartial(inDir(lines[4]))
		return r, r.readMergeHeads(inDir(lines[3]))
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
	r.merging = strings.Fields(string(heads))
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
			return diag.Problem{Pos: diag.Pos{File: head}, Message: "this file could make git take its directory for a repository", Hint: "remove it"}
		}
	}
	return nil
}

// Modified reports whether the directory differs from the last commit.
func (r *Repo) Modified(ctx context.Context) (bool, error) {
	out, err := r.git(ctx, "", "-c", "core.fsmonitor=false", "status", "--porcelain", "--untracked-files=all", "--", ".")
	return len(out) > 0, err
}

func (r *Repo) resolve(ctx context.Context, ref string) (string, error) {
	out, err := r.git(ctx, "", "rev-parse", "--verify", "--end-of-options", ref+"^{commit}")
	commit := strings.TrimSpace(string(out))
	if ctx.Err() != nil {
		return "", ctx.Err()
	}
	if err != nil || len(commit) != len(r.Head) || r.Head == "" {
		return "", diag.Problem{Message: fmt.Sprintf("--since: %q is not a commit in this repository", ref), Hint: "give a branch, tag or commit, and fetch it first"}
	}
	return commit, nil
}

// command runs git in the directory. It gets no token, and no variable that
// would point it at another repository, as those of a git hook do.
func (r *Repo) command(ctx context.Context, stdin string, args ...string) (*exec.Cmd, *bytes.Buffer) {
	cmd := exec.CommandContext(ctx, "git", args...)
	cmd.Dir, cmd.Stdin = r.dir, strings.NewReader(stdin)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		name, _, _ := strings.Cut(entry, "=")
		return slices.Contains([]string{"SCIM_SYNC_TOKEN", "GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_LITERAL_PATHSPECS"}, name)
	})
	// A graft would hide the commits behind it, in this clone alone.
	cmd.Env = append(cmd.Env, "GIT_OPTIONAL_LOCKS=0", "GIT_TERMINAL_PROMPT=0", "GIT_FLUSH=0", "GIT_NO_REPLACE_OBJECTS=1", "GIT_GRAFT_FILE="+os.DevNull+"/none")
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
		return diag.Problem{Message: fmt.Sprintf("git %s failed, so the history cannot be read: %s", f.name, f.cause), Hint: "mend the repository, or clone it again"}
	}
	return err
}
