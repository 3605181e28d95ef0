package review

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

const defaultDormantDays = 90

// Input is what a review is made from. Observed counts only when Live is set.
type Input struct {
	plan.Input
	Live       bool
	Now        time.Time
	Question   Question
	Provenance Provenance
}

// Build answers the question.
func Build(in Input) Report {
	report := Report{
		FormatVersion: 1, MadeAt: in.Now.UTC().Truncate(time.Second), AsOf: in.Today, Live: in.Live,
		Provenance: in.Provenance, Question: in.Question, Users: []User{}, extra: in.Desired.Settings.ExtraPermissions,
	}
	company := policy.Learn(in.Observed)
	users := report.everyone(in, company)
	report.checkWorkspace(users)

	var query *policy.Query
	if in.Question.Permission != "" {
		query = new(policy.NewQuery(in.Question.Permission, report.extra))
	}
	unseen := map[string][]string{}
	for _, user := range users {
		if in.Question.DormantDays > 0 && user.Activity == Active {
			continue
		}
		user.rank = privilegeOf(user.held)
		for _, what := range user.narrow(in.Question.Workspace, query, company) {
			unseen[what] = append(unseen[what], user.UserName)
		}
		if len(user.held) > 0 || query == nil && in.Question.Workspace == "" {
			user.Grants = grantsOf(user.held, query)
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

// everyone returns the users in address order, with all that they hold.
func (r *Report) everyone(in Input, company *policy.Company) []User {
	declared := map[string]desired.User{}
	var users []User
	for _, user := range in.Desired.Managed() {
		declared[address.Key(user.UserName)] = user
		if !in.Live && !user.Absent && (in.Question.UserName == "" || address.Compare(in.Question.UserName, user.UserName) == 0) {
			users = append(users, User{
				UserName: user.UserName, Name: user.Name.String(), Department: user.Department, File: user.Pos.File,
				Status: Declared, Expires: user.Expires, held: policy.Of(user.GrantsOn(in.Today), company),
			})
		}
	}
	for _, leaver := range in.Leavers {
		declared[address.Key(leaver.UserName)] = desired.User{Absent: true}
	}
	for _, lookup := range in.Observed {
		file, isDeclared := declared[address.Key(lookup.UserName)]
		if lookup.Err != nil {
			r.Unknown = append(r.Unknown, plan.UnknownOf(lookup, file.Pos))
		}
		if lookup.User == nil {
			continue
		}
		user := User{
			UserName: lookup.User.UserName, Name: lookup.User.Name.String(), Department: lookup.User.Department, File: file.Pos.File,
			Status: Declared, Expires: file.Expires,
			// Lapsed grants count here: Braze has them until the next apply.
			held: policy.Live(lookup.User.Permissions, company).Attribute(policy.Of(file.Grants, company)),
		}
		user.LastSignIn, user.Activity = activityOf(*lookup.User, in.Today.AddDays(-r.dormantDays()))
		if !isDeclared {
			user.Status = Undeclared
		} else if file.Absent {
			user.Status = NotDeleted
		}
		users = append(users, user)
	}
	for i := range users {
		users[i].noteProfiles(declared[address.Key(users[i].UserName)], in.Today)
	}
	slices.SortFunc(users, func(a, b User) int { return address.Compare(a.UserName, b.UserName) })
	return users
}

func (u *User) noteProfiles(declared desired.User, today perm.Date) {
	for _, name := range declared.Profiles {
		given := slices.DeleteFunc(slices.Clone(declared.Grants), func(g desired.Grant) bool { return g.Profile != name })
		if !declared.Absent && (len(given) == 0 || slices.ContainsFunc(given, func(g desired.Grant) bool { return !g.Expires.Lapsed(today) })) {
			u.Profiles = append(u.Profiles, name)
		}
	}
	for _, exception := range declared.Exceptions {
		if slices.Contains(u.Profiles, exception.Profile) {
			u.Exceptions = append(u.Exceptions, "profile "+exception.Profile+" without "+exception.Label())
		}
	}
}

func (r *Report) dormantDays() int { return cmp.Or(r.Question.DormantDays, defaultDormantDays) }

// activityOf calls an account dormant when its last sign-in, or else its creation, was on the cutoff day or before.
func activityOf(user perm.User, cutoff perm.Date) (lastSignIn string, activity Activity) {
	since, ok := user.LastSignInAt.Date()
	lastSignIn = string(since)
	if !ok {
		lastSignIn = "unknown"
	} else if since == "" {
		lastSignIn = "never"
		since, _ = user.CreatedAt.Date()
	}
	switch {
	case since == "":
		return lastSignIn, UnknownActivity
	case since <= cutoff:
		return lastSignIn, Dormant
	}
	return lastSignIn, Active
}

// privilege orders users: company admin, other admin rights, sensitive grants, all grants.
type privilege [4]int

func privilegeOf(held policy.Effective) privilege {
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
func (u *User) narrow(workspace string, query *policy.Query, company *policy.Company) (unseen []string) {
	if workspace != "" {
		for _, h := range u.held {
			// A name beside the ID proves nothing, since only the ID is sent.
			if h.Workspace.ID != "" && !company.Workspaces.Has(h.Workspace) && !policy.Selects(workspace, h.Workspace) && (query == nil || h.Unseen || query.Matches(h)) {
				unseen = append(unseen, "the workspace with ID "+h.Workspace.ID)
			}
		}
		u.held = u.held.In(workspace)
	}
	for _, h := range u.held {
		if h.Unseen && (query == nil || query.CouldHideInRoles()) {
			unseen = append(unseen, h.Container())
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
			if policy.Selects(asked, h.Workspace) {
				return
			}
			names[h.Workspace.Name] = true
		}
	}
	r.Warnings = append(r.Warnings, diag.Problem{
		Message: fmt.Sprintf("nobody in this review is known to have a workspace %q", asked),
		Hint:    spelling.Hint(asked, spelling.Words(slices.Sorted(maps.Keys(names))), "give its name or ID as the files do"),
	})
}

// grantsOf joins the holdings of one permission at one place.
func grantsOf(held policy.Effective, query *policy.Query) []Grant {
	grants := make([]Grant, len(held))
	for i, h := range held {
		source := Source{
			File: h.Pos.File, Line: h.Pos.Line, Profile: h.Profile, Role: h.Role.String(), PermissionSet: h.Set.String(), Legacy: h.Legacy, Through: h.ImpliedBy, Expires: h.Expires,
		}
		grant := Grant{Scope: h.Scope, Workspace: h.Workspace.String(), Team: h.Team.String(), Permission: h.Permission, Sensitive: h.IsSensitive(), Unseen: h.Unseen}
		if query != nil && query.Permission != h.Permission {
			source.Through, grant.Permission = h.Permission, query.Permission
			grant.Sensitive = meaning.IsSensitive(query.Permission)
		}
		grant.Sources = []Source{source}
		grants[i] = grant
	}
	order := func(a, b Grant) int {
		return cmp.Or(cmp.Compare(a.Workspace, b.Workspace), cmp.Compare(a.Team, b.Team), cmp.Compare(a.label(), b.label()))
	}
	slices.SortStableFunc(grants, order)
	joined := []Grant{}
	for _, grant := range grants {
		if len(joined) == 0 || order(joined[len(joined)-1], grant) != 0 {
			joined = append(joined, grant)
		} else if last := &joined[len(joined)-1]; !slices.Contains(last.Sources, grant.Sources[0]) {
			last.Sources = append(last.Sources, grant.Sources[0])
		}
	}
	// An entry with no permissions says nothing once its place has others.
	filled := map[[2]string]bool{}
	for _, grant := range joined {
		if grant.Permission != "" || grant.Unseen {
			filled[[2]string{grant.Workspace, grant.Team}], filled[[2]string{grant.Workspace, ""}] = true, true
		}
	}
	return slices.DeleteFunc(joined, func(g Grant) bool {
		return g.Permission == "" && !g.Unseen && g.Scope != perm.CompanyScope && filled[[2]string{g.Workspace, g.Team}]
	})
}

// Observe makes the review a live one, of the person asked about or of everyone in scope.
func (in *Input) Observe(ctx context.Context, directory *reconcile.Directory, braze *reconcile.Braze) (err error) {
	var only []string
	if in.Question.UserName != "" {
		only = []string{in.Question.UserName}
	}
	if in.Input, err = directory.Observe(ctx, braze, only...); err != nil {
		return err
	}
	if len(only) > 0 && in.Observed[0].User == nil && in.Observed[0].Err == nil {
		return fmt.Errorf("%s has no account in Braze", only[0])
	}
	in.Live, in.Provenance.Endpoint = true, braze.Endpoint().URL
	return nil
}
