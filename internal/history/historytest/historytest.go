// Package historytest makes git repositories for the tests of whatever reads history.
package historytest

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Files is one step of a history, by path in the directory. Empty text removes the file.
type Files map[string]string

// Git runs git in a directory, untouched by the settings of whoever runs the tests.
func Git(t *testing.T, dir string, args ...string) string {
	t.Helper()
	options := []string{"-C", dir, "-c", "user.name=Test", "-c", "user.email=test@example.com"}
	cmd := exec.CommandContext(t.Context(), "git", append(options, args...)...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, "GIT_") })
	cmd.Env = append(cmd.Env, "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CONFIG_NOSYSTEM=1")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("git %v: %v\n%s", args, err, out)
	}
	return strings.TrimSpace(string(out))
}

// Write changes the files on disk.
func Write(t *testing.T, dir string, step Files) {
	t.Helper()
	for name, text := range step {
		file := filepath.Join(dir, name)
		var err error
		if text == "" {
			err = os.Remove(file)
		} else {
			err = errors.Join(os.MkdirAll(filepath.Dir(file), 0o750), os.WriteFile(file, []byte(text), 0o600))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

// Repository commits each step, and returns the directory of users.
func Repository(t *testing.T, steps ...Files) string {
	t.Helper()
	root := t.TempDir()
	Git(t, root, "init", "-q", "-b", "main")
	dir := filepath.Join(root, "users")
	for _, step := range steps {
		Write(t, dir, step)
		Git(t, root, "add", "-A")
		Git(t, root, "commit", "-q", "-m", "step")
	}
	return dir
}
