package history

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/scim-sync/scim-sync/internal/history/historytest"
	"github.com/scim-sync/scim-sync/internal/source"
)

func TestASpellingThatOnlyTheRefsHistoryHasIsKnown(t *testing.T) {
	for name, movedTo := range map[string]string{"in the same directory": "", "in a directory that moved": "people"} {
		t.Run(name, func(t *testing.T) {
			dir := historytest.Repository(t, files{"ann.yaml": ann}, files{"bob.yaml": "userName: Bob@example.com\n"}, files{"bob.yaml": bob})
			root, first := filepath.Dir(dir), historytest.Git(t, dir, "rev-parse", "HEAD~2")
			if movedTo != "" {
				historytest.Git(t, root, "mv", "users", movedTo)
				historytest.Git(t, root, "commit", "-m", "move")
			}
			historytest.Git(t, root, "tag", "applied")
			historytest.Git(t, root, "reset", "--hard", first)
			historytest.Git(t, root, "commit", "--allow-empty", "-m", "force push")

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
