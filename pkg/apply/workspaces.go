package apply

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

// Braze does not say whether a PUT drops a workspace that it leaves out, or whether a write may list none. If not, the
// write is sent once more, with such workspaces listed and empty. That grants nothing, and is no difference.

// replace makes an account as a change wants it. If the second write fails, it returns the reply to the first.
func replace(ctx context.Context, client Client, account perm.User, change plan.Change) (*perm.User, error) {
	put := func(user perm.User) (*perm.User, error) { return client.Replace(ctx, account.ID, user) }
	reply, err := sendEvenIfEmpty(put, change, account.Permissions.Workspaces)
	if err != nil {
		return nil, err
	}
	kept := unwanted(reply.Permissions.Workspaces, change.After.Permissions.Workspaces)
	if !slices.ContainsFunc(kept, func(workspace perm.Workspace) bool { return !access.IsEmpty(workspace) }) {
		return reply, nil
	}
	emptied, err := put(withEmpty(*change.After, kept))
	if err != nil {
		return reply, fmt.Errorf("a workspace that was left out is still there, and emptying it failed: %w", err)
	}
	return emptied, nil
}

// sendEvenIfEmpty sends the account that a change wants. If that has no workspace and is refused, it lists those that
// the account has now, or else the plan's spare one.
func sendEvenIfEmpty(
	send func(perm.User) (*perm.User, error), change plan.Change, current []perm.Workspace,
) (*perm.User, error) {
	want := *change.After
	reply, refusal := send(want)
	// After an attempt of unknown outcome, the next run must read the account first.
	wasRefused := errors.Is(refusal, scim.ErrInvalid) && !errors.Is(refusal, scim.ErrUnsure)
	if !wasRefused || len(want.Permissions.Workspaces) > 0 {
		return reply, refusal
	}
	if len(current) == 0 && change.SpareWorkspace != nil {
		current = []perm.Workspace{*change.SpareWorkspace}
	}
	if len(current) == 0 {
		return nil, diag.Problem{
			Message: refusal.Error(),
			Hint:    "if Braze demands a workspace, give this user one in the file, with appGroupPermissions: []",
		}
	}
	reply, err := send(withEmpty(want, current))
	if err != nil && err.Error() != refusal.Error() {
		return nil, fmt.Errorf("%s; and with a workspace listed and empty: %w", refusal.Error(), err)
	}
	return reply, err
}

func unwanted(live, wanted []perm.Workspace) []perm.Workspace {
	return slices.DeleteFunc(slices.Clone(live), func(workspace perm.Workspace) bool {
		return slices.ContainsFunc(wanted, func(other perm.Workspace) bool { return other.Ref().Same(workspace.Ref()) })
	})
}

// withEmpty adds an entry with no strings, set or teams for each of the workspaces.
func withEmpty(user perm.User, workspaces []perm.Workspace) perm.User {
	entries := slices.Clone(user.Permissions.Workspaces)
	for _, workspace := range workspaces {
		entries = append(entries, perm.Workspace{Name: workspace.Name, ID: workspace.ID})
	}
	user.Permissions.Workspaces = entries
	return user
}
