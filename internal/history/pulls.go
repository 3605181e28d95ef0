package history

import (
	"regexp"
	"slices"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

// A pull is a merge whose second parent was the main branch. "git pull" in an old clone makes one, and once that is
// pushed, commits that were applied are no longer first parents. Git does not record where a branch has been, so a pull
// is known only by signs. They are enough to tell the log by, and never enough to delete anyone.

var (
	// gitsSubject captures the branch that was merged, and the one that it went into unless that was the main one.
	gitsSubject = regexp.MustCompile(
		`^Merge (?:branch '([^']+)'|remote-tracking branch '(?:refs/remotes/)?[^'/]+/([^']+)')` +
			`(?: of .+?)?(?: into '?([^' ]+)'?)?$`)
	pullRequestSubject = regexp.MustCompile(`^Merge pull request #\d+ |\(#\d+\)$`)
)

// graph holds commits by ID.
type graph map[string]Commit

func graphOf(commits []Commit) graph {
	g := make(graph, len(commits))
	for _, commit := range commits {
		g[commit.ID] = commit
	}
	return g
}

// take removes tip and its first parents from the graph, as far as it has them, and returns them oldest first.
func (g graph) take(tip string) []Commit {
	var line []Commit
	for commit, ok := g[tip]; ok; commit, ok = g[commit.firstParent()] {
		delete(g, commit.ID)
		line = append(line, commit)
	}
	slices.Reverse(line)
	return line
}

// throughPulls returns the commits with the parents of each pull swapped, so that first parents lead from tip along
// what was the main branch. applied, if set, is a commit off the mainline that is known to have been on that branch.
func (r *Repo) throughPulls(all []Commit, tip, applied string) (swapped []Commit, hasPull bool) {
	unvisited := graphOf(all)
	isPull := map[string]bool{}
	var visit func(line []Commit)
	visit = func(line []Commit) {
		// Oldest first, so that a side is judged by the commits that its merge first brought in.
		for _, merge := range line {
			if len(merge.parents) != 2 {
				continue
			}
			side := unvisited.take(merge.parents[1])
			bringsApplied := merge.parents[1] == applied || len(side) > 0 && side[0].firstParent() == applied
			if applied != "" && bringsApplied {
				isPull[merge.ID], applied = true, ""
			} else {
				isPull[merge.ID] = r.looksLikePull(merge, side)
			}
			visit(side)
		}
	}
	visit(unvisited.take(tip))

	swapped = slices.Clone(all)
	for i, commit := range swapped {
		if isPull[commit.ID] {
			swapped[i].parents = []string{commit.parents[1], commit.parents[0]}
			swapped[i].isPull = true
		}
	}
	return swapped, slices.ContainsFunc(graphOf(swapped).take(tip), func(commit Commit) bool { return commit.isPull })
}

// looksLikePull goes by the subject that git gave a merge. If someone wrote their own, it goes by whether pull requests
// were merged on the second parent's side.
func (r *Repo) looksLikePull(merge Commit, side []Commit) bool {
	if match := gitsSubject.FindStringSubmatch(merge.Subject); match != nil {
		from, into := match[1]+match[2], match[3]
		if into != "" && into == r.branch {
			return from == into
		}
		return from == into || slices.Contains([]string{"main", "master", r.branch}, from)
	}
	isPullRequest := func(commit Commit) bool { return pullRequestSubject.MatchString(commit.Subject) }
	return !isPullRequest(merge) && slices.ContainsFunc(side, isPullRequest)
}

var doubtOfPull = diag.Problem{
	Code: "pulled",
	Message: `they were declared only in commits that a merge, as by "git pull", took off the first-parent line, ` +
		"and git does not record whether those were applied",
	Hint: `declare them again, with "state: absent" to delete, or add them to ignore`,
}
