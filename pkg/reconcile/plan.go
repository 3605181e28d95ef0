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
	return plan.Input{Desired: d.Config, Leavers: d.leavers, Today: d.today()}
}

// Observe is Declared with the accounts of everyone in scope, or of only some addresses.
func (d *Directory) Observe(ctx context.Context, braze *Braze, only ...string) (plan.Input, error) {
	if len(only) > 0 {
		return d.observe(ctx, braze, only)
	}
	return d.observe(ctx, braze, d.userNames)
}

// ObserveWhere is Declared with the accounts of those in scope whom keep accepts, who may be nobody.
func (d *Directory) ObserveWhere(
	ctx context.Context, braze *Braze, keep func(userName string) bool,
) (plan.Input, error) {
	kept := slices.DeleteFunc(slices.Clone(d.userNames), func(userName string) bool { return !keep(userName) })
	return d.observe(ctx, braze, kept)
}

func (d *Directory) observe(ctx context.Context, braze *Braze, userNames []string) (plan.Input, error) {
	// A shallow clone hides leavers. That stops a run against Braze, but need not stop someone trying the sandbox.
	if d.shallow && !braze.isSandbox() {
		return plan.Input{}, errShallow
	}
	if d.shallow && !slices.Contains(d.Warnings, errShallow) {
		d.Warnings = append(d.Warnings, errShallow)
	}
	snapshot, err := d.look(ctx, braze, userNames)
	in := d.Declared()
	in.Observed = snapshot
	return in, err
}

// look reads some accounts. It concludes that there is none only after trying every spelling of the address that the
// files, their history or the roster have.
func (d *Directory) look(ctx context.Context, braze *Braze, userNames []string) (observed.Snapshot, error) {
	snapshot, err := braze.fetch(ctx, userNames)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(snapshot, foundNobody) {
		return snapshot, nil
	}
	if err := d.past.ReadWhole(ctx); err != nil {
		return nil, err
	}
	if err := d.past.ReadRefSpellings(ctx); err != nil {
		return nil, err
	}
	spellings := slices.Concat(userNames, d.options.Roster)
	for _, user := range d.Config.Users {
		spellings = append(spellings, user.UserName)
	}
	for _, lookup := range snapshot {
		spellings = append(spellings, d.past.Spellings(lookup.UserName)...)
	}
	return snapshot, braze.tryOtherSpellings(ctx, snapshot, spellings)
}

// Plan reads everyone in scope and says what Apply would change. What would
// keep it from being applied in full is no error here: see plan.Plan.Problems.
func (d *Directory) Plan(ctx context.Context, braze *Braze) (plan.Plan, error) {
	p, in, err := d.plan(ctx, braze, false)
	if err != nil {
		return p, err
	}
	d.compareWithEarlierFiles(&p, in.Observed)
	return p, nil
}

// plan is the one path by which plan, apply and drift get their plan.
func (d *Directory) plan(ctx context.Context, braze *Braze, followRenames bool) (plan.Plan, plan.Input, error) {
	in, err := d.Observe(ctx, braze)
	if err != nil {
		return plan.Plan{}, in, err
	}
	in.Targeted = len(d.options.Targets) > 0
	in.FollowRenames = followRenames
	in.History = d.historyByAddress()
	// plan.Build cannot fail, so a failure of git while it asks is kept for afterwards.
	var gitErr error
	if d.past.HasCommits() {
		in.Replaced = func(before, after string) bool {
			replaced, err := d.past.Replaced(ctx, before, after)
			gitErr = cmp.Or(gitErr, err)
			return replaced
		}
	}

	p := plan.Build(in)
	if p.Summary.Delete > 0 && d.options.Since != "" {
		// A deletion says whether the account is older than its file, which may go back before the ref.
		if err := d.past.ReadWhole(ctx); err != nil {
			return plan.Plan{}, in, err
		}
		p = plan.Build(in)
	}
	// The plan may ask for accounts outside the scope: to confirm a name or a rename, or before it removes the last
	// admin or an account that another seems to replace.
	for len(p.Wanted) > 0 {
		accounts, err := d.look(ctx, braze, p.Wanted)
		if err != nil {
			return plan.Plan{}, in, err
		}
		in.Witnesses = append(in.Witnesses, accounts...)
		p = plan.Build(in)
	}

	if err := cmp.Or(gitErr, d.warnOfBranch(ctx, braze, &p)); err != nil {
		return plan.Plan{}, in, err
	}
	p.Scope = d.scope()
	p.Endpoint = braze.endpoint
	p.Warnings = slices.Concat(d.Warnings, p.Warnings)
	p.Unseen = d.Unseen
	p.Loosenings = d.loosenings
	return p, in, nil
}

// historyByAddress returns the function by which a plan asks what history says of someone.
func (d *Directory) historyByAddress() func(userName string) plan.History {
	newcomers := d.past.Newcomers(d.Config)
	return func(userName string) plan.History {
		key := address.Key(userName)
		history := d.past.Of(userName)
		if declaredAt, isNew := newcomers[key]; isNew {
			history.DeclaredAt = declaredAt
			history.New = true
		}
		history.OnlyExpiry = d.onlyExpiry[key]
		return history
	}
}
