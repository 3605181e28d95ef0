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
}

// Build finds who is in the answer, and what it may be missing.
func Build(in Input) Report {
	report := Report{
		FormatVersion: 1, MadeAt: in.Now.UTC().Truncate(time.Second), AsOf: in.Today, Live: in.Live,
		Provenance: in.Provenance, Question: in.Question, Users: []User{}, extra: in.Desired.Settings.ExtraPermissions,
		Warnings: slices.Clone(in.Warnings), namesakes: &entity.Namesakes{}, company: access.Learn(in.Observed),
	}
	if in.Question.Permission != "" {
		report.query = new(access.NewQuery(in.Question.Permission, report.extra))
	}
	unseen := map[string][]string{}
	for _, c := range report.candidates(in) {
		hiddenIn := report.wordUnseen(c.hiddenIn)
		for _, what := range hiddenIn {
			unseen[what] = append(unseen[what], c.UserName)
		}
		if c.holdsIt || report.query == nil && in.Question.Workspace == "" {
			report.Users = append(report.Users, c.User)
		} else if len(hiddenIn) > 0 {
			report.MightHold = append(report.MightHold, MightHold{c.UserName, hiddenIn, c.User})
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

// candidate is someone whom the question covers, and what their access says to it.
type candidate struct {
	User
	holdsIt  bool
	hiddenIn []entity.Entity
}

// candidates looks at each person's access once, and notes on the way which names are shared.
func (r *Report) candidates(in Input) []candidate {
	var candidates []candidate
	workspaces := map[perm.Ref]bool{}
	for _, user := range r.everyone(in) {
		p := r.accessOf(user)
		if r.Question.Profile != "" && !p.hasProfile(r.Question.Profile) || !r.inDepartment(user) {
			continue
		}
		noteNames(p.allAccess, r.namesakes, workspaces)
		if r.Question.DormantDays > 0 {
			if user.Activity == Active {
				continue
			}
			user.rank = privilegeOf(p.allAccess)
		}
		candidates = append(candidates, candidate{user, len(p.askedAbout) > 0, r.hiddenIn(p)})
	}
	r.checkWorkspace(workspaces)
	return candidates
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

// hiddenIn returns the workspaces, roles and sets that might hide more of what the question asks about.
func (r *Report) hiddenIn(p person) []entity.Entity {
	unseen := map[entity.Entity]bool{}
	held := p.allAccess
	if workspace := r.Question.Workspace; workspace != "" {
		for _, h := range held {
			// An ID that no reply has shown could be this workspace. A name beside it proves nothing, since only
			// the ID is sent.
			ref := h.Place.Workspace
			couldBeIt := ref.ID != "" && !r.company.Workspaces.Has(ref) && !access.Selects(workspace, ref)
			if couldBeIt && (r.query == nil || h.Unseen || r.query.Matches(h)) {
				unseen[entity.OfWorkspace(ref)] = true
			}
		}
		held = held.In(workspace)
	}
	for _, h := range held {
		if h.Unseen && (r.query == nil || r.query.CouldHideInRoles()) {
			unseen[h.Container()] = true
		}
	}
	return slices.Collect(maps.Keys(unseen))
}

// wordUnseen comes once everyone has been seen, since the last of them may show that a name is shared.
func (r *Report) wordUnseen(unseen []entity.Entity) []string {
	var words []string
	for _, e := range unseen {
		if e.Kind == entity.Workspace {
			words = append(words, "the workspace with ID "+e.Workspace.ID)
		} else {
			words = append(words, r.namesakes.ToldApart(e).String())
		}
	}
	slices.Sort(words)
	return slices.Compact(words)
}

func (r *Report) checkWorkspace(held map[perm.Ref]bool) {
	asked := r.Question.Workspace
	if asked == "" {
		return
	}
	names := map[string]bool{}
	for workspace := range held {
		if access.Selects(asked, workspace) {
			return
		}
		names[workspace.Name] = true
	}
	r.Warnings = append(r.Warnings, diag.Problem{
		Message: fmt.Sprintf("nobody in this review is known to have a workspace %q", asked),
		Hint: spelling.Hint(asked, spelling.Words(slices.Sorted(maps.Keys(names))),
			"give its name or ID as the files do"),
	})
}
