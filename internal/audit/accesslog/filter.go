package accesslog

import (
	"fmt"
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// filter keeps what a question asks about.
type filter struct {
	Question
	query *access.Query
	// workspaces has every label of the workspace that was asked about. workspaceID is set if it was picked by its
	// ID from several of one name.
	workspaces  map[string]bool
	workspaceID string
	unseen      map[string]bool
}

// narrow refuses a typo, whose answer, "nothing happened", would look like good news.
func (l *Log) narrow(r *replay) error {
	q := &l.Question
	f := filter{unseen: map[string]bool{}}
	if len(r.people) == 0 && len(r.faults) == 0 {
		return diag.Problem{
			Message: "no commit declares a user in " + r.dir,
			Hint:    "commit the files, or name their directory with --dir",
		}
	}
	if q.UserName != "" && r.people[address.Key(q.UserName)].presence == neverDeclared {
		similar := slices.DeleteFunc(slices.Sorted(maps.Keys(r.people)), func(key string) bool {
			return !spelling.IsTypo(q.UserName, key)
		})
		return diag.Problem{
			Message: "no commit declares " + q.UserName,
			Hint:    spelling.Hint(q.UserName, spelling.Words(similar), "check the address, and commit the file"),
		}
	}
	if q.Permission != "" {
		spelled, err := audit.CheckPermission(q.Permission, r.extra)
		if err != nil {
			return err
		}
		q.Permission, f.query = spelled, new(access.NewQuery(spelled, r.extra))
	}
	if q.Workspace != "" {
		f.workspaceID = r.names.sharedIDOf(q.Workspace)
		f.workspaces = r.names.labelsOf(q.Workspace)
		if len(f.workspaces) == 0 {
			return diag.Problem{
				Message: fmt.Sprintf("no commit gives anyone a workspace %q", q.Workspace),
				Hint: spelling.Hint(q.Workspace, spelling.Words(r.names.workspaceNames()),
					"give its name or ID as the files do"),
			}
		}
	}
	f.Question = *q
	l.Events, l.Respellings = f.keep(l.Events), f.keep(l.Respellings)
	l.Warnings = append(f.warnings(r.faults), l.Warnings...)
	l.Unseen = slices.Sorted(maps.Keys(f.unseen))
	return nil
}

// warnings leaves out the errors that stood on none of the days asked about.
func (f filter) warnings(faults []*fault) diag.List {
	var warnings diag.List
	for _, one := range faults {
		mendedBefore := one.mendedOn != "" && one.mendedOn < f.From
		madeAfter := f.To != "" && one.madeOn > f.To
		if !mendedBefore && !madeAfter {
			warnings = append(warnings, one.Problem)
		}
	}
	return warnings
}

func (f filter) keep(events []Event) []Event {
	byGrant := f.query != nil || f.workspaces != nil
	events = slices.DeleteFunc(events, func(e Event) bool {
		return f.UserName != "" && address.Compare(f.UserName, e.UserName) != 0 || e.Date < f.From ||
			f.To != "" && e.Date > f.To
	})
	for i := 0; byGrant && i < len(events); i++ {
		events[i].packed = slices.DeleteFunc(events[i].packed, func(g packedGrant) bool {
			return !f.matches(g.unpack())
		})
	}
	// A joiner's grants follow the event, and a leaver's come before it.
	hasGrants := func(i, beside int) bool {
		if beside < 0 || beside >= len(events) {
			return false
		}
		other := events[beside]
		return len(other.packed) > 0 && other.UserName == events[i].UserName && other.Time.Equal(events[i].Time)
	}
	kept := []Event{}
	for i, e := range events {
		concerned := !byGrant || len(e.packed) > 0 || e.Kind == Joined && hasGrants(i, i+1) ||
			e.Kind == Left && hasGrants(i, i-1)
		if concerned && (len(f.Kinds) == 0 || slices.Contains(f.Kinds, e.Kind) || f.mayBeAMove(e)) {
			kept = append(kept, e)
		}
	}
	return kept
}

// mayBeAMove keeps a rename among gains and losses, since it could be either.
func (f filter) mayBeAMove(e Event) bool {
	return e.Kind == Renamed && (slices.Contains(f.Kinds, Gained) || slices.Contains(f.Kinds, Lost))
}

// matches counts what is held across the company as held in every workspace, and admin as every permission below it.
func (f filter) matches(g audit.Grant) bool {
	switch {
	case f.workspaces != nil && g.Scope != perm.CompanyScope && !f.workspaces[g.Workspace]:
		return false
	case f.workspaceID != "" && g.WorkspaceID != "" && g.WorkspaceID != f.workspaceID:
		return false
	case f.query == nil:
		return true
	case g.Unseen && f.query.CouldHideInRoles():
		f.unseen[g.Item()] = true
	}
	return f.query.Matches(access.Holding{Place: g.Place(), Permission: g.Permission})
}
