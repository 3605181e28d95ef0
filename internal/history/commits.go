package history

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Commit is one commit on the first-parent line, as its committer described it.
type Commit struct {
	ID string
	// Time is when it was committed, corrected so that it is neither before its parent's nor in the future.
	Time time.Time
	// Author, of a merge, names those who wrote the branch. MergedBy is then the merge's own author.
	Author, MergedBy string
	Subject          string
	// Files are those that it changed in the directory. Only Timeline fills them in.
	Files []Version

	parents []string
}

// Day is the day of the commit in UTC.
func (c Commit) Day() perm.Date { return perm.DateOf(c.Time) }

// describe lists the first-parent line that ends at a commit, oldest first.
func (r *Repo) describe(ctx context.Context, tip string, now time.Time) ([]Commit, error) {
	out, err := r.git(ctx, "", "rev-list", "--encoding=UTF-8", "--format=%x00%H%x00%P%x00%ct%x00%an <%ae>%x00%s%x00", tip, "--")
	if err != nil {
		return nil, err
	}
	all, err := parseDescriptions(string(out))
	if err != nil {
		return nil, err
	}
	line := takeLine(all, tip)
	orderTimes(line, now.UTC())
	return line, nil
}

func parseDescriptions(out string) (map[string]Commit, error) {
	const fields = 6 // git's own header, then the five of the format
	words := strings.Split(out, "\x00")
	if len(words)%fields != 1 {
		return nil, gitFailure("rev-list", "unexpected output")
	}
	all := make(map[string]Commit, len(words)/fields)
	for w := range slices.Chunk(words[:len(words)-1], fields) {
		seconds, _ := strconv.ParseInt(w[3], 10, 64) // a commit with no date takes its parent's
		all[w[1]] = Commit{ID: w[1], parents: strings.Fields(w[2]), Time: time.Unix(min(seconds, 1<<40), 0).UTC(), Author: w[4], Subject: w[5]}
	}
	return all, nil
}

// takeLine removes the line from all, and with each merge the branch that it brought in.
func takeLine(all map[string]Commit, tip string) []Commit {
	var line []Commit
	for c, ok := all[tip]; ok; c, ok = all[c.parents[0]] {
		delete(all, c.ID)
		if line = append(line, c); len(c.parents) == 0 {
			break
		}
	}
	slices.Reverse(line)
	for i, merge := range line {
		var authors []string
		seen := map[string]bool{}
		for queue := slices.Clone(merge.parents); len(queue) > 0; queue = queue[1:] {
			if c, ok := all[queue[0]]; ok {
				delete(all, c.ID)
				if queue = append(queue, c.parents...); len(c.parents) < 2 && !seen[c.Author] {
					authors, seen[c.Author] = append(authors, c.Author), true
				}
			}
		}
		if len(authors) > 0 {
			line[i].Author, line[i].MergedBy = strings.Join(authors, ", "), merge.Author
		}
	}
	return line
}

// orderTimes keeps a wrong clock from putting a commit's files on a day before they existed.
func orderTimes(line []Commit, now time.Time) {
	next := now
	for i := range slices.Backward(line) {
		if line[i].Time.After(now) {
			line[i].Time = next
		}
		next = line[i].Time
	}
	for i := 1; i < len(line); i++ {
		if line[i].Time.Before(line[i-1].Time) {
			line[i].Time = line[i-1].Time
		}
	}
}
