package probe

import (
	"context"
	"crypto/rand"
	"net/http"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/doctor/brazecheck"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

// This file asks how a write takes workspaces and permission strings.

func entry(workspace string, permissions ...string) perm.Workspace {
	return perm.Workspace{Name: workspace, Permissions: permissions}
}

func (p *prober) first(permissions ...string) perm.Workspace {
	return entry(p.Workspace, permissions...)
}

// entryOf returns what an account has in a workspace, or nil if it does not list it. Braze may ignore capitals.
func entryOf(user *perm.User, workspace string) *perm.Workspace {
	for _, entry := range user.Permissions.Workspaces {
		if strings.EqualFold(spelling.FoldAccents(entry.Name), spelling.FoldAccents(workspace)) {
			return &entry
		}
	}
	return nil
}

func holds(user *perm.User, workspace, permission string) bool {
	entry := entryOf(user, workspace)
	return entry != nil && slices.Contains(entry.Permissions, permission)
}

// holdsOnly reports whether an account has the one permission that was asked for, and nothing else that grants access.
func holdsOnly(user *perm.User, asked perm.Workspace) bool {
	grants := 0
	for _, entry := range access.Flatten(user.Permissions) {
		grants += len(entry.Permissions)
		if entry.IsRoleOrSet() {
			grants++
		}
	}
	return grants == 1 && holds(user, asked.Name, asked.Permissions[0])
}

// whereIs returns the workspace in which an account has a permission, or the zero Ref.
func whereIs(user *perm.User, permission string) perm.Ref {
	for _, entry := range user.Permissions.Workspaces {
		if slices.Contains(entry.Permissions, permission) {
			return entry.Ref()
		}
	}
	return perm.Ref{}
}

// try writes some workspaces, and returns the account as Braze then has it. That is nil if Braze refused with a 400.
func (p *prober) try(ctx context.Context, workspaces ...perm.Workspace) (*perm.User, error) {
	stored, err := p.account.replace(ctx, workspaces...)
	if scim.Status(err) == http.StatusBadRequest {
		return nil, nil
	}
	return stored, err
}

// blameWorkspace returns check if a permission that was just not granted is granted in the right workspace.
// Otherwise the permission may have been the cause, and nothing is known.
func (p *prober) blameWorkspace(
	ctx context.Context, q question, permission string, check doctor.Check,
) (doctor.Check, error) {
	stored, err := p.try(ctx, p.first(permission))
	if stored == nil || !holds(stored, p.Workspace, permission) {
		return q.unanswered("Braze does not grant "+permission+", with which it is tried", ""), err
	}
	return check, err
}

func (p *prober) askOmitted(ctx context.Context, q question) (doctor.Check, error) {
	if p.Second == "" {
		return q.unanswered("", "give a second --workspace"), nil
	}
	both, err := p.try(ctx, p.first(basicGrant), entry(p.Second, basicGrant))
	if err != nil || both == nil || !holds(both, p.Second, basicGrant) {
		return q.unanswered("Braze did not grant the second one",
			"give a second --workspace, exactly as the dashboard has it"), err
	}
	stored, err := p.account.replace(ctx, p.first(basicGrant))
	if err != nil || !holds(stored, p.Second, basicGrant) {
		return q.OK("a write drops a workspace that it leaves out, so a revocation takes effect"), err
	}
	return p.tryEmptying(ctx, q, "a write keeps a workspace that it leaves out",
		p.first(basicGrant), entry(p.Second))
}

func (p *prober) askNoWorkspaces(ctx context.Context, q question) (doctor.Check, error) {
	stored, err := p.try(ctx)
	switch {
	case err != nil:
		return doctor.Check{}, err
	case stored == nil:
		return p.tryEmptying(ctx, q, "Braze refuses a write with no workspace", p.first())
	case holds(stored, p.Workspace, basicGrant):
		return p.tryEmptying(ctx, q, "Braze ignores a write with no workspace", p.first())
	}
	return q.OK("a write with no workspace takes the last one away, so an expiry takes effect"), nil
}

// tryEmptying does what apply does when a workspace will not go: it lists it with nothing. That is the last entry.
func (p *prober) tryEmptying(
	ctx context.Context, q question, finding string, entries ...perm.Workspace,
) (doctor.Check, error) {
	stored, err := p.try(ctx, entries...)
	if stored == nil || holds(stored, entries[len(entries)-1].Name, basicGrant) {
		return q.Fail(finding+", and listing it empty does not help, so a revocation or an expiry can fail",
			"when apply reports that, take the workspace away in the dashboard"), err
	}
	return q.Warn(finding+", so apply empties the workspace with a second write",
		"there is nothing to do; the dashboard may still list the workspace, with no permissions"), err
}

func (p *prober) askInferred(ctx context.Context, q question) (doctor.Check, error) {
	stored, err := p.try(ctx, p.first(basicGrant, inferredGrant))
	const hint = "keep it out of the files, at workspace level, and grant it through a permission set"
	switch {
	case err != nil:
		return doctor.Check{}, err
	case stored == nil:
		return q.Warn("Braze refuses "+inferredGrant+", so every write to someone whose file has it fails", hint), nil
	case !holds(stored, p.Workspace, inferredGrant):
		return q.Warn("Braze drops "+inferredGrant+", so the plan of someone whose file has it is never empty",
			hint), nil
	}
	return q.OK("Braze accepts " + inferredGrant + " in a workspace, where its tables do not list it. " +
		"Its unlisted strings for teams were not tried, since none is harmless"), nil
}

func (p *prober) askLegacy(_ context.Context, q question) (doctor.Check, error) {
	return q.unanswered("each grants more than viewing",
		`"scim-sync migrate" replaces any that the files have`), nil
}

func (p *prober) askUnknownWorkspace(ctx context.Context, q question) (doctor.Check, error) {
	stored, err := p.try(ctx, entry("No such workspace "+rand.Text()[:8], madeUpGrant))
	switch {
	case err != nil:
		return doctor.Check{}, err
	case stored == nil:
		return p.blameWorkspace(ctx, q, madeUpGrant,
			q.OK("Braze refuses a workspace that does not exist, so a mistyped name grants nothing"))
	}
	const hint = "read each plan's warning about a name that no account has; it may be a typing mistake"
	p.unknownLandsIn = whereIs(stored, madeUpGrant)
	if p.unknownLandsIn == (perm.Ref{}) {
		return p.blameWorkspace(ctx, q, madeUpGrant,
			q.Warn("Braze silently drops a workspace that does not exist, which apply then reports", hint))
	}
	return q.Fail("a grant for a workspace that does not exist lands in another, "+
		"so a mistyped name gives access in the wrong place", hint), nil
}

func (p *prober) askWorkspaceCase(ctx context.Context, q question) (doctor.Check, error) {
	otherCase := brazecheck.OtherCase(p.Workspace)
	if otherCase == p.Workspace || strings.EqualFold(p.unknownLandsIn.Name, p.Workspace) {
		return q.unanswered("", "give first a --workspace that has letters, and is not the default one"), nil
	}
	stored, err := p.try(ctx, entry(otherCase, otherCaseGrant))
	switch {
	case err != nil:
		return doctor.Check{}, err
	case stored != nil && holds(stored, p.Workspace, otherCaseGrant):
		return q.Warn("Braze ignores the capitals of a workspace's name and scim-sync does not, "+
			"so the plan for a name in the wrong ones is never empty", "write names as the dashboard does"), nil
	}
	return p.blameWorkspace(ctx, q, otherCaseGrant,
		q.OK("the capitals of a workspace's name matter, to Braze as to scim-sync"))
}
