package edit_test

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/edittest"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

func TestCommitWritesNothingInDoubt(t *testing.T) {
	pass := func(*desired.Config) error { return nil }
	good := edit.Edits{"a.yaml": nil, "x/b.yaml": []byte("userName: b@example.com\n")}
	for want, commit := range map[string]func(*edit.Dir) error{
		"after the edit": func(d *edit.Dir) error {
			return d.Commit(edit.Edits{"a.yaml": nil, "b.yaml": []byte("oops: 1\n")}, pass)
		},
		"not a YAML file": func(d *edit.Dir) error { return d.Commit(edit.Edits{"../b.yaml": good["x/b.yaml"]}, pass) },
		"too much": func(d *edit.Dir) error {
			return d.Commit(good, func(*desired.Config) error { return errors.New("too much") })
		},
		"changed while": func(d *edit.Dir) error {
			return errors.Join(os.WriteFile(d.Shown("a.yaml"), []byte("userName: c@example.com\n"), 0o644), d.Commit(good, pass))
		},
	} {
		dir := edittest.Open(t, map[string]string{"a.yaml": "userName: a@example.com\n"})
		err := commit(dir)
		if entries, _ := os.ReadDir(dir.Shown("")); err == nil || !strings.Contains(err.Error(), want) || len(entries) != 1 || entries[0].Name() != "a.yaml" {
			t.Errorf("want %q, got %v and %v", want, err, entries)
		}
	}
}
