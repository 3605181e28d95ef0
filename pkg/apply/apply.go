// Package apply makes the writes of a plan, and reports a result for each. Start at Run.
package apply

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

// Client is the part of scim.Client that Run uses.
type Client interface {
	observed.Finder
	Create(ctx context.Context, user perm.User) (*perm.User, error)
	Replace(ctx context.Context, id string, user perm.User) (*perm.User, error)
	Delete(ctx context.Context, id string) error
}

// Options tune a run.
type Options struct {
	// Concurrency is the number of requests in flight; less than one means one.
	Concurrency int
	// Today is checked against the plan's ValidThrough.
	Today perm.Date
	// Recheck reads the affected accounts again before the first write. Set it
	// for any plan that was not made a moment ago.
	Recheck bool
	// OnRead and OnResult, if set, report progress, one call at a time.
	OnRead   func()
	OnResult func(Result)
}

// Run applies a plan: updates, then creates, then deletes. An update that waits for a new
// admin comes after the creates, and a held change is skipped. One user's failure
// is in their Result and stops nobody else. The error is for what stops the
// whole run; if there are no results, nothing was written. Cancelling ctx
// starts nothing new and waits for the writes in flight.
func Run(ctx context.Context, client Client, p plan.Plan, options Options) ([]Result, error) {
	if err := admit(p, options.Today); err != nil {
		return nil, err
	}
	r := runner{client: client, options: options, results: map[string]Result{}}
	if options.Recheck {
		if err := r.recheck(ctx, p.Changes); err != nil {
			return nil, err
		}
	}
	pending := slices.DeleteFunc(slices.Clone(p.Changes), func(change plan.Change) bool {
		_, settled := r.results[address.Key(change.UserName)]
		return settled
	})
	if err := client.Require(len(pending), "the writes, so none was made"); err != nil {
		return nil, err
	}

	var results []Result
	for _, phase := range phases {
		var group errgroup.Group
		group.SetLimit(max(1, options.Concurrency))
		for _, change := range pending {
			if phaseOf(change) == phase {
				group.Go(func() error {
					r.record(r.attempt(ctx, change))
					return nil
				})
			}
		}
		_ = group.Wait() // failures are in the results
		for _, change := range p.Changes {
			if phaseOf(change) == phase {
				results = append(results, r.results[address.Key(change.UserName)])
			}
		}
	}
	for _, held := range p.Held {
		results = append(results, heldResult(held.Change, diag.Problem{Message: held.Why, Hint: held.Hint}))
	}
	if r.halted == nil && slices.ContainsFunc(results, func(result Result) bool {
		return !result.Outcome.Succeeded()
	}) {
		return results, ctx.Err()
	}
	return results, r.halted
}

func admit(p plan.Plan, today perm.Date) error {
	switch {
	case len(p.Blockers) > 0:
		return p.Blockers
	case p.Scope.Refusal() != nil:
		return p.Scope.Refusal()
	case p.ValidThrough != "" && today == "":
		return errors.New("the plan has expiring grants, so Options.Today must be set")
	case p.ValidThrough.Lapsed(today):
		return diag.Problem{
			Message: fmt.Sprintf("a grant in this plan expired after %s, so nothing was written", p.ValidThrough),
			Hint:    "plan again",
		}
	}
	return p.Check()
}

type runner struct {
	client  Client
	options Options

	mu      sync.Mutex
	results map[string]Result
	halted  error
}

func (r *runner) record(result Result) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.results[address.Key(result.UserName)] = result
	if r.options.OnResult != nil {
		r.options.OnResult(result)
	}
}

func (r *runner) attempt(ctx context.Context, change plan.Change) Result {
	if reason := r.reasonToSkip(ctx); reason != "" {
		return newResult(change, Skipped, change.Before, errors.New(reason))
	}
	if doubt := r.stillAwaited(change); doubt.Message != "" {
		return heldResult(change, doubt)
	}
	if err := change.Refusal(); err != nil {
		return newResult(change, Failed, change.Before, err)
	}
	result, err := write(ctx, r.client, change)
	result.Attempted, result.Unsure = true, errors.Is(err, scim.ErrUnsure)
	if result.Unsure && ctx.Err() != nil {
		result.Outcome = Unknown
	}
	if errors.Is(err, scim.ErrHalted) {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.halted = err
	}
	return result
}

func (r *runner) reasonToSkip(ctx context.Context) string {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case r.halted != nil:
		return "the run was stopped"
	case ctx.Err() != nil:
		return "the run was interrupted"
	}
	return ""
}

// stillAwaited holds a change whose successor did not come about.
func (r *runner) stillAwaited(change plan.Change) diag.Problem {
	r.mu.Lock()
	defer r.mu.Unlock()
	succeeded := func(userName string) bool { return r.results[address.Key(userName)].Outcome.Succeeded() }
	for _, successor := range change.ReplacedBy {
		if !succeeded(successor) {
			return diag.Problem{
				Message: successor + ", who may replace this account, was not created",
				Hint:    "mend that and run again; or take " + successor + " out of the files until this is done",
			}
		}
	}
	if len(change.AwaitsAdmin) > 0 && !slices.ContainsFunc(change.AwaitsAdmin, succeeded) {
		return diag.Problem{
			Message: "it takes away the last company admin, and " + english.List(change.AwaitsAdmin, 3) +
				" did not become one",
			Hint: "mend that, and run again",
		}
	}
	return diag.Problem{}
}

// phase is a group of writes that may run at once. Each phase ends before the next begins.
type phase int

const (
	updates phase = iota
	creates
	// updatesAwaitingAdmin take the last company admin away, and so come after any that gives it to someone else.
	updatesAwaitingAdmin
	deletes
)

var phases = []phase{updates, creates, updatesAwaitingAdmin, deletes}

func phaseOf(change plan.Change) phase {
	switch {
	case change.Action == plan.Create:
		return creates
	case change.Action == plan.Delete:
		return deletes
	case len(change.AwaitsAdmin) > 0:
		return updatesAwaitingAdmin
	}
	return updates
}
