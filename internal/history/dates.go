package history

import (
	"slices"
	"sort"
	"time"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

// redating is what is known of a commit whose time was corrected to another day.
type redating struct {
	stated perm.Date
	// first and last enclose its own day and those of its neighbours. Any of them may be the true one.
	first, last perm.Date
}

// correctTimes puts the times in order, and moves as few as it can, so that one wrong clock drags no other commit
// along. A commit that is dated too late gets the time of the next one, and one dated too early that of its parent.
func correctTimes(mainline []Commit, now time.Time) {
	isKept := longestRunInOrder(mainline, now)
	nextKept := make([]time.Time, len(mainline))
	next := now
	for i, commit := range slices.Backward(mainline) {
		if isKept[i] {
			next = commit.Time
		}
		nextKept[i] = next
	}
	var previous, previousKept time.Time
	for i, commit := range mainline {
		switch {
		case isKept[i]:
			previousKept = commit.Time
		case commit.Time.After(nextKept[i]):
			mainline[i].Time = nextKept[i]
		default:
			mainline[i].Time = previous
		}
		previous = mainline[i].Time
		if stated := commit.Day(); stated != mainline[i].Day() {
			mainline[i].redated = &redating{
				stated: stated,
				first:  min(stated, perm.DateOf(previousKept)),
				last:   max(stated, perm.DateOf(nextKept[i])),
			}
		}
	}
}

// longestRunInOrder marks the most commits whose times are in order and not in the future. Of two choices that keep as
// many it takes the earlier commits, so that doubt never puts files on a day before they existed.
func longestRunInOrder(mainline []Commit, now time.Time) []bool {
	runFrom := make([]int, len(mainline)) // the length of the longest run that starts at each commit
	var latestStart []time.Time           // of a run of one commit, of two, and so on
	for i, commit := range slices.Backward(mainline) {
		if commit.Time.After(now) {
			continue
		}
		followers := sort.Search(len(latestStart), func(n int) bool { return latestStart[n].Before(commit.Time) })
		if followers == len(latestStart) {
			latestStart = append(latestStart, commit.Time)
		}
		latestStart[followers] = commit.Time
		runFrom[i] = followers + 1
	}
	isKept := make([]bool, len(mainline))
	missing := len(latestStart)
	var previous time.Time
	for i, commit := range mainline {
		if missing > 0 && runFrom[i] == missing && !commit.Time.Before(previous) {
			isKept[i], previous = true, commit.Time
			missing--
		}
	}
	return isKept
}
