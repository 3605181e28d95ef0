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
	"github.com/scim-sync/scim-sync/pkg/apply"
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
	pullRequest int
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
	planWithoutToken := command == "plan" && r.pullRequest == 0 && j.Getenv("GITHUB_TOKEN") == ""
	if command == "validate" || planWithoutToken {
		return r, nil
	}
	r.api, err = j.Connect(dir)
	return r, err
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
	case r.pullRequest != 0:
		comment(r.pullRequest, "plan", r.api.body("plan", document, shownNote))
		return failures, notes
	case o.Drift != nil:
		failures = append(failures, diag.Of(r.api.trackDrift(ctx, *o.Drift, document))...)
	case o.Command == "apply" || planFailedAfterMerge:
		note := noNote
		if o.Applied != nil && slices.ContainsFunc(o.Applied.Results, mayHaveChangedBraze) {
			note = func(report.Document) string { return recordNote }
		}
		pulls, lookUpFailures := r.api.mergedPulls(ctx, r.commitsToReportOn(o))
		for _, pull := range pulls {
			comment(pull.GetNumber(), "apply", r.api.body("apply", document, note))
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

func mayHaveChangedBraze(result apply.Result) bool {
	return result.Attempted && (result.Outcome.Succeeded() || result.Unsure || len(result.Remaining) > 0)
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
	pushed := r.job.Getenv("GITHUB_SHA")
	if r.job.Event() == "push" && pushed != "" && !slices.Contains(commits, pushed) {
		commits = append(commits, pushed)
	}
	return commits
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
