package apply

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

// write makes one change, and checks Braze's reply against what was wanted.
func write(ctx context.Context, client Client, change plan.Change) (Result, error) {
	var reply *perm.User
	var err error
	outcome := Deleted
	switch change.Action {
	case plan.Delete:
		err = remove(ctx, client, *change.Before)
	case plan.Update:
		outcome = Updated
		reply, err = replace(ctx, client, *change.Before, change)
	case plan.Create:
		outcome = Created
		reply, err = create(ctx, client, change)
	}
	if reply == nil && err != nil {
		return newResult(change, Failed, change.Before, err), err
	}
	var remaining []plan.Difference
	if reply != nil {
		remaining = plan.Compare(*reply, *change.After)
	}
	if len(remaining) == 0 {
		return newResult(change, outcome, reply, nil), nil
	}
	if err == nil {
		err = diag.Problem{
			Message: "Braze accepted the write, but the account differs from what was sent",
			Hint:    "look at the account in the dashboard; Braze may have dropped or added something",
		}
	}
	result := newResult(change, Failed, reply, err)
	result.Remaining = remaining
	return result, err
}

// create follows up with a PUT when Braze gives a new account more, or
// other, than was asked. It does so even after an interrupt, to leave no excess access.
func create(ctx context.Context, client Client, change plan.Change) (*perm.User, error) {
	post := func(user perm.User) (*perm.User, error) { return client.Create(ctx, user) }
	created, err := sendEvenIfEmpty(post, change, nil)
	if err != nil || len(plan.Compare(*created, *change.After)) == 0 {
		return created, err
	}
	corrected, err := replace(ctx, client, *created, change)
	if err != nil {
		err = fmt.Errorf("created with other access than was sent, and the correction failed: %w", err)
		return cmp.Or(corrected, created), err
	}
	return corrected, nil
}

// remove believes only Braze: when something else may have answered, the search decides.
func remove(ctx context.Context, client Client, account perm.User) error {
	err := client.Delete(ctx, account.ID)
	if !errors.Is(err, scim.ErrUnconfirmed) {
		return err
	}
	found, searchErr := client.Find(ctx, account.UserName)
	switch {
	case searchErr != nil:
		return fmt.Errorf("%w, and the account could not be looked up (%s), so %w", err, searchErr.Error(),
			scim.ErrUnsure)
	case found != nil:
		return fmt.Errorf("%w, and the search still finds the account", err)
	}
	return nil
}
