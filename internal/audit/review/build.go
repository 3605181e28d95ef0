package review

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

const defaultDormantDays = 90

// Input is what a review is made from. Observed counts only when Live is set.
type Input struct {
	plan.Input
	Live       bool
	Now        time.Time
	Question   Question
	Provenance audit.Provenance
	// NoGrants leaves each user's Grants empty, which saves time when only the Summary is wanted.
	NoGrants bool
}

// Build answers the question.
func Build(in Input) Report {
	report := Report{
		FormatVersion: 1, MadeAt: in.Now.UTC().Truncate(time.Second), AsOf: in.Today, Live: in.Live,
		Provenance: in.Provenance, Question: in.Question, Users: []User{}, extra: in.Desired.Settings.ExtraPermissions,
	}
	company := access.Learn(in.Observed)
	users := report.everyone(in, company)
	report.checkWorkspace(users)

	var query *access.Query
	if in.Question.Permission != "" {
		query = new(access.NewQuery(in.Question.Permission, report.extra))
	}
	unseen := map[string][]string{}
	for _, user := range users {
		if in.Question.DormantDays > 0 && user.Activity == Active {
			continue
		}
		if in.Question.DormantDays > 0 {
			user.rank = privilegeOf(user.held)
		}
		for _, what := range user.narrow(in.Question.Workspace, query, company) {
			unseen[what] = append(unseen[what], user.UserName)
		}
		if len(user.held) > 0 || query == nil && in.Question.Workspace == "" {
			if !in.NoGrants {
				user.Grants = grantsOf(user.held, query)
			}
			report.Users = append(report.Users, user)
		}
	}
	for _, what := range slices.Sorted(maps.Keys(unseen)) {
		report.Unseen = append(report.Unseen, Unseen{What: what, Users: unseen[what]})
	}
	if in.Question.DormantDays > 0 {
		slices.SortStableFunc(report.Users, func(a, b User) int { return slices.Compare(b.rank[:], a.rank[:]) })
	}
	return report
}

// privilege orders users: company admin, other admin rights, sensitive grants, all grants.
type privilege [4]int

func privilegeOf(held access.Effective) privilege {
	var p privilege
	for _, h := range held {
		for i, counts := range []bool{h.IsCompanyAdmin(), h.Permission == perm.Admin, h.IsSensitive(), h.Permission != ""} {
			if counts {
				p[i]++
			}
		}
	}
	return p
}

// narrow keeps what the question asks about, and returns what might hide more of it.
func (u *User) narrow(workspace string, query *access.Query, company *access.Company) (unseen []string) {
	if workspace != "" {
		for _, h := range u.held {
			// A name beside the ID proves nothing, since only the ID is sent.
			if h.Place.Workspace.ID != "" && !company.Workspaces.Has(h.Place.Workspace) && !access.Selects(workspace, h.Place.Workspace) && (query == nil || h.Unseen || query.Matches(h)) {
				unseen = append(unseen, "the workspace with ID "+h.Place.Workspace.ID)
			}
		}
		u.held = u.held.In(workspace)
	}
	for _, h := range u.held {
		if h.Unseen && (query == nil || query.CouldHideInRoles()) {
			unseen = append(unseen, h.Container().String())
		}
	}
	if query != nil {
		u.held = u.held.Where(query.Matches)
	}
	slices.Sort(unseen)
	return slices.Compact(unseen)
}

func (r *Report) checkWorkspace(users []User) {
	asked := r.Question.Workspace
	if asked == "" {
		return
	}
	names := map[string]bool{}
	for _, user := range users {
		for _, h := range user.held {
			if access.Selects(asked, h.Place.Workspace) {
				return
			}
			names[h.Place.Workspace.Name] = true
		}
	}
	r.Warnings = append(r.Warnings, diag.Problem{
		Message: fmt.Sprintf("nobody in this review is known to have a workspace %q", asked),
		Hint:    spelling.Hint(asked, spelling.Words(slices.Sorted(maps.Keys(names))), "give its name or ID as the files do"),
	})
}
