package review

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/safe"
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
	GrantExpires perm.Date     `json:"grantExpires,omitempty"`
	Status       Status        `json:"status"`
	LastSignIn   string        `json:"lastSignIn,omitempty"`
	Activity     Activity      `json:"activity,omitempty"`
	Inactive     perm.Inactive `json:"active,omitempty"`

	// unseenRoles are those of Unseen that may reach any workspace. A set stays in its own.
	unseenRoles []string
}

// Summary has the same people, in the same order.
func (r Report) Summary() AccessSummary {
	summary := AccessSummary{Report: r, Lines: make([]SummaryLine, len(r.Users))}
	for i, user := range r.Users {
		summary.Lines[i] = r.accessOf(user).summaryLine(r.namesakes)
	}
	return summary
}

// Document is the summary for JSON and YAML.
func (s AccessSummary) Document() safe.Long[AccessSummary, SummaryLine] {
	return safe.Long[AccessSummary, SummaryLine]{
		Frame: AccessSummary{Report: s.Report, Lines: []SummaryLine{}},
		Lists: map[string]iter.Seq[SummaryLine]{"users": slices.Values(s.Lines)},
	}
}

func (p person) summaryLine(namesakes *entity.Namesakes) SummaryLine {
	line := SummaryLine{
		UserName: p.UserName, Name: p.Name, Department: p.Department, Profiles: append([]string{}, p.Profiles...),
		Extras: p.extraCount(), Exceptions: p.exceptionCount,
		Expires: p.Expires, Status: p.Status, LastSignIn: p.LastSignIn, Activity: p.Activity, Inactive: p.Inactive,
	}
	workspaces, sensitive, unseen := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, h := range p.allAccess {
		if h.Place.Scope() != perm.CompanyScope {
			workspaces[namesakes.ToldApart(h.Place).Workspace.Name] = true
		}
		if h.Unseen {
			label := namesakes.ToldApart(h.Container()).String()
			if h.Container().Kind == entity.Role && !unseen[label] {
				line.unseenRoles = append(line.unseenRoles, label)
			}
			unseen[label] = true
		}
		// A legacy string is named by the granular ones that it means.
		if h.IsSensitive() && (h.Permission == perm.Admin || !meaning.IsLegacy(h.Place.Scope(), h.Permission)) {
			sensitive[h.Permission] = true
		}
		if h.Expires != p.Expires {
			line.GrantExpires = line.GrantExpires.Earlier(h.Expires)
		}
		line.CompanyAdmin = line.CompanyAdmin || h.IsCompanyAdmin()
	}
	sorted := func(set map[string]bool) []string { return append([]string{}, slices.Sorted(maps.Keys(set))...) }
	line.Workspaces, line.Sensitive, line.Unseen = sorted(workspaces), sorted(sensitive), sorted(unseen)
	return line
}

// extraCount, in a live review, counts the extras of the file that the account has, and what was added by hand.
// It cannot go by the account's strings, since one string may be both an extra and part of a profile.
func (p person) extraCount() int {
	if p.Activity == "" { // not live
		return countExtras(p.inFiles)
	}
	inEffect := map[diag.Pos]bool{}
	for _, h := range p.allAccess {
		inEffect[h.Pos] = true
	}
	byHand := p.allAccess.Where(func(h access.Holding) bool { return !h.IsDeclared() })
	return countExtras(append(byHand, p.inFiles.Where(func(h access.Holding) bool { return inEffect[h.Pos] })...))
}

// countExtras counts what no profile gives, as it would be written: a role, a set or a legacy string is one, whatever
// it holds.
func countExtras(holdings access.Effective) int {
	extras := map[access.Item]bool{}
	for _, held := range holdings.Join() {
		for _, h := range held.Paths {
			h.Permission = cmp.Or(h.Legacy, h.Permission)
			if h.Profile == "" && h.ImpliedBy == "" {
				extras[h.Item()] = true
			}
		}
	}
	return len(extras)
}
