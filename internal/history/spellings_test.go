package history

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/scim-sync/scim-sync/internal/source"
)

func TestASpellingThatOnlyTheRefsHistoryHasIsKnown(t *testing.T) {
	for name, movedTo := range map[string]string{"in the same directory": "", "in a directory that moved": "people"} {
		t.Run(name, func(t *testing.T) {
			dir := repository(t, files{"ann.yaml": ann}, files{"bob.yaml": "userName: Bob@example.com\n"}, files{"bob.yaml": bob})
			root, first := filepath.Dir(dir), runGit(t, dir, "rev-parse", "HEAD~2")
			if movedTo != "" {
				runGit(t, root, "mv", "users", movedTo)
				runGit(t, root, "commit", "-m", "move")
			}
			runGit(t, root, "tag", "applied")
			runGit(t, root, "reset", "--hard", first)
			runGit(t, root, "commit", "--allow-empty", "-m", "force push")

			repo, err := Open(t.Context(), dir)
			must(t, err)
			past, err := repo.Read(t.Context(), source.OpenDisk(repo.dir), "applied")
			must(t, err)
			must(t, past.ReadRefSpellings(t.Context()))
			if got := past.Spellings("bob@example.com"); !slices.Contains(got, "Bob@example.com") {
				t.Errorf("the spellings are %q, without the one that the account was created with", got)
			}
		})
	}
}
