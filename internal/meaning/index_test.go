package meaning

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

func TestAnIndexFindsWhatAScanDoes(t *testing.T) {
	ref := rapid.Custom(func(t *rapid.T) perm.Ref {
		return perm.Ref{Name: rapid.SampledFrom([]string{"", "1", "\u00e9", "e\u0301"}).Draw(t, "name"), ID: rapid.SampledFrom([]string{"", "1", "2"}).Draw(t, "id")}
	})
	rapid.Check(t, func(t *rapid.T) {
		var x Index
		var entries [][2]perm.Ref
		for range 4 * maxScanned {
			outer, inner := ref.Draw(t, "outer"), ref.Draw(t, "inner")
			var want []int
			for at, entry := range entries {
				if entry[0].Same(outer) && entry[1].Same(inner) {
					want = append(want, at)
				}
			}
			if got := x.Find(outer, inner); !slices.Equal(got, want) || x.First(outer, inner) != append(want, -1)[0] {
				t.Fatalf("found %v and first %d, want %v", got, x.First(outer, inner), want)
			}
			if len(want) > 1 {
				x.Replace(want[0], outer, inner)
				entries[want[0]] = [2]perm.Ref{outer, inner}
			} else {
				x.Add(outer, inner)
				entries = append(entries, [2]perm.Ref{outer, inner})
			}
		}
	})
}

func TestALookUpComparesOneOfManyTeams(t *testing.T) {
	var x Index
	for i := range 10_000 {
		x.Add(perm.Ref{Name: fmt.Sprint("w", i/100)}, perm.Ref{Name: fmt.Sprint("t", i%100), ID: fmt.Sprint(i)})
	}
	if compared := x.candidates(perm.Ref{Name: "w7"}, perm.Ref{Name: "t3"}); !slices.Equal(compared, []int{703}) {
		t.Errorf("compared %d entries", len(compared))
	}
}

func TestALongNameIsFoundInEitherEncoding(t *testing.T) {
	var x Index
	for i := range 2 * maxScanned {
		x.Add(perm.Ref{Name: fmt.Sprint(strings.Repeat("\u00e9", 10_000), i)}, perm.Ref{})
	}
	if got := x.Find(perm.Ref{Name: strings.Repeat("e\u0301", 10_000) + "7"}, perm.Ref{}); !slices.Equal(got, []int{7}) {
		t.Errorf("found %v", got)
	}
}
