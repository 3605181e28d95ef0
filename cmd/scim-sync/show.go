package main

import (
	"context"

	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

const maxPlanMiB = 512

func showCommand() command {
	return command{
		name: "show", args: "FILE", maxArgs: 1, summary: "render a saved plan",
		about:    "Render a plan that was saved with plan --out. It needs neither the files nor Braze.",
		examples: []string{"scim-sync show plan.json", "scim-sync show plan.json --format markdown"},
		flags:    []string{"format"}, formats: reportFormats,
		run: runShow,
	}
}

func runShow(_ context.Context, s *invocation) error {
	if len(s.args) == 0 {
		return diag.Problem{Message: "show needs a saved plan", Hint: `make one with "scim-sync plan --out plan.json", then run "scim-sync show plan.json"`}
	}
	p, err := readPlan(s.args[0])
	if err != nil {
		return err
	}
	s.warn(append(p.Warnings, p.Blockers...)...)
	return s.showPlan(p)
}

func readPlan(path string) (plan.Plan, error) {
	text, err := source.ReadText(path, maxPlanMiB)
	if err != nil {
		return plan.Plan{}, err
	}
	p, err := plan.Decode([]byte(text))
	if err != nil {
		problem := diag.Of(err)[0]
		problem.File = path
		return p, problem
	}
	return p, nil
}
