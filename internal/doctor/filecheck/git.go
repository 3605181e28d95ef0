package filecheck

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

var errShallow = diag.Problem{
	Message: "this clone is shallow, so people whose files were removed cannot be seen",
	Hint:    "git fetch --unshallow",
}

func (f *Files) readHistory(ctx context.Context) error {
	repo, err := history.Open(ctx, f.dir)
	if err != nil {
		return err
	}
	if repo.Shallow {
		return errShallow
	}
	past, err := repo.Read(ctx, source.OpenDisk(f.dir), "")
	if err == nil {
		f.repo, f.past = repo, past
	}
	return err
}

func (f *Files) hasNoCommits() bool { return f.past != nil && !f.past.HasCommits() }

func (f *Files) checkHistory() doctor.Check {
	switch {
	case errors.Is(f.historyErr, history.ErrNoRepository):
		return wholeHistory.Fail(f.dir+" is not in a git repository, so removing a file would delete no account",
			"run git init, and commit the files")
	case f.historyErr != nil:
		return wholeHistory.FailFor(f.historyErr)
	case f.hasNoCommits():
		return wholeHistory.Warn("nothing is committed yet, so removing a file would delete no account",
			"commit the files")
	}
	if unseen := slices.Concat(f.past.Unseen, source.MissingSubmodules(f.dir)); len(unseen) > 0 {
		return wholeHistory.FailFor(unseen)
	}
	if gaps := f.past.Warnings(f.Config); len(gaps) > 0 {
		return wholeHistory.Warn(gaps[0].Error(), gaps[0].Hint)
	}
	return wholeHistory.OK("git's history is whole")
}

func (f *Files) checkTag(ctx context.Context) doctor.Check {
	if f.repo == nil || f.Workflows == nil {
		return tag.Skip("whether the tag of the last apply is on the main branch",
			"git's history and the workflows have to be readable first")
	}
	name, branch := f.Workflows.Tag, f.Workflows.Branch
	const fetch = "git fetch --tags --force"
	state, err := f.repo.FindTag(ctx, name, branch)
	switch {
	case err != nil:
		return tag.SkipFor(err)
	case state == history.NoTag:
		return tag.Skip("this clone has no tag "+name,
			"the first apply on GitHub makes it; after that, run "+fetch)
	case state == history.NoBranch:
		return tag.Skip(fmt.Sprintf("this clone has no branch %s, on which the tag %s should be", branch, name),
			"fetch that branch")
	case state == history.OffBranch:
		return tag.Fail(fmt.Sprintf("the tag %s is not on %s, so an apply may skip or undo changes", name, branch),
			"run "+fetch+"; if that does not mend it, run the apply workflow by hand with revert-drift")
	}
	return tag.OK(fmt.Sprintf("in this clone, the tag %s is on %s", name, branch))
}
