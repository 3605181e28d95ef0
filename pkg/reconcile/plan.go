package reconcile

import (
	"cmp"
	"context"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// Declared returns what a plan is made from, with nobody read yet.
func (d *Directory) Declared() plan.Input {
	_ = d.awaitHistory() // whatever reads Braze returns this error
	return plan.Input{Desired: d.Config, Leavers: d.leavers, Today: d.today()}
}

// Observe is Declared with the accounts of everyone in scope, or of only some addresses.
func (d *Directory) Observe(ctx context.Context, braze *Braze, only ...string) (plan.Input, error) {
	if len(only) > 0 {
		return d.observe(braze, func() (observed.Snapshot, error) { return d.look(ctx, braze, only) })
	}
	return d.observe(braze, func() (observed.Snapshot, error) { return d.lookAtEveryone(ctx, braze) })
}

// ObserveWhere is Declared with the accounts of those in scope whom keep accepts, who may be nobody.
func (d *Directory) ObserveWhere(ctx context.Context, braze *Braze, keep func(userName string) bool) (plan.Input, error) {
	if err := d.awaitHistory(); err != nil {
		return plan.Input{}, err
	}
	kept := slices.DeleteFunc(slices.Clone(d.userNames), func(userName string) bool { return !keep(userName) })
	return d.observe(braze, func() (observed.Snapshot, error) { return d.look(ctx, braze, kept) })
}

func (d *Directory) observe(braze *Braze, look func() (observed.Snapshot, error)) (plan.Input, error) {
	if d.shallow && !braze.isSandbox() {
		return plan.Input{}, errShallow
	}
	if d.shallow && !slices.Contains(d.Warnings, errShallow) {
		d.Warnings = append(d.Warnings, errShallow)
	}
	snapshot, err := look()
	in := d.Declared()
	in.Observed = snapshot
	return in, err
}

func (d *Directory) look(ctx context.Context, braze *Braze, userNames []string) (observed.Snapshot, error) {
	if err := d.awaitHistory(); err != nil {
		return nil, err
	}
	snapshot, err := braze.fetch(ctx, userNames, nil)
	if err != nil {
		return nil, err
	}
	return d.lookAgain(ctx, braze, snapshot, userNames)
}

// lookAgain concludes that there is no account only after trying every spelling that the files, their history or the roster have.
func (d *Directory) lookAgain(ctx context.Context, braze *Braze, snapshot observed.Snapshot, asked []string) (observed.Snapshot, error) {
	if !slices.ContainsFunc(snapshot, isNobody) {
		return snapshot, nil
	}
	if err := d.past.ReadWhole(ctx); err != nil {
		return nil, err
	}
	if err := d.past.ReadRefSpellings(ctx); err != nil {
		return nil, err
	}
	spellings := slices.Concat(asked, d.options.Roster)
	for _, user := range d.Config.Users {
		spellings = append(spellings, user.UserName)
	}
	for _, lookup := range snapshot {
		spellings = append(spellings, d.past.Spellings(lookup.UserName)...)
	}
	return snapshot, braze.lookAgain(ctx, snapshot, spellings)
}

// Plan reads everyone in scope and says what Apply would change. What would
// keep it from being applied in full is no error here: see plan.Plan.Problems.
func (d *Directory) Plan(ctx context.Context, braze *Braze) (plan.Plan, error) {
	p, _, err := d.plan(ctx, braze, false)
	return p, err
}

// plan is the one path by which plan, apply and drift get their plan.
func (d *Directory) plan(ctx context.Context, braze *Braze, followRenames bool) (p plan.Plan, in plan.Input, err error) {
	if in, err = d.Observe(ctx, braze); err != nil {
		return p, in, err
	}
	newcomers := d.past.Newcomers(d.Config)
	in.Targeted, in.FollowRenames = len(d.options.Targets) > 0, followRenames
	var gitErr error
	if d.past.HasCommits() {
		in.Replaced = func(before, after string) bool {
			replaced, err := d.past.Replaced(ctx, before, after)
			gitErr = cmp.Or(gitErr, err)
			return replaced
		}
	}
	in.History = func(userName string) plan.History {
		history := d.past.Of(userName)
		if at, isNew := newcomers[address.Key(userName)]; isNew {
			history.DeclaredAt, history.New = at, true
		}
		history.OnlyExpiry = d.onlyExpiry[address.Key(userName)]
		return history
	}
	p = plan.Build(in)
	if p.Summary.Delete > 0 && d.options.Since != "" {
		// A deletion says whether the account is older than its file, which may go back before the ref.
		if err := d.past.ReadWhole(ctx); err != nil {
			return plan.Plan{}, in, err
		}
		p = plan.Build(in)
	}
	for len(p.Wanted) > 0 {
		witnesses, err := d.look(ctx, braze, p.Wanted)
		if err != nil {
			return plan.Plan{}, in, err
		}
		in.Witnesses = append(in.Witnesses, witnesses...)
		p = plan.Build(in)
	}

	branchOnly := d.branchOnly()
	var passing []string
	for _, leaver := range branchOnly {
		passing = append(passing, leaver.UserName)
	}
	accounts, err := d.look(ctx, braze, passing)
	if err := cmp.Or(gitErr, err); err != nil {
		return plan.Plan{}, in, err
	}
	warnOfBranch(&p, branchOnly, accounts)
	p.Scope, p.Endpoint, p.Warnings = d.scope(), braze.endpoint, slices.Concat(d.Warnings, p.Warnings)
	p.Unseen, p.Loosenings = d.Unseen, d.loosenings
	return p, in, nil
}
