package address

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestASetMatchesAsItsListDoes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		globs := rapid.SliceOfN(rapid.StringMatching(`([aB@é/*?\]]|\[a-b\]|\[\^a\]|\\\*|\\a){1,4}`), 0, 20).Draw(t, "globs")
		set := NewSet(globs)
		for _, text := range rapid.SliceOfN(rapid.StringMatching(`[Ab@É/*\]]{1,4}`), 50, 50).Draw(t, "texts") {
			if got := set.Has(text); got != Matches(globs, text) {
				t.Fatalf("%q: Has is %t", text, got)
			}
		}
	})
}

func TestALookUpTriesFewPatterns(t *testing.T) {
	var globs []string
	for i := range 1000 {
		for _, form := range []string{"gone%d@example.com", "*@agency%d.example", "left%d@*", "bot%d-*@example.com", "svc-*@unit%d.example"} {
			globs = append(globs, fmt.Sprintf(form, i))
		}
	}
	set := NewSet(globs)
	for text, want := range map[string]bool{"maya@example.com": false, "jo@agency7.example": true, "bot7-a@example.com": true, "svc-a@unit7.example": true} {
		if tried := len(slices.Collect(set.candidates(text))); tried > 2 || set.Has(text) != want {
			t.Errorf("%s: tried %d patterns, and Has is %t", text, tried, set.Has(text))
		}
	}
}
