package history

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Commit is one commit, as its committer described it.
type Commit struct {
	ID string
	// Time is when it was committed. Timeline and At correct it, so that it is neither before its parent's nor in
	// the future.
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

// firstParent is what the commit is compared with. It is empty for the first commit.
func (c Commit) firstParent() string {
	if len(c.parents) == 0 {
		return ""
	}
	return c.parents[0]
}

// listCommits lists what "git rev-list" selects, oldest first. Every list of commits comes from here.
func (r *Repo) listCommits(ctx context.Context, selection ...string) ([]Commit, error) {
	const format = "--format=%x00%H%x00%P%x00%ct%x00%an <%ae>%x00%s%x00"
	args := slices.Concat([]string{"rev-list", "--reverse", "--encoding=UTF-8", format}, selection, []string{"--"})
	out, err := r.git(ctx, "", args...)
	if err != nil {
		return nil, err
	}
	return parseCommits(string(out))
}

func parseCommits(out string) ([]Commit, error) {
	const (
		fieldsPerCommit = 6       // git's own header, then the five of the format
		maxSeconds      = 1 << 40 // far in the future, yet far from overflowing a time.Time
	)
	fields := strings.Split(out, "\x00")
	last := len(fields) - 1
	if last%fieldsPerCommit != 0 || strings.TrimSpace(fields[last]) != "" {
		return nil, gitFailure("rev-list", "unexpected output")
	}
	commits := make([]Commit, 0, last/fieldsPerCommit)
	for field := range slices.Chunk(fields[:last], fieldsPerCommit) {
		seconds, _ := strconv.ParseInt(field[3], 10, 64) // correctTimes gives a commit with no date its parent's
		commits = append(commits, Commit{
			ID:      field[1],
			parents: strings.Fields(field[2]),
			Time:    time.Unix(min(seconds, maxSeconds), 0).UTC(),
			Author:  field[4],
			Subject: field[5],
		})
	}
	return commits, nil
}

// mainline returns tip and its first parents, oldest first, without the commits that are named as "^ID".
func (r *Repo) mainline(ctx context.Context, tip string, without ...string) ([]Commit, error) {
	if tip == "" {
		return nil, nil
	}
	return r.listCommits(ctx, append([]string{"--first-parent", tip}, without...)...)
}

// mainlineAfter returns the commits of HEAD's mainline that base does not have. The first of them gets base as its
// parent, so that together they lead from base to HEAD even when base is on another branch.
func (r *Repo) mainlineAfter(ctx context.Context, base string) (commits []Commit, baseOnMainline bool, err error) {
	if base == r.Head {
		return nil, true, nil
	}
	commits, err = r.mainline(ctx, r.Head, "^"+base)
	if err != nil {
		return nil, false, err
	}
	if len(commits) == 0 {
		// base is ahead of HEAD, so the way from one to the other leads back.
		return []Commit{{ID: r.Head, parents: []string{base}}}, false, nil
	}
	baseOnMainline = commits[0].firstParent() == base
	commits[0].parents = []string{base}
	return commits, baseOnMainline, nil
}

// mainlineForAudit is mainline with the authors of each merged branch, and with times that are in order.
func (r *Repo) mainlineForAudit(ctx context.Context, tip string, now time.Time) ([]Commit, error) {
	all, err := r.listCommits(ctx, tip)
	if err != nil {
		return nil, err
	}
	mainline := mainlineWithAuthors(all, tip)
	correctTimes(mainline, now.UTC())
	return mainline, nil
}

// mainlineWithAuthors picks the mainline out of all commits, and credits each merge to those who wrote its branch.
func mainlineWithAuthors(all []Commit, tip string) []Commit {
	unclaimed := make(map[string]Commit, len(all))
	for _, commit := range all {
		unclaimed[commit.ID] = commit
	}
	var mainline []Commit
	for id := tip; ; {
		commit, ok := unclaimed[id]
		if !ok {
			break
		}
		delete(unclaimed, id)
		mainline = append(mainline, commit)
		id = commit.firstParent()
	}
	slices.Reverse(mainline)

	// Oldest first, so that a commit belongs to the merge that first brought it in.
	for i, merge := range mainline {
		if authors := claimBranch(unclaimed, merge); len(authors) > 0 {
			mainline[i].Author = strings.Join(authors, ", ")
			mainline[i].MergedBy = merge.Author
		}
	}
	return mainline
}

// claimBranch removes the ancestors of a merge from unclaimed, and returns their authors.
// Whoever only merged something into the branch is not among them.
func claimBranch(unclaimed map[string]Commit, merge Commit) (authors []string) {
	listed := map[string]bool{}
	for queue := slices.Clone(merge.parents); len(queue) > 0; queue = queue[1:] {
		commit, ok := unclaimed[queue[0]]
		if !ok {
			continue
		}
		delete(unclaimed, commit.ID)
		queue = append(queue, commit.parents...)
		if len(commit.parents) < 2 && !listed[commit.Author] {
			listed[commit.Author] = true
			authors = append(authors, commit.Author)
		}
	}
	return authors
}

// correctTimes keeps a wrong clock from putting a commit's files on a day before they existed.
// A commit from the future gets the time of the next one, and one that is older than its parent gets its parent's.
func correctTimes(mainline []Commit, now time.Time) {
	next := now
	for i := range slices.Backward(mainline) {
		if mainline[i].Time.After(now) {
			mainline[i].Time = next
		}
		next = mainline[i].Time
	}
	for i := 1; i < len(mainline); i++ {
		if mainline[i].Time.Before(mainline[i-1].Time) {
			mainline[i].Time = mainline[i-1].Time
		}
	}
}
