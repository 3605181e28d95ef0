package observed

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

// finder has an account for every address but those that say otherwise.
type finder struct{ asked atomic.Int32 }

func (f *finder) Require(int, string) error { return nil }

func (f *finder) Find(_ context.Context, userName string) (*perm.User, error) {
	switch f.asked.Add(1); userName {
	case "halt":
		return nil, scim.ErrHalted
	case "fail":
		return nil, errors.New("no reply")
	}
	return &perm.User{UserName: userName}, nil
}

func TestFetch(t *testing.T) {
	for name, c := range map[string]struct {
		first, more string
		moreErr     error
		want        string
		asked       int32
	}{
		"each once, in order":          {"a b A", "B c", nil, "a b c", 3},
		"one failure is one look-up":   {"a fail b", "", nil, "a fail! b", 3},
		"a refused token costs one":    {"halt a b", "c", nil, "", 1},
		"no snapshot without the rest": {"a", "b", errors.New("git failed"), "", 1},
	} {
		var f finder
		snapshot, err := Fetch(t.Context(), &f, strings.Fields(c.first), Options{
			Concurrency: 4, More: func() ([]string, error) { return strings.Fields(c.more), c.moreErr },
		})
		var got []string
		for _, lookup := range snapshot {
			if lookup.User == nil {
				lookup.UserName += "!"
			}
			got = append(got, lookup.UserName)
		}
		if strings.Join(got, " ") != c.want || (err != nil) != (c.want == "") || f.asked.Load() != c.asked {
			t.Errorf("%s: got %q and %v after %d requests", name, got, err, f.asked.Load())
		}
	}
}
