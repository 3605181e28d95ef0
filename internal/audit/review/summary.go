package review

import (
	"cmp"
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// AccessSummary is a review with one line per person, and its JSON.
type AccessSummary struct {
	Report
	// Lines take the place of the report's users.
	Lines []SummaryLine `json:"users"`
}

// SummaryLine covers all of a person's access, even when a permission or a workspace chose the person.
type SummaryLine struct {
	UserName   string   `json:"userName"`
	Name       string   `json:"name,omitempty"`
	Department string   `json:"department,omitempty"`
	Profiles   []string `json:"profiles"`
	// Extras counts the strings, roles and sets held outside a profile, and Exceptions those left out of one.
	Extras     int      `json:"extraCount"`
	Exceptions int      `json:"exceptionCount"`
	Workspaces []string `json:"workspaces"`
	// CompanyAdmin holds everything in every workspace, whatever the lists say.
	CompanyAdmin bool `json:"companyAdmin,omitempty"`
	// Sensitive and Workspaces may be incomplete while there is a role or set in Unseen.
	Sensitive []string  `json:"sensitive"`
	Unseen    []string  `json:"unseen,omitempty"`
	Expires   perm.Date `json:"expires,omitempty"`
	// GrantExpires is the first date on a grant that ends before the user does.
	GrantExpires perm.Date `json:"grantExpires,omitempty"`
	Status       Status    `json:"status"`
	LastSignIn   string    `json:"lastSignIn,omitempty"`
	Activity     Activity  `json:"activity,omitempty"`
}

// Summary has the same people, in the same order.
func (r Report) Summary() AccessSummary {
	summary := AccessSummary{Report: r, Lines: make([]SummaryLine, len(r.Users))}
	for i, user := range r.Users {
		summary.Lines[i] = user.summaryLine()
	}
	return summary
}

func (u User) summaryLine() SummaryLine {
	line := SummaryLine{
		UserName: u.UserName, Name: u.Name, Department: u.Department, Profiles: append([]string{}, u.Profiles...),
		Extras: u.extraCount(), Exceptions: u.exceptionCount,
		Expires: u.Expires, Status: u.Status, LastSignIn: u.LastSignIn, Activity: u.Activity,
	}
	workspaces, sensitive, unseen := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, h := range u.whole {
		if h.Place.Scope() != perm.CompanyScope {
			workspaces[h.Place.Workspace.String()] = true
		}
		if h.Unseen {
			unseen[h.Container().String()] = true
		}
		// A legacy string is named by the granular ones that it means.
		if h.IsSensitive() && (h.Permission == perm.Admin || !meaning.IsLegacy(h.Place.Scope(), h.Permission)) {
			sensitive[h.Permission] = true
		}
		if h.Expires != u.Expires {
			line.GrantExpires = line.GrantExpires.Earlier(h.Expires)
		}
		line.CompanyAdmin = line.CompanyAdmin || h.IsCompanyAdmin()
	}
	sorted := func(set map[string]bool) []string { return append([]string{}, slices.Sorted(maps.Keys(set))...) }
	line.Workspaces, line.Sensitive, line.Unseen = sorted(workspaces), sorted(sensitive), sorted(unseen)
	return line
}

// extraCount takes what a file gives in the file's words, since an account's strings overlap and do not show which is whose.
func (u User) extraCount() int {
	if u.Activity == "" { // not live
		return countExtras(u.written)
	}
	inEffect := map[diag.Pos]bool{}
	for _, h := range u.whole {
		inEffect[h.Pos] = true
	}
	byHand := u.whole.Where(func(h access.Holding) bool { return !h.IsDeclared() })
	return countExtras(append(byHand, u.written.Where(func(h access.Holding) bool { return inEffect[h.Pos] })...))
}

// countExtras counts what no profile gives as it would be written: a role, a set or a legacy string is one, whatever it holds.
func countExtras(held access.Effective) int {
	type item struct {
		place      entity.Entity
		role, set  perm.Ref
		permission string
	}
	items, filled := map[item]bool{}, map[entity.Entity]bool{}
	for _, h := range held {
		it := item{place: h.Place, permission: cmp.Or(h.Legacy, h.Permission)}
		if h.Role != (perm.Ref{}) {
			it = item{role: h.Role}
		} else if h.Set != (perm.Ref{}) {
			it = item{place: h.Place, set: h.Set}
		}
		if h.Permission != "" || h.Unseen {
			filled[h.Place] = true
		}
		if h.Place.Scope() == perm.TeamScope {
			filled[h.Place.ItsWorkspace()] = true
		}
		if h.Profile == "" && h.ImpliedBy == "" {
			items[it] = true
		}
	}
	// An entry with no permissions counts only when its place has nothing else.
	for place := range filled {
		delete(items, item{place: place})
	}
	return len(items)
}
