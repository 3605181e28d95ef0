package history

import (
	"slices"
	"testing"
	"time"
)

func TestAsFewTimesAsPossibleAreMoved(t *testing.T) {
	for name, c := range map[string]struct{ stated, want []int64 }{
		"in order":      {[]int64{1, 2, 2, 3}, []int64{1, 2, 2, 3}},
		"one too late":  {[]int64{1, 90, 6, 7, 8}, []int64{1, 6, 6, 7, 8}},
		"two too late":  {[]int64{1, 91, 90, 6, 7}, []int64{1, 6, 6, 6, 7}},
		"the first":     {[]int64{90, 6, 7}, []int64{6, 6, 7}},
		"one too early": {[]int64{5, 6, 1, 7}, []int64{5, 6, 6, 7}},
		"late, early":   {[]int64{4, 5, 90, 1, 7, 8}, []int64{4, 5, 7, 7, 7, 8}},
		"either of two": {[]int64{1, 90, 6}, []int64{1, 90, 90}},
		"the future":    {[]int64{1, 200, 300}, []int64{1, 100, 100}},
	} {
		var line []Commit
		for _, seconds := range c.stated {
			line = append(line, Commit{Time: time.Unix(seconds, 0)})
		}
		correctTimes(line, time.Unix(100, 0))
		var got []int64
		for _, commit := range line {
			got = append(got, commit.Time.Unix())
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
