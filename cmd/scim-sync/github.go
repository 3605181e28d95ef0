package main

import (
	"context"
	"slices"

	"github.com/scim-sync/scim-sync/internal/github"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

// maxReportedCommits bounds the look-ups after a long time without a successful apply.
const maxReportedCommits = 20

// reporter is the GitHub side of a run.
type reporter struct {
	job         github.Job
	api         *github.API
	pullRequest int
}

// outcome is as much as a command got done. What it did not reach is nil.
type outcome struct {
	validated *validation
	planned   *plan.Plan
	drifted   *reconcile.Drift
	applied   *reconcile.Applied
	moved     []plan.Change
}

// connectGitHub fails before any request to Braze if the result could not be posted.
func (s *invocation) connectGitHub() (err error) {
	if !s.github {
		return nil
	}
	r := &reporter{job: github.Job{Getenv: s.getenv}}
	s.reporter = r
	if s.command == "plan" {
		if r.pullRequest, err = r.job.PullRequest(); err != nil {
			return err
		}
	}
	if s.command == "validate" || s.command == "plan" && r.pullRequest == 0 && s.getenv("GITHUB_TOKEN") == "" {
		return nil
	}
	r.api, err = r.job.Connect(s.inRepository(s.dir))
	return err
}

// publish reports the run, however it ended, and returns what went wrong in doing so.
func (s *invocation) publish(ctx context.Context, problems diag.List) diag.List {
	r := s.reporter
	s.annotate("warning", s.warnings)
	s.annotate("error", problems)
	document := s.document(problems)
	failures := slices.Concat(diag.Of(r.job.Summarise(document)), diag.Of(r.job.SetOutputs(s.outputs(problems)...)))

	var err error
	switch {
	case r.api == nil:
	case r.pullRequest != 0:
		err = r.api.Comment(ctx, r.pullRequest, "plan", document)
	case s.drifted != nil:
		err = r.api.TrackDrift(ctx, *s.drifted, document)
	case s.command == "apply", s.command == "plan" && len(problems) > 0 && r.job.Event() == "push":
		// A plan that fails after a merge is all the result that its pull request will get.
		err = r.api.CommentOnMerged(ctx, s.mergedCommits(), "apply", document)
	}
	failures = append(failures, diag.Of(err)...)
	s.annotate("error", failures)
	return failures
}

// mergedCommits returns those whose pull requests this run settles, earlier failed or skipped ones included.
func (s *invocation) mergedCommits() []string {
	var scope plan.Scope
	if s.planned != nil {
		scope = s.planned.Scope
	}
	commits := slices.Clone(scope.Commits[max(0, len(scope.Commits)-maxReportedCommits):])
	// A re-run with nothing left to do must not replace the result of the first run.
	repeated := scope.Since != "" && !slices.Contains([]string{"", "1"}, s.getenv("GITHUB_RUN_ATTEMPT"))
	if pushed := s.getenv("GITHUB_SHA"); s.reporter.job.Event() == "push" && pushed != "" && !repeated && !slices.Contains(commits, pushed) {
		commits = append(commits, pushed)
	}
	return commits
}

func (s *invocation) annotate(level string, problems diag.List) {
	for _, problem := range problems {
		if problem.File != "" {
			problem.File = s.inRepository(problem.File)
		}
		s.aside(func(report.Terminal) string { return github.Annotation(level, problem) })
	}
}

func (s *invocation) document(problems diag.List) report.Document {
	switch {
	case s.applied != nil:
		return report.AppliedMarkdown(*s.applied, s.moved, problems, s.warnings)
	case s.drifted != nil:
		return report.DriftMarkdown(*s.drifted, problems, s.warnings)
	case s.planned != nil:
		return report.PlanMarkdown(*s.planned, problems, s.warnings)
	case s.validated != nil:
		return report.NoticeMarkdown(s.command, s.inRepository(s.dir), s.validated.verdict(), problems, s.warnings)
	}
	return report.NoticeMarkdown(s.command, s.inRepository(s.dir), "The run failed. Nothing was changed in Braze.", problems, s.warnings)
}

func (s *invocation) outputs(problems diag.List) []github.Output {
	outputs := []github.Output{{Name: "errors", Count: len(problems)}, {Name: "warnings", Count: len(s.warnings)}}
	add := func(name string, count int) { outputs = append(outputs, github.Output{Name: name, Count: count}) }
	if p := s.planned; p != nil {
		add("create", p.Summary.Create)
		add("update", p.Summary.Update)
		add("delete", p.Summary.Delete)
		add("unchanged", p.Summary.Unchanged)
		add("unknown", len(p.Unknown))
	}
	if s.drifted != nil {
		add("drifted", len(s.drifted.Findings))
	}
	if s.applied != nil {
		add("failed", s.applied.Summary.Failed+s.applied.Summary.Skipped)
	}
	return outputs
}
