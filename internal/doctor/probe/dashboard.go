package probe

import (
	"context"
	"fmt"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/doctor/brazecheck"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// This file asks the questions that need a person at Braze's dashboard.

// unpublishedPermission only views, and has no published string.
const unpublishedPermission = "View Canvas Templates"

const needsTerminal = "run the probe on a terminal, and do the step that it offers in the dashboard"

// offer asks for a step in the dashboard, and reports whether it was done.
func (p *prober) offer(step string) bool {
	return p.Ask != nil && p.Ask(fmt.Sprintf("In the dashboard, under Company Users, open %s and %s. "+
		"Type yes when that is saved, or press Enter to skip:", p.UserName, step)) == "yes"
}

func (p *prober) askUnpublished(ctx context.Context, q question) (doctor.Check, error) {
	skipped := q.unanswered("", needsTerminal)
	if p.Ask == nil {
		return skipped, nil
	}
	before, err := p.account.replace(ctx, p.first(basicGrant))
	if err != nil || !p.offer(fmt.Sprintf("tick %q in %s", unpublishedPermission, p.Workspace)) {
		return skipped, err
	}
	var ticked *perm.User
	looks, err := p.account.await(ctx, func() (_ bool, err error) {
		ticked, err = p.account.read(ctx)
		// Any change would not do, since the dashboard may add published permissions along with that one.
		return err == nil && len(brazecheck.Unpublished(ticked)) > len(brazecheck.Unpublished(before)), err
	})
	switch {
	case err != nil:
		return doctor.Check{}, err
	case looks == 0:
		return p.askAboutHidden(ctx, q)
	}
	// Sending back what the account has grants nothing new.
	stored, err := p.try(ctx, ticked.Permissions.Workspaces...)
	const shown = "replies show a permission that has no published string"
	if stored == nil || !sameAccess(ticked, stored) {
		return q.Warn(shown+", and a write cannot keep it, so drift sees it and the files cannot grant it",
			"grant such permissions through a permission set or a role"), err
	}
	return q.OK(shown + ", and a write can keep it, so drift sees it and extraPermissions can declare it"), err
}

// askAboutHidden finds out what a write does to a permission that no reply shows. Only the person can see that.
func (p *prober) askAboutHidden(ctx context.Context, q question) (doctor.Check, error) {
	if _, err := p.account.replace(ctx, p.first(basicGrant, secondGrant)); err != nil {
		return doctor.Check{}, err
	}
	finding := "replies hide a permission that has no published string, so drift cannot see it"
	switch p.Ask(fmt.Sprintf("Load that page again. Is %q still ticked? Type yes or no:", unpublishedPermission)) {
	case "yes":
		finding += ", and a write keeps it, so apply cannot revoke it"
	case "no":
		finding += ", and any write to its holder removes it unseen"
	}
	return q.Fail(finding,
		"grant such permissions through a permission set or a role, and review the rest in the dashboard"), nil
}

func (p *prober) askSuspended(ctx context.Context, q question) (doctor.Check, error) {
	before, err := p.account.search(ctx)
	switch {
	case err != nil || before == nil:
		return q.unanswered("it does not find this one as it is", ""), err
	case !p.offer("suspend the account"):
		return q.unanswered("", needsTerminal), nil
	}
	// A search that lags would still show the account as it was, so wait for any sign of the change.
	var found *perm.User
	_, err = p.account.await(ctx, func() (_ bool, err error) {
		found, err = p.account.search(ctx)
		return found == nil || found.Suspended(), err
	})
	switch {
	case found == nil:
		return q.Fail("the search misses a suspended account, so a suspended leaver is never deleted "+
			"and drift is clean", "lift the suspension before you remove someone, or delete them by hand"), err
	case found.Suspended():
		return q.OK("the search finds a suspended account and marks it, so a suspended leaver is deleted"), err
	}
	return q.OK("the search finds a suspended account, so a suspended leaver is deleted. " +
		"Nothing marks it, so reviews show it like any other"), err
}
