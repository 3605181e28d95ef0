package github

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

// maxReportedCommits bounds the look-ups after a long time without a successful apply.
const maxReportedCommits = 20

// Run is the GitHub side of one command.
type Run struct {
	job         Job
	api         *API
	pullRequest PullRequest
	// reviewedIn are the pull requests whose reviews this run relies on.
	reviewedIn []int
}

// Start fails, before any request to Braze, if the result could not be posted.
// Even then the Run can publish that failure.
func (j Job) Start(command, dir string) (r *Run, err error) {
	r = &Run{job: j}
	if command == "plan" {
		r.pullRequest, err = j.PullRequest()
		if err != nil {
			return r, err
		}
	}
	planWithoutToken := command == "plan" && r.pullRequest.Number == 0 && j.Getenv("GITHUB_TOKEN") == ""
	if command == "validate" || planWithoutToken {
		return r, nil
	}
	r.api, err = j.Connect(dir)
	if err != nil {
		return r, err
	}
	r.api.companyLine = companyLine(j.BrazeURL)
	if head := r.pullRequest.Head.SHA; head != "" {
		r.api.forCommit = " for commit " + safe.Code(head)
	}
	return r, nil
}

// Publish reports the run, however it ended. It goes on past a failure, and returns what went wrong.
// Failures fail the command, and notes are only warnings.
func (r *Run) Publish(ctx context.Context, o report.Outcome, problems, warnings diag.List) (failures, notes diag.List) {
	document := o.Markdown(problems, warnings)
	failures = diag.Of(r.job.Summarise(document))
	failures = append(failures, diag.Of(r.job.SetOutputs(outputs(o, problems, warnings)...))...)
	if r.api == nil {
		return failures, nil
	}
	comment := func(number int, kind, body string) {
		err := r.api.comment(ctx, number, kind, body)
		if isLocked(err) {
			notes = append(notes, diag.Problem{
				Message: fmt.Sprintf("pull request %d is locked, so it gets no comment", number),
				Hint:    "the job's summary has the report",
			})
			return
		}
		failures = append(failures, diag.Of(err)...)
	}
	// No apply follows a plan that fails after a merge, so that failure is the pull request's result.
	planFailedAfterMerge := o.Command == "plan" && len(problems) > 0 && r.job.Event() == "push"
	switch {
	case r.pullRequest.Number != 0:
		outdated, err := r.api.whyOutdated(ctx, r.pullRequest)
		failures = append(failures, diag.Of(err)...)
		if outdated != "" {
			notes = append(notes, diag.Problem{
				Message: fmt.Sprintf("pull request %d %s, so its comment stays as it is", r.pullRequest.Number,
					outdated),
				Hint: "the job's summary has this run's plan",
			})
		} else if err == nil {
			comment(r.pullRequest.Number, "plan", r.api.body("plan", document, planNote(o)))
		}
		return failures, notes
	case o.Drift != nil:
		failures = append(failures, diag.Of(r.api.trackDrift(ctx, *o.Drift, document))...)
	case o.Command == "apply" || planFailedAfterMerge:
		pulls, lookUpFailures := r.api.mergedPulls(ctx, r.commitsToReportOn(o))
		numbers := slices.Clone(r.reviewedIn)
		for _, pull := range pulls {
			numbers = append(numbers, pull.GetNumber())
		}
		slices.Sort(numbers)
		for _, number := range slices.Compact(numbers) {
			comment(number, "apply", r.api.body("apply", document, applyNote(o)))
		}
		failures = append(failures, lookUpFailures...)
	}
	allProblems := slices.Concat(problems, failures)
	err := r.trackFailure(ctx, o, allProblems, warnings)
	// The first release's workflow gives its apply job no access to issues. That is no news when all went well.
	if len(allProblems) > 0 || !isForbidden(err) {
		notes = append(notes, diag.Of(err)...)
	}
	return failures, notes
}

// trackFailure opens an issue when a scheduled run fails, since nobody is watching it.
// The issue is closed when the job works again.
func (r *Run) trackFailure(ctx context.Context, o report.Outcome, problems, warnings diag.List) error {
	job := strings.Replace(o.Command, "plan", "apply", 1) // a scheduled plan is the first half of an apply
	document := o.Markdown(problems, warnings)
	switch {
	case len(problems) > 0 && r.job.Event() == "schedule":
		return r.api.keepOpen(ctx, job+failureSuffix, "The scheduled scim-sync "+job+" is failing", document, true)
	case len(problems) == 0 && o.Command == job && len(o.Plan.Scope.Targets) == 0:
		return r.api.closeIssue(ctx, job+failureSuffix, document)
	}
	return nil
}

// appliedCommits returns the newest commits that this run applies: those in the plan's scope, which include
// any whose own apply failed or was skipped, and the one that was pushed.
func (r *Run) appliedCommits(scope plan.Scope, limit int) []string {
	commits := slices.Clone(scope.Commits[max(0, len(scope.Commits)-limit):])
	if pushed := r.pushedCommit(); pushed != "" && !slices.Contains(commits, pushed) {
		commits = append(commits, pushed)
	}
	return commits
}

// pushedCommit is empty unless a push started the run.
func (r *Run) pushedCommit() string {
	if r.job.Event() != "push" {
		return ""
	}
	return r.job.Getenv("GITHUB_SHA")
}

// commitsToReportOn returns the commits whose pull requests get the result as a comment.
func (r *Run) commitsToReportOn(o report.Outcome) []string {
	if o.Plan == nil {
		return r.appliedCommits(plan.Scope{}, 0)
	}
	// A re-run with nothing left to do has nothing to add.
	repeated := !slices.Contains([]string{"", "1"}, r.job.Getenv("GITHUB_RUN_ATTEMPT"))
	if scope := o.Plan.Scope; repeated && scope.Since != "" && len(scope.Commits) == 0 {
		return nil
	}
	return r.appliedCommits(o.Plan.Scope, maxReportedCommits)
}

func outputs(o report.Outcome, problems, warnings diag.List) []Output {
	outputs := []Output{{Name: "errors", Count: len(problems)}, {Name: "warnings", Count: len(warnings)}}
	add := func(name string, count int) { outputs = append(outputs, Output{Name: name, Count: count}) }
	if p := o.Plan; p != nil {
		add("create", p.Summary.Create)
		add("update", p.Summary.Update)
		add("delete", p.Summary.Delete)
		add("unchanged", p.Summary.Unchanged)
		add("unknown", len(p.Unknown))
		add("held", len(p.Held))
	}
	if o.Drift != nil {
		// HR's list can give an account a second finding. A rename has no address.
		accounts := english.Group(o.Drift.Findings, func(f reconcile.Finding) string {
			return cmp.Or(address.Key(f.UserName), f.Reason)
		})
		add("drifted", len(accounts))
	}
	if o.Applied != nil {
		add("failed", o.Applied.Summary.Failed+o.Applied.Summary.Skipped+o.Applied.Summary.Unknown)
	}
	return outputs
}
