package edit

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

func TestEditsTouchOnlyWhatTheyMust(t *testing.T) {
	field := func(f *File, key string) *yaml.Node { return source.Field(f.Documents()[0], key) }
	add := func(f *File) { Append(field(f, "a"), Text("new")) }
	drop := func(f *File) { RemoveItems(field(f, "a"), func(item *yaml.Node) bool { return item.Value == "x" }) }
	set := func(value string) func(*File) { return func(f *File) { SetText(field(f, "a"), value) } }
	for _, c := range []struct {
		typed  string
		change func(*File)
		want   string
	}{
		{"a:   x   # why\nb:  1", set("No"), "a:   \"No\"   # why\nb:  1"},
		{"a: 'x'\n", set("it's"), "a: 'it''s'\n"},
		{"a: x\n", set("a\u200fb"), "a: \"a\\u200Fb\"\n"},
		{"a: | # why\n  x\nb: 1\n", set("z"), "# why\na: z\nb: 1\n"},
		{"a:\n- 'x' # why\n\nb: 1\n", add, "a:\n- 'x' # why\n- 'new'\n\nb: 1\n"},
		{"a: [ x ]\n", add, "a: [ x, new ]\n"},
		{"{\n  \"a\": [\n    \"x\"\n  ]\n}\n", add, "{\n  \"a\": [\n    \"x\",\n    \"new\"\n  ]\n}\n"},
		{"a: [x, b, x, c, x]\n", drop, "a: [b, c]\n"},
		{"a: [\n  b,\n  x # why\n]\n", drop, "a: [\n  b\n  # why\n]\n"},
		{"a: # all\n  # above\n  - x # beside\nb: 1\n", drop, "a: [] # all\n  # above\n  # beside\nb: 1\n"},
		{"b: &s [x]\na: *s\n", add, "b: &s [x]\na: [x, new]\n"},
		{"a: &s [x]\nb: *s\n", add, "a: &s [x, new]\nb: [x]\n"},
		{"a: &s x\nb: *s\n", func(f *File) { set("z")(f); SetText(field(f, "b"), "z") }, "a: &s z\nb: *s\n"},
		{"b: &s {c: 1, d: 2}\na:\n  <<: *s\n", func(f *File) { Set(field(f, "a"), "c", Bare("3")) }, "b: &s {c: 1, d: 2}\na:\n  <<: *s\n  c: 3\n"},
		{"b: &s {c: 1, d: 2}\na:\n  <<: *s\n", func(f *File) { Delete(field(f, "a"), "c") }, "b: &s {c: 1, d: 2}\na:\n  d: 2\n"},
		{"a: 1\n---\nb: 2 # why\n---\nc: 3\n", func(f *File) { f.Remove(f.Documents()[1]) }, "a: 1\n# why\n---\nc: 3\n"},
		{"totalResults: 2\nResources:\n- userName: a\n- userName: b\n", func(f *File) { f.Remove(f.Users()[0]) }, "totalResults: 2\nResources:\n- userName: b\n"},
	} {
		file, err := Parse("f.yaml", []byte(c.typed))
		if err != nil {
			t.Fatal(err)
		}
		c.change(file)
		if got, err := file.Bytes(); string(got) != c.want || err != nil {
			t.Errorf("%q: %v\n got %q\nwant %q", c.typed, err, got, c.want)
		}
	}
}

func TestAWrongResultIsRefused(t *testing.T) {
	const typed = "a: x # why\n"
	file, _ := Parse("f.yaml", []byte(typed))
	for _, wrong := range []string{"a: x\n", "a: y # why\n", "a: x # why\n---\nb: 1\n", "a: [x # why\n"} {
		if err := file.prove(scan(typed, file.typed), wrong, []byte(wrong)); err == nil {
			t.Errorf("%q passed", wrong)
		}
	}
}

func openWith(t testing.TB, files map[string]string) *Dir {
	root := t.TempDir()
	for name, content := range files {
		path := filepath.Join(root, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(content), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	dir, err := Open(root)
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestCommitWritesNothingInDoubt(t *testing.T) {
	pass := func(*desired.Config) error { return nil }
	good := Edits{"a.yaml": nil, "x/b.yaml": []byte("userName: b@example.com\n")}
	for want, commit := range map[string]func(*Dir) error{
		"after the edit":  func(d *Dir) error { return d.Commit(Edits{"a.yaml": nil, "b.yaml": []byte("oops: 1\n")}, pass) },
		"not a YAML file": func(d *Dir) error { return d.Commit(Edits{"../b.yaml": good["x/b.yaml"]}, pass) },
		"too much": func(d *Dir) error {
			return d.Commit(good, func(*desired.Config) error { return errors.New("too much") })
		},
		"changed while": func(d *Dir) error {
			return errors.Join(os.WriteFile(d.Shown("a.yaml"), []byte("userName: c@example.com\n"), 0o644), d.Commit(good, pass))
		},
	} {
		dir := openWith(t, map[string]string{"a.yaml": "userName: a@example.com\n"})
		err := commit(dir)
		if entries, _ := os.ReadDir(dir.path); err == nil || !strings.Contains(err.Error(), want) || len(entries) != 1 || entries[0].Name() != "a.yaml" {
			t.Errorf("want %q, got %v and %v", want, err, entries)
		}
	}
}

func holderOf(n int) string {
	return fmt.Sprintf("userName: u%d@example.com # note\npermissions:\n  appGroup:\n    - appGroupName: Old\n      appGroupPermissions: [view_campaigns]\n", n)
}

func TestRenameRefusesAnyOtherChange(t *testing.T) {
	dir := openWith(t, map[string]string{"a.yaml": holderOf(1)})
	r := renamer{RenameReport: RenameReport{Renaming: Renaming{Kind: WorkspaceName, Old: "Old", New: "New"}}}
	renamed := strings.Replace(holderOf(1), "Old", "New", 1)
	for _, edits := range []Edits{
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
			root, names := openWith(b, files).path, []string{"Old", "New"}
			for b.Loop() {
				dir, err := Open(root)
				if err == nil {
					_, err = Rename(dir, Renaming{Kind: WorkspaceName, Old: names[0], New: names[1]})
				}
				if err != nil {
					b.Fatal(err)
				}
				slices.Reverse(names)
			}
		})
	}
}
