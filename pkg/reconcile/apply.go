package reconcile

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/apply"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// ApplyOptions tune an apply. The zero value is the careful choice.
type ApplyOptions struct {
	// Fresh says that the plan was made a moment ago, so its accounts need not be read again.
	Fresh bool
	// Dir is where the plan's directory is. The default is the plan's own path, from the top of the current repository.
	// Unless the plan is Fresh, a change that the directory now contradicts is held.
	Dir string
	// Confirm, if set, sees the plan as it will be applied. An error from it stops the run before any write.
	Confirm func(plan.Plan) error
	// Now defaults to the present.
	Now time.Time
}

// Apply makes the changes of a plan. The error is nil only if all of it was
// done; diag.Of lists its parts. The record is nil if the plan was never confirmed.
func (b *Braze) Apply(ctx context.Context, p plan.Plan, options ApplyOptions) (*Applied, error) {
	if err := b.checkEndpoint(p.Endpoint); err != nil {
		return nil, err
	}
	if !options.Fresh {
		p = holdContradicted(ctx, p, options.Dir)
	}
	if options.Confirm != nil {
		if err := options.Confirm(p); err != nil {
			return nil, err
		}
	}
	stage, steps := "Applying", len(p.Changes)
	if !options.Fresh {
		stage, steps = "Reading again, then applying", 2*steps
	}
	step, done := b.progress(stage, steps)
	defer done()
	results, stopped := apply.Run(ctx, b.client, p, apply.Options{
		Concurrency: b.concurrency(), Today: dayOf(options.Now), Recheck: !options.Fresh,
		OnRead: step, OnResult: func(apply.Result) { step() },
	})
	// The results end with the held changes, which p.Unsettled already reports.
	attempted := results[:max(0, len(results)-len(p.Held))]
	err := diag.Join(p.Unsettled(), resultProblems(attempted, stopped), diag.Of(stopped))
	return newApplied(p, results, stopped, b.Usage()), err
}

func (b *Braze) checkEndpoint(planned plan.Endpoint) error {
	if planned == b.endpoint {
		return nil
	}
	message := fmt.Sprintf("the plan was made for another endpoint: %s, not %s", planned.URL, b.endpoint.URL)
	if planned.URL == b.endpoint.URL {
		message = "the plan was made for another endpoint: the URL is the same, but the origin is not"
	}
	return diag.Problem{Code: "endpoint", Message: message, Hint: "connect as you did for the plan, or plan again"}
}

// resultProblems names the users who are not as planned, once per cause.
// When the run was stopped, that one error covers those skipped.
func resultProblems(results []apply.Result, stopped error) diag.List {
	results = slices.DeleteFunc(slices.Clone(results), func(r apply.Result) bool {
		return r.Outcome.Succeeded() || r.Outcome == apply.Skipped && stopped != nil
	})
	type cause struct {
		action  plan.Action
		outcome apply.Outcome
		message string
	}
	causeOf := func(r apply.Result) cause { return cause{r.Action, r.Outcome, r.Error} }
	var problems diag.List
	for _, group := range english.Group(results, causeOf) {
		first, names := group[0], make([]string, len(group))
		for i, result := range group {
			names[i] = result.UserName
		}
		problems = append(problems, diag.Problem{
			Pos:     first.Pos,
			Hint:    first.Hint,
			Message: fmt.Sprintf("%s of %s %s: %s", first.Action, english.List(names, 5), first.Outcome, first.Error),
		})
	}
	return problems
}
