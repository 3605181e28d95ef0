package main

import (
	"context"
	"os"
	"slices"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

func planCommand() command {
	return command{
		name: "plan", summary: "show what would change; never writes to Braze",
		about: "Compare the files with Braze and show what apply would change. It never writes to Braze.",
		examples: []string{
			"scim-sync plan --dir examples/users --sandbox sandbox.yaml",
			"scim-sync plan --since origin/main --out plan.json",
		},
		flags:   slices.Concat([]string{"dir", "format", "out", "detailed-exitcode"}, scopeFlags, []string{"max-deletes", "as-of", "github"}, brazeFlags),
		formats: reportFormats,
		run:     runPlan,
	}
}

func runPlan(ctx context.Context, s *invocation) error {
	v, err := s.survey(ctx)
	if err != nil {
		return err
	}
	p, err := s.makePlan(ctx, &v)
	if err != nil {
		return err
	}
	s.warn(p.Warnings...)
	p.Warnings = s.warnings
	if s.out != "" || s.format == "json" || s.format == "yaml" {
		if p, err = p.Seal(); err != nil {
			return err
		}
	}
	s.planned = &p
	if err := errorOf(diag.Of(s.showPlan(p)), planProblems(p), diag.Of(s.savePlan(p))); err != nil {
		return err
	}
	if s.detailedExitCode && len(p.Changes) > 0 {
		return errDifferences
	}
	return nil
}

func (s *invocation) showPlan(p plan.Plan) error {
	return emit(s, p, report.Terminal.Plan, func() string { return report.PlanMarkdown(p, planProblems(p), p.Warnings).String() })
}

// planProblems lists all that keeps a plan from being applied in full.
func planProblems(p plan.Plan) diag.List {
	problems := slices.Concat(p.Blockers, unknownProblems(p.Unknown))
	for _, change := range p.Changes {
		problems = append(problems, diag.Of(change.Refusal())...)
	}
	return problems
}

// savePlan saves a plan with unknown users too, since they hold up nobody else.
func (s *invocation) savePlan(p plan.Plan) error {
	if s.out == "" {
		return nil
	}
	if len(p.Blockers) > 0 {
		message := "The plan is blocked, so " + s.out + " was not written."
		if _, err := os.Stat(s.out); err == nil {
			message += " The file there is an older plan."
		}
		s.note(safe.Text(message) + "\n")
		return nil
	}
	encoded, err := safe.JSON(p)
	if err == nil {
		err = source.WriteFile(s.out, encoded, 0o600)
	}
	if err == nil {
		s.note(safe.Text("Saved to "+s.out+".") + "\n")
	}
	return err
}
