package probe

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

// This file asks about making, finding, changing and deleting an account.

var errKeepsMore = errors.New("the account has more than it was given, and a write does not take that away")

func (p *prober) askCreate(ctx context.Context, q question) (doctor.Check, error) {
	asked := p.first(basicGrant)
	created, err := p.account.create(ctx, asked)
	if err != nil {
		return doctor.Check{}, err
	}
	if holdsOnly(created, asked) {
		return q.OK("a new account gets what was asked for, and no more"), nil
	}
	// It must not keep more than was agreed to while the other questions are asked.
	stored, err := p.account.replace(ctx, asked)
	switch {
	case errors.Is(err, errNotStored):
		return doctor.Check{}, errKeepsMore
	case err != nil:
		return doctor.Check{}, err
	case !holds(stored, p.Workspace, basicGrant):
		return doctor.Check{}, diag.Problem{
			Message: fmt.Sprintf("the account did not get %s in %q", basicGrant, p.Workspace),
			Hint:    "give --workspace a name exactly as the dashboard has it",
		}
	case !holdsOnly(stored, asked):
		return doctor.Check{}, errKeepsMore
	}
	return q.Warn("a new account gets more than was asked for, which apply takes back with a second write",
		"if an apply is cut short, run it again at once"), nil
}

func (p *prober) askSearchLag(ctx context.Context, q question) (doctor.Check, error) {
	looks, err := p.account.await(ctx, func() (bool, error) {
		found, err := p.account.search(ctx)
		return found != nil, err
	})
	const hint = "a plan straight after an apply may want to create a joiner again; wait, and plan again"
	switch looks {
	case 0:
		return q.Warn("the search had not found a new account after "+(maxLooks*p.account.pause()).String(), hint), err
	case 1:
		return q.OK("the search finds a new account at once"), err
	}
	waited := time.Duration(looks-1) * p.account.pause()
	return q.Warn("the search took about "+waited.String()+" to find a new account", hint), err
}

func (p *prober) askReplyIsStored(ctx context.Context, q question) (doctor.Check, error) {
	stored, err := p.account.replace(ctx, p.first(basicGrant, secondGrant))
	switch {
	case err != nil:
		return doctor.Check{}, err
	case !holds(stored, p.Workspace, secondGrant):
		p.writesAreLost = true
		return q.Fail("a write did not grant "+secondGrant+", so apply may be unable to change an account",
			"ask Braze's support"), nil
	}
	return q.OK("the reply to a write is what Braze stores, so apply's result can be trusted"), nil
}

func (p *prober) askDelete(ctx context.Context, q question) (doctor.Check, error) {
	if err := p.account.lookBeforeDeleting(ctx); err != nil {
		return doctor.Check{}, err
	}
	gone, err := p.account.remove(ctx)
	if !gone {
		return q.Fail("an account is still there after its deletion, so apply can wrongly report a leaver as gone",
			"run drift after each deletion, and ask Braze's support"), err
	}
	return q.OK("a deleted account is gone"), err
}

func (p *prober) askReuse(ctx context.Context, q question) (doctor.Check, error) {
	if p.account.mayExist {
		return q.unanswered("the account did not go", ""), nil
	}
	_, err := p.account.create(ctx, p.first(basicGrant))
	if scim.Status(err) == http.StatusConflict {
		return q.Warn("a deleted address cannot be used again, or not at once, so a rehire may need a new one",
			"for someone who may come back, let their access expire and keep the account"), nil
	}
	if err == nil {
		err = p.account.lookBeforeDeleting(ctx)
	}
	return q.OK("a deleted address can be used again, so a rehire can have their old one"), err
}
