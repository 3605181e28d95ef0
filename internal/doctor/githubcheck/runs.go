package githubcheck

import (
	"context"
	"fmt"
	"net/url"
	"path"
	"slices"
	"time"

	gh "github.com/google/go-github/v93/github"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/github"
)

const (
	tagCheck doctor.Name = "github.tag"
	// maxSilence lets a daily schedule miss one run, since GitHub delays or drops them when it is busy.
	maxSilence = 50 * time.Hour
	timeLayout = "2006-01-02 15:04 UTC"
)

// readRuns returns the newest runs that match a query, newest first. onGitHub is false if the workflow surely is not.
func (c *checker) readRuns(ctx context.Context, workflow, query string) (_ []*gh.WorkflowRun, onGitHub bool, _ error) {
	runsPath := "/actions/workflows/" + url.PathEscape(path.Base(workflow)) + "/runs?" + query
	runs, err := github.Read[gh.WorkflowRuns](ctx, c.repo, runsPath, needsActions)
	switch {
	case c.isAbsent(ctx, err, "/actions/workflows", needsActions):
		return nil, false, nil
	case err == nil && (runs.WorkflowRuns == nil || slices.Contains(runs.WorkflowRuns, nil)):
		err = github.ErrIncomplete
	}
	return runs.WorkflowRuns, true, err
}

func (c *checker) checkSchedule(ctx context.Context, name doctor.Name, workflow string) {
	file := path.Base(workflow)
	restart := lines(c.gh("workflow enable %s", file),
		"if whoever last changed its cron line has left, have someone else change that line")
	runs, onGitHub, err := c.readRuns(ctx, workflow, "event=schedule&per_page=1")
	switch {
	case err != nil:
		c.cannotRead(name, "the runs of "+file, err)
		return
	case !onGitHub:
		c.add(name.Fail("GitHub does not have the workflow "+file, "merge "+workflow+" into "+c.workflows.Branch))
		return
	case len(runs) == 0:
		c.add(name.Warn(file+" has not yet run on its schedule", "if it was merged over a day ago:\n"+restart))
		return
	}
	last := runs[0]
	started := last.GetCreatedAt().UTC()
	ran := file + " last ran on its schedule on " + started.Format(timeLayout)
	seeRun := fmt.Sprintf("see %s/%d", c.page("/actions/runs"), last.GetID())
	switch {
	case c.now.Sub(started) > maxSilence:
		c.add(name.Fail(ran+", but should run daily", restart))
	case last.GetStatus() == "waiting":
		c.add(name.Warn(ran+", and that run still waits for approval", seeRun))
	case last.GetStatus() == "completed" && last.GetConclusion() != "success":
		c.add(name.Warn(ran+", and did not succeed", seeRun))
	default:
		c.add(name.OK(ran))
	}
}

func (c *checker) checkTag(ctx context.Context) {
	tag, file := "the tag "+c.workflows.Tag, path.Base(c.workflows.Apply)
	query := "status=success&branch=" + url.QueryEscape(c.workflows.Branch)
	applies, _, err := c.readRuns(ctx, c.workflows.Apply, query)
	if err != nil {
		c.cannotRead(tagCheck, "the successful runs of "+file, err)
		return
	}
	ref, err := github.Read[gh.Reference](ctx, c.repo, "/git/ref/tags/"+escapePath(c.workflows.Tag), needsContents)
	hasNoTag := c.isAbsent(ctx, err, c.branchRef(), needsContents)
	commit := ref.GetObject().GetSHA()
	switch {
	case hasNoTag && len(applies) == 0:
		c.add(tagCheck.Warn("no apply has succeeded yet, and the first must be started by hand",
			"read scim-sync plan, merge the workflows, then run:\n"+c.gh("workflow run %s", file)))
	case hasNoTag:
		c.add(tagCheck.Fail(tag+" is gone, though an apply has succeeded", c.applyToEveryone()))
	case err != nil:
		c.cannotRead(tagCheck, tag, err)
	case commit == "":
		c.cannotRead(tagCheck, tag, github.ErrIncomplete)
	case ref.GetObject().GetType() != "commit":
		c.add(tagCheck.Fail(tag+" is annotated, so apply did not make it", c.applyToEveryone()))
	case len(applies) == 0:
		c.add(tagCheck.Warn(tag+" exists, but GitHub lists no successful apply", c.applyToEveryone()))
	case commit == applies[0].GetHeadSHA():
		c.add(tagCheck.OK(fmt.Sprintf("%s is at %.7s, the commit of the last successful apply", tag, commit)))
	default:
		c.checkTagElsewhere(ctx, commit, applies)
	}
}

// checkTagElsewhere judges a tag that is not at the commit for which the last apply started. A run takes the newest
// commit of the branch, so a later one can be right, but only if it was made before a run ended.
func (c *checker) checkTagElsewhere(ctx context.Context, commit string, applies []*gh.WorkflowRun) {
	started := applies[0].GetHeadSHA()
	// An older run may have been run again since.
	ended := slices.MaxFunc(applies, func(a, b *gh.WorkflowRun) int {
		return a.GetUpdatedAt().Compare(b.GetUpdatedAt().Time)
	}).GetUpdatedAt()
	compare := "/compare/" + url.PathEscape(commit+"..."+started) + "?per_page=1"
	run, err := github.Read[gh.CommitsComparison](ctx, c.repo, compare, needsContents)
	if err == nil && run.Status == nil {
		err = github.ErrIncomplete
	}
	made := run.GetBaseCommit().GetCommit().GetCommitter().GetDate()
	tagAt := fmt.Sprintf("the tag %s is at %.7s", c.workflows.Tag, commit)
	switch {
	case err != nil:
		c.cannotRead(tagCheck, "the commit of the tag "+c.workflows.Tag, err)
	case run.GetStatus() != "behind":
		c.add(tagCheck.Fail(fmt.Sprintf("%s, which lacks %.7s of the last successful apply", tagAt, started),
			c.applyToEveryone()))
	case made.After(ended.Time):
		c.add(tagCheck.Fail(tagAt+", which was made after the last successful apply, so changes may be skipped",
			c.applyToEveryone()))
	default:
		c.add(tagCheck.Skip(fmt.Sprintf("%s, later than %.7s for which the last successful apply started; "+
			"that run may have taken the newer commit, or someone moved the tag", tagAt, started), c.applyToEveryone()))
	}
}

func (c *checker) applyToEveryone() string {
	return lines("read scim-sync plan, then apply it to everyone, which also undoes changes made in Braze:",
		c.gh("workflow run %s -f revert-drift=true", path.Base(c.workflows.Apply)))
}
