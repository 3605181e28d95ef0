package yamledit

import (
	"reflect"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

// FuzzEditor sets one key and deletes another. It may refuse, but what it writes must decode to just that change.
func FuzzEditor(f *testing.F) {
	for _, seed := range []string{
		"a: 1 # one\nb:\n  - x\n  # two\n  - y\nc: |\n  text\n", "{\"a\": [1, 2], \"b\": {}}", "---\r\nb: &x [p, q]\r\nc: *x\r\n...\r\n---\r\nd: 'it''s'\r\n", "? b\n: >-\n  folded\n",
	} {
		f.Add(seed, "new: value")
	}
	f.Fuzz(func(t *testing.T, text, value string) {
		want, err := decodeAll([]byte(text))
		file, parseErr := Parse("f", []byte(text))
		if err != nil || parseErr != nil || len(want) == 0 || len(want) != len(file.Documents()) || file.Documents()[0].Kind != yaml.MappingNode || strings.Contains(text, "<<") {
			return
		}
		first, ok := want[0].(map[string]any)
		if !ok || !reflect.DeepEqual(want, decodedValues(text)) { // the second is for NaN
			return
		}
		Set(file.Documents()[0], "a", Text(value))
		Delete(file.Documents()[0], "b")
		first["a"] = value
		delete(first, "b")
		edited, err := file.Bytes()
		if err != nil {
			if diag.Of(err)[0].Hint == "" {
				t.Fatalf("a refusal with no fix: %v", err)
			}
			return
		}
		if got := decodedValues(string(edited)); !reflect.DeepEqual(got, want) {
			t.Fatalf("%q became %q, which is %#v and not %#v", text, edited, got, want)
		}
	})
}

func decodedValues(text string) []any {
	values, _ := decodeAll([]byte(text)) // an error leaves values that compare unequal
	return values
}
