package review

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/entity"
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
	// Warnings are about how the files were found. The report repeats them.
	Warnings diag.List
	// NoGrants leaves each user's Grants empty, which saves time when only the Summary is wanted.
	NoGrants bool
}

// Build answers the question.
func Build(in Input) Report {
	report := Report{
		FormatVersion: 1, MadeAt: in.Now.UTC().Truncate(time.Second), AsOf: in.Today, Live: in.Live,
		Provenance: in.Provenance, Question: in.Question, Users: []User{}, extra: in.Desired.Settings.ExtraPermissions,
	}
	report.Warnings = slices.Clone(in.Warnings)
	company := access.Learn(in.Observed)
	users := report.everyone(in, company)
	report.checkWorkspace(users)
	report.namesakes = namesakesOf(users)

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
			user.rank = privilegeOf(user.askedAbout)
		}
		hiddenIn := user.narrow(in.Question.Workspace, query, company, report.namesakes)
		for _, what := range hiddenIn {
			unseen[what] = append(unseen[what], user.UserName)
		}
		if len(user.askedAbout) > 0 || query == nil && in.Question.Workspace == "" {
			if !in.NoGrants {
				user.Grants = grantsOf(user.askedAbout, query, report.namesakes)
			}
			report.Users = append(report.Users, user)
		} else if len(hiddenIn) > 0 {
			report.MightHold = append(report.MightHold, MightHold{user.UserName, hiddenIn, user})
		}
	}
	report.AtLeast = len(report.MightHold)+len(report.Unknown)+len(report.NoDepartment) > 0
	for _, what := range slices.Sorted(maps.Keys(unseen)) {
		report.Unseen = append(report.Unseen, Unseen{What: what, Users: unseen[what]})
	}
	if in.Question.DormantDays > 0 {
		slices.SortStableFunc(report.Users, func(a, b User) int { return b.rank.compare(a.rank) })
	}
	return report
}

// privilege counts a user's holdings, so that the most powerful dormant accounts can come first.
type privilege struct{ companyAdmin, anyAdmin, sensitive, all int }

func (p privilege) compare(other privilege) int {
	return cmp.Or(
		p.companyAdmin-other.companyAdmin, p.anyAdmin-other.anyAdmin, p.sensitive-other.sensitive, p.all-other.all,
	)
}

func privilegeOf(held access.Effective) privilege {
	return privilege{
		companyAdmin: len(held.Where(access.Holding.IsCompanyAdmin)),
		anyAdmin:     len(held.Where(func(h access.Holding) bool { return h.Permission == perm.Admin })),
		sensitive:    len(held.Where(access.Holding.IsSensitive)),
		all:          len(held.Where(func(h access.Holding) bool { return h.Permission != "" })),
	}
}

// narrow keeps what the question asks about, and returns what might hide more of it.
func (u *User) narrow(
	workspace string, query *access.Query, company *access.Company, namesakes *entity.Namesakes,
) (unseen []string) {
	if workspace != "" {
		for _, h := range u.askedAbout {
			// An ID that no reply has shown could be this workspace. A name beside it proves nothing, since only
			// the ID is sent.
			ref := h.Place.Workspace
			couldBeIt := ref.ID != "" && !company.Workspaces.Has(ref) && !access.Selects(workspace, ref)
			if couldBeIt && (query == nil || h.Unseen || query.Matches(h)) {
				unseen = append(unseen, "the workspace with ID "+h.Place.Workspace.ID)
			}
		}
		u.askedAbout = u.askedAbout.In(workspace)
	}
	for _, h := range u.askedAbout {
		if h.Unseen && (query == nil || query.CouldHideInRoles()) {
			unseen = append(unseen, namesakes.ToldApart(h.Container()).String())
		}
	}
	if query != nil {
		u.askedAbout = u.askedAbout.Where(query.Matches)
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
		for _, h := range user.askedAbout {
			if access.Selects(asked, h.Place.Workspace) {
				return
			}
			names[h.Place.Workspace.Name] = true
		}
	}
	r.Warnings = append(r.Warnings, diag.Problem{
		Message: fmt.Sprintf("nobody in this review is known to have a workspace %q", asked),
		Hint: spelling.Hint(asked, spelling.Words(slices.Sorted(maps.Keys(names))),
			"give its name or ID as the files do"),
	})
}
