package history

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/history/historytest"
	"github.com/scim-sync/scim-sync/internal/source"
)

func TestEveryViewAgreesOnWhatIsUncommitted(t *testing.T) {
	for name, c := range map[string]struct {
		onDisk               files
		uncommitted, ignored string
	}{
		"nothing":                      {},
		"an untracked README":          {onDisk: files{"README.md": "text"}},
		"other line endings":           {onDisk: files{"ann.yaml": strings.ReplaceAll(ann, "\n", "\r\n")}},
		"an edit":                      {onDisk: files{"ann.yaml": ann + "# note\n"}, uncommitted: "ann.yaml"},
		"a removal":                    {onDisk: files{"ann.yaml": ""}, uncommitted: "ann.yaml"},
		"a new file":                   {onDisk: files{"bob.yaml": bob}, uncommitted: "bob.yaml"},
		"an ignored file":              {files{"temp.yaml": bob}, "temp.yaml", "temp.yaml"},
		"an ignored folder":            {files{"temps/bob.yaml": bob}, "temps/bob.yaml", "temps/bob.yaml"},
		"a pattern for a tracked file": {files{".gitignore": "ann*", "ann.yaml": bob}, "ann.yaml", ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := historytest.Repository(t, files{"ann.yaml": ann, "../.gitignore": "temp*"})
			historytest.Write(t, dir, c.onDisk)
			repo, err := Open(t.Context(), dir)
			must(t, err)
			names, err := repo.UncommittedFiles(t.Context())
			must(t, err)
			if got := strings.Join(slices.Sorted(maps.Keys(names)), " "); got != c.uncommitted {
				t.Errorf("uncommitted: %q, want %q", got, c.uncommitted)
			}
			modified, err := repo.Modified(t.Context())
			must(t, err)
			past, err := repo.Read(t.Context(), source.OpenDisk(dir), "")
			must(t, err)
			_, differs := past.Head()
			if want := c.uncommitted != ""; modified != want || differs != want {
				t.Errorf("Modified says %v and Head %v, want %v", modified, differs, want)
			}
			if got := strings.TrimPrefix(strings.Join(past.ignored, " "), repo.shown("")+"/"); got != c.ignored {
				t.Errorf("ignored: %q, want %q", got, c.ignored)
			}
		})
	}
}
