package yamledit

import (
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/yamlfile"
)

func TestEditsTouchOnlyWhatTheyMust(t *testing.T) {
	field := func(f *File, key string) *yaml.Node { return yamlfile.Field(f.Documents()[0], key) }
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
		{"a: [\n  b,\n  x # why\n]\n", drop, "a: [\n  b\n]\n"},
		{"a: # all\n  # above\n  - x # beside\nb: 1\n", drop, "a: [] # all\nb: 1\n"},
		{"a:\n  # legal\n  - x # beside\n    # below\n  # next\n  - y\n", drop, "a:\n  # next\n  - y\n"},
		{"a:\n  - y\n    # of y\n  - x\n  # heading\n\n  - x\n", drop, "a:\n  - y\n    # of y\n  # heading\n\n"},
		{"a:\n  - |\n    # text\n  - x\n", drop, "a:\n  - |\n    # text\n"},
		{"a: [x, y] # both\n", drop, "a: [y] # both\n"},
		{"# file\na: 1 # one\nb: 2\n", func(f *File) { Delete(f.Documents()[0], "a") }, "# file\nb: 2\n"},
		{"a:\n  name: p # job\n  # why\n  without: [x]\n", func(f *File) { Replace(field(f, "a"), Text("p")) }, "a: p\n  # job\n"},
		{"b: &s [x]\na: *s\n", add, "b: &s [x]\na: [x, new]\n"},
		{"a: &s [x]\nb: *s\n", add, "a: &s [x, new]\nb: [x]\n"},
		{"a: &s x\nb: *s\n", func(f *File) { set("z")(f); SetText(field(f, "b"), "z") }, "a: &s z\nb: *s\n"},
		{"b: &s {c: 1, d: 2}\na:\n  <<: *s\n", func(f *File) { Set(field(f, "a"), "c", Bare("3")) }, "b: &s {c: 1, d: 2}\na:\n  <<: *s\n  c: 3\n"},
		{"b: &s {c: 1, d: 2}\na:\n  <<: *s\n", func(f *File) { Delete(field(f, "a"), "c") }, "b: &s {c: 1, d: 2}\na:\n  d: 2\n"},
		{"a: 1\n---\nb: 2 # why\n---\nc: 3\n", func(f *File) { f.Remove(f.Documents()[1]) }, "a: 1\n---\nc: 3\n"},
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

func TestAValueThatWouldNotReadBackIsNeverWritten(t *testing.T) {
	file, _ := Parse("f.yaml", []byte("a: x\n"))
	SetText(yamlfile.Field(file.Documents()[0], "a"), "not UTF-8: \xff")
	if got, err := file.Bytes(); got != nil || err == nil || !strings.Contains(err.Error(), "would not read as intended") {
		t.Errorf("got %q, %v", got, err)
	}
}
