package spelling

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestTyposMissesNone(t *testing.T) {
	text := rapid.StringMatching(`[a-eZ1é.]{1,5}`)
	rapid.Check(t, func(t *rapid.T) {
		list, meant := rapid.SliceOfN(text, 50, 50).Draw(t, "list"), text.Draw(t, "meant")
		want := slices.DeleteFunc(slices.Clone(list), func(typed string) bool { return !IsTypo(typed, meant) })
		if got := NewTypos(list).Of(meant); !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}
