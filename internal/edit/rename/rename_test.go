package rename

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/edittest"
)

func holderOf(n int) string {
	return fmt.Sprintf("userName: u%d@example.com # note\npermissions:\n  appGroup:\n    - appGroupName: Old\n      appGroupPermissions: [view_campaigns]\n", n)
}

func TestRenameRefusesAnyOtherChange(t *testing.T) {
	dir := edittest.Open(t, map[string]string{"a.yaml": holderOf(1)})
	r := renamer{Report: Report{Renaming: Renaming{Kind: WorkspaceName, Old: "Old", New: "New"}}}
	renamed := strings.Replace(holderOf(1), "Old", "New", 1)
	for _, edits := range []edit.Edits{
		{"a.yaml": []byte(holderOf(1))},
		{"a.yaml": []byte(strings.Replace(renamed, "view_campaigns", "view_pii", 1))},
		{"a.yaml": []byte(renamed), "scim-sync.yaml": []byte("maxDeletes: 9\n")},
	} {
		if err := dir.Commit(edits, r.onlyTheNameChanged(dir.Config)); err == nil || !strings.Contains(err.Error(), "more than the name") {
			t.Errorf("%q: %v", edits, err)
		}
	}
}

func BenchmarkRename(b *testing.B) {
	for _, size := range [][2]int{{1000, 1}, {10000, 1}, {1, 700}, {1, 7000}} {
		b.Run(fmt.Sprintf("%d files of %d", size[0], size[1]), func(b *testing.B) {
			files := map[string]string{}
			for i := range size[0] {
				var users []string
				for j := range size[1] {
					users = append(users, holderOf(i+j))
				}
				files[fmt.Sprintf("%d/u%d.yaml", i/10, i)] = strings.Join(users, "---\n")
			}
			root, names := edittest.Open(b, files).Shown(""), []string{"Old", "New"}
			for b.Loop() {
				dir, err := edit.Open(root)
				if err == nil {
					_, err = Run(dir, Renaming{Kind: WorkspaceName, Old: names[0], New: names[1]})
				}
				if err != nil {
					b.Fatal(err)
				}
				slices.Reverse(names)
			}
		})
	}
}
