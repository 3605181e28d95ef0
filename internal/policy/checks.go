package policy

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// CheckDomain says why an address may not have an account, if allowedDomains forbids it.
func CheckDomain(settings desired.Settings, userName string, pos diag.Pos) (problems diag.List) {
	checker := NewChecker(desired.Settings{AllowedDomains: settings.AllowedDomains}, access.Learn(nil), "")
	checker.AddDeclared(desired.User{Pos: pos, UserName: userName})
	for _, violation := range checker.Violations() {
		problems = append(problems, violation.Problem())
	}
	return problems
}

func (c *Checker) checkDomain(s Subject) {
	domains := c.settings.AllowedDomains
	if len(domains) == 0 || c.domains.Has(s.UserName) {
		return
	}
	c.violations = append(c.violations, Violation{
		Rule: domainsRule, UserName: s.UserName, Pos: s.Pos,
		Cause: "is outside the allowed domains (" + strings.Join(domains, ", ") + ")",
		Hint:  "correct the address, or add its domain to allowedDomains",
	})
}

func violation(rule desired.Rule, s Subject, cause, fix string, holdings ...access.Holding) Violation {
	return Violation{
		Rule: rule.Name, UserName: s.UserName, Cause: cause, Holdings: holdings, Pos: holdings[0].Pos,
		Hint: fmt.Sprintf("%s, or list the address under except in the rule at %s", fix, rule.Pos),
	}
}

// describe says where and how a permission is held.
func describe(permission string, h access.Holding) string {
	steps := h.Steps()
	if h.Permission != permission {
		steps = append(steps, h.Permission)
	}
	text := fmt.Sprintf("%s in %s", permission, h.Place)
	if len(steps) > 0 {
		text += " through " + strings.Join(steps, " > ")
	}
	return text
}

func (c *Checker) checkForbid(rule desired.Rule, s Subject, held access.Effective) {
	for _, permission := range rule.Forbid {
		for _, h := range held.Where(c.query(permission).Matches) {
			c.violations = append(c.violations,
				violation(rule, s, "holds "+describe(permission, h), `remove the grant, as "scim-sync revoke" does`, h))
		}
	}
}

// checkTogether looks at one workspace at a time, with its teams and what the company grants.
func (c *Checker) checkTogether(rule desired.Rule, s Subject, held access.Effective) {
	lacks := func(permission string) bool { return !slices.ContainsFunc(held, c.query(permission).Matches) }
	if len(rule.ForbidTogether) == 0 || slices.ContainsFunc(rule.ForbidTogether, lacks) {
		return
	}
	var none perm.Ref
	matching := make([]access.Effective, len(rule.ForbidTogether))
	byWorkspace := make([]*meaning.Index, len(rule.ForbidTogether))
	for i, permission := range rule.ForbidTogether {
		matching[i] = held.Where(c.query(permission).Matches)
		byWorkspace[i] = meaning.IndexOf(matching[i], func(h access.Holding) (workspace, _ perm.Ref) {
			return h.Place.Workspace, none
		})
	}
	places := []perm.Ref{none} // the company alone comes first
	var seen meaning.Index
	seen.Add(none, none)
	for _, h := range held {
		if seen.First(h.Place.Workspace, none) < 0 {
			seen.Add(h.Place.Workspace, none)
			places = append(places, h.Place.Workspace)
		}
	}
	for i, workspace := range places {
		var holdings access.Effective
		var parts []string
		for j, permission := range rule.ForbidTogether {
			if found := append(byWorkspace[j].Find(none, none),
				byWorkspace[j].Find(workspace, none)...); len(found) > 0 {
				h := matching[j][slices.Min(found)]
				part := describe(permission, h)
				if len(holdings) > 0 && h.IsDeclared() && h.Pos != holdings[0].Pos {
					part += " (" + h.Pos.String() + ")"
				}
				holdings, parts = append(holdings, h), append(parts, part)
			}
		}
		if len(holdings) < len(rule.ForbidTogether) {
			continue
		}
		cause := "holds " + parts[0] + " together with " + english.List(parts[1:], len(parts))
		c.violations = append(c.violations, violation(rule, s, cause, "remove one of the grants", holdings...))
		if i == 0 {
			return // it would be the same again in every workspace
		}
	}
}

func countsCompanyAdminsOnly(rule desired.Rule) bool {
	return rule.Limit.Permission == perm.Admin && len(rule.Workspaces) == 0
}

func (c *Checker) countHolder(rule desired.Rule, s Subject, held access.Effective) {
	if rule.Limit == nil {
		return
	}
	holdings := held.Where(func(h access.Holding) bool {
		if rule.Limit.Permission == perm.Admin {
			return h.IsCompanyAdmin() || !countsCompanyAdminsOnly(rule) && h.Place.Scope() == perm.WorkspaceScope &&
				h.Permission == perm.Admin
		}
		return c.query(rule.Limit.Permission).Matches(h)
	})
	if len(holdings) > 0 {
		cause := "holds " + describe(rule.Limit.Permission, holdings[0])
		c.holders[rule.Name] = append(c.holders[rule.Name],
			violation(rule, s, cause, "take it from someone", holdings[0]))
	}
}

// checkExpiry reports each place once, at its first grant that lasts too long.
func (c *Checker) checkExpiry(rule desired.Rule, s Subject, held access.Effective) {
	if rule.ExpireWithinDays == 0 {
		return
	}
	latest := c.today.AddDays(rule.ExpireWithinDays)
	reported := map[string]bool{}
	for _, h := range held {
		// An unseen role may lie outside the selected workspaces; that gets a warning instead.
		unplaced := h.Unseen && h.Place.Scope() == perm.CompanyScope && len(rule.Workspaces) > 0
		if h.Expires != "" && h.Expires <= latest || unplaced {
			continue
		}
		what := "access to " + h.Place.ItsWorkspace().String()
		switch {
		case h.Role != (perm.Ref{}):
			what = "role " + h.Role.String()
		case h.Place.Scope() == perm.CompanyScope:
			what = "company permissions"
		}
		if h.Profile != "" {
			what += " through profile " + h.Profile
		}
		if reported[what] {
			continue
		}
		reported[what] = true
		ends := "with no expiry"
		if h.Expires != "" {
			ends = "until " + string(h.Expires)
		}
		cause := fmt.Sprintf("has %s %s, and it must end within %s", what, ends,
			english.Count(rule.ExpireWithinDays, "day"))
		c.violations = append(c.violations,
			violation(rule, s, cause, fmt.Sprintf("set expires to %s or earlier", latest), h))
	}
}
