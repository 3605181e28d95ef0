package github

import (
	"context"
	"slices"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// maxReportedCommits bounds the look-ups after a long time without a successful apply.
const maxReportedCommits = 20

// Run is the GitHub side of one command.
type Run struct {
	job         Job
	api         *API
	pullRequest int
}

// Start fails, before any request to Braze, if the result could not be posted. Even then the Run can publish that failure.
func (j Job) Start(command, dir string) (r *Run, err error) {
	r = &Run{job: j}
	if command == "plan" {
		if r.pullRequest, err = j.PullRequest(); err != nil {
			return r, err
		}
	}
	if command == "validate" || command == "plan" && r.pullRequest == 0 && j.Getenv("GITHUB_TOKEN") == "" {
		return r, nil
	}
	r.api, err = j.Connect(dir)
	return r, err
}

// Publish reports the run, however it ended, and returns what went wrong in doing so.
func (r *Run) Publish(ctx context.Context, o report.Outcome, problems, warnings diag.List) diag.List {
	document := o.Markdown(problems, warnings)
	failures := slices.Concat(diag.Of(r.job.Summarise(document)), diag.Of(r.job.SetOutputs(outputs(o, problems, warnings)...)))

	var err error
	switch {
	case r.api == nil:
	case r.pullRequest != 0:
		err = r.api.Comment(ctx, r.pullRequest, "plan", document)
	case o.Drift != nil:
		err = r.api.TrackDrift(ctx, *o.Drift, document)
	case o.Command == "apply", o.Command == "plan" && len(problems) > 0 && r.job.Event() == "push":
		// A plan that fails after a merge is all the result that its pull request will get.
		err = r.api.CommentOnMerged(ctx, r.mergedCommits(o.Plan), "apply", document)
	}
	return append(failures, diag.Of(err)...)
}

// mergedCommits returns those whose pull requests this run settles, earlier failed or skipped ones included.
func (r *Run) mergedCommits(p *plan.Plan) []string {
	var scope plan.Scope
	if p != nil {
		scope = p.Scope
	}
	commits := slices.Clone(scope.Commits[max(0, len(scope.Commits)-maxReportedCommits):])
	// A re-run with nothing left to do must not replace the result of the first run.
	repeated := scope.Since != "" && !slices.Contains([]string{"", "1"}, r.job.Getenv("GITHUB_RUN_ATTEMPT"))
	if pushed := r.job.Getenv("GITHUB_SHA"); r.job.Event() == "push" && pushed != "" && !repeated && !slices.Contains(commits, pushed) {
		commits = append(commits, pushed)
	}
	return commits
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
		add("drifted", len(o.Drift.Findings))
	}
	if o.Applied != nil {
		add("failed", o.Applied.Summary.Failed+o.Applied.Summary.Skipped)
	}
	return outputs
}
