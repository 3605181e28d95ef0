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
	// Time is when it was committed. Timeline and At correct it, so that times are in order and none is in the
	// future.
	Time time.Time
	// Author, of a merge, names those who wrote the branch. MergedBy is then the merge's own author.
	Author, MergedBy string
	Subject          string
	// Files are those that it changed in the directory. Only Timeline fills them in.
	Files []Version

	parents []string
	// isPull marks a merge whose parents were swapped: see pulls.go. Its two sides parted on forkedOn.
	isPull   bool
	forkedOn perm.Date
	redated  *redating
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
	const format = "--format=%x00%H%x00%P%x00%ct%x00%aN <%aE>%x00%s%x00"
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

// lines are the two readings of a history, oldest first.
type lines struct {
	mainline []Commit
	// throughPulls is what seems to have been the main branch. It is empty if that is the mainline.
	throughPulls []Commit
}

func (r *Repo) linesIn(all []Commit, tip, applied string) lines {
	found := lines{mainline: graphOf(all).take(tip)}
	if swapped, hasPull := r.throughPulls(all, tip, applied); hasPull {
		found.throughPulls = graphOf(swapped).take(tip)
	}
	return found
}

// linesUpTo returns the whole history of a commit.
func (r *Repo) linesUpTo(ctx context.Context, tip string) (lines, error) {
	if tip == "" {
		return lines{}, nil
	}
	all, err := r.listCommits(ctx, tip)
	return r.linesIn(all, tip, ""), err
}

// linesAfter returns the commits of HEAD that base does not have. The first on the mainline gets base as its
// parent, so that together they lead from base to HEAD even when base is on another branch.
func (r *Repo) linesAfter(ctx context.Context, base string) (after lines, baseOnMainline bool, err error) {
	if base == r.Head {
		return lines{}, true, nil
	}
	all, err := r.listCommits(ctx, r.Head, "^"+base)
	if err != nil {
		return lines{}, false, err
	}
	after = r.linesIn(all, r.Head, "")
	if len(after.mainline) == 0 {
		// base is ahead of HEAD, so the way from one to the other leads back.
		return lines{mainline: []Commit{{ID: r.Head, parents: []string{base}}}}, false, nil
	}
	if after.mainline[0].firstParent() == base {
		return after, true, nil
	}
	after = r.linesIn(all, r.Head, base)
	after.mainline[0].parents = []string{base}
	return after, false, nil
}

// mainlineForAudit is what seems to have been the main branch, with the authors of each merged branch, and with times
// that are in order.
func (r *Repo) mainlineForAudit(ctx context.Context, tip string, now time.Time) ([]Commit, error) {
	all, err := r.listCommits(ctx, tip)
	if err != nil {
		return nil, err
	}
	swapped, _ := r.throughPulls(all, tip, "")
	mainline := mainlineWithAuthors(swapped, tip)
	correctTimes(mainline, now.UTC())
	dateForks(mainline, graphOf(all))
	return mainline, nil
}

// dateForks notes, for each pull, the day of the last commit that both of its sides have.
func dateForks(mainline []Commit, all graph) {
	days := make(map[string]perm.Date, len(mainline))
	for _, commit := range mainline {
		days[commit.ID] = commit.Day()
		delete(all, commit.ID)
	}
	for i, commit := range mainline {
		if !commit.isPull {
			continue
		}
		fork := commit.parents[1]
		if side := all.take(fork); len(side) > 0 {
			fork = side[0].firstParent()
		}
		mainline[i].forkedOn = days[fork]
	}
}

// mainlineWithAuthors picks the mainline out of all commits, and credits each merge to those who wrote its branch.
func mainlineWithAuthors(all []Commit, tip string) []Commit {
	unclaimed := graphOf(all)
	mainline := unclaimed.take(tip)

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
func claimBranch(unclaimed graph, merge Commit) (authors []string) {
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

// CommitsAfter returns the mainline from after a ref to a commit, oldest first, whatever each commit changed.
func (r *Repo) CommitsAfter(ctx context.Context, ref, last string) ([]string, error) {
	out, err := r.git(ctx, "", "rev-list", "--first-parent", "--reverse", "--end-of-options", last, "^"+ref, "--")
	return strings.Fields(string(out)), err
}
