package reconcile

import (
	"context"
	"slices"

	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

const maxPlanMiB = 512

// Declared returns what a plan is made from, with nobody read yet.
func (d *Directory) Declared() plan.Input {
	return plan.Input{Desired: d.Config, Leavers: d.leavers, Today: d.today()}
}

// Observe is Declared with the accounts of everyone in scope, or of only some addresses.
func (d *Directory) Observe(ctx context.Context, braze *Braze, only ...string) (plan.Input, error) {
	if d.shallow && !braze.isSandbox() {
		return plan.Input{}, errShallow
	}
	if d.shallow && !slices.Contains(d.Warnings, errShallow) {
		d.Warnings = append(d.Warnings, errShallow)
	}
	userNames := d.userNames
	if len(only) > 0 {
		userNames = d.declaredSpellings(only)
	}
	in := d.Declared()
	var err error
	in.Observed, err = braze.Look(ctx, userNames)
	return in, err
}

// Plan reads everyone in scope and says what Apply would change. What would
// keep it from being applied in full is no error here: see plan.Plan.Problems.
func (d *Directory) Plan(ctx context.Context, braze *Braze) (plan.Plan, error) {
	p, _, err := d.plan(ctx, braze)
	return p, err
}

// plan is the one path by which plan, apply and drift get their plan.
func (d *Directory) plan(ctx context.Context, braze *Braze) (plan.Plan, plan.Input, error) {
	in, err := d.Observe(ctx, braze)
	if err != nil {
		return plan.Plan{}, in, err
	}
	p := plan.Build(in)
	p.Scope, p.Endpoint, p.Warnings = d.scope(), braze.endpoint, slices.Concat(d.Warnings, p.Warnings)
	return p, in, nil
}

// ReadPlan opens the JSON of a sealed plan, however an editor or a shell saved it.
func ReadPlan(path string) (plan.Plan, error) {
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
