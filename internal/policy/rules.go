package policy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

const domainsRule = "allowedDomains"

// Subject is one user to check.
type Subject struct {
	Pos        diag.Pos
	UserName   string
	Department string
	Access     access.Effective
}

// Violation is one way in which one user breaks one rule.
type Violation struct {
	Rule     string
	UserName string
	// Cause reads on from the user's address.
	Cause string
	// Holdings are the grants that break the rule, and Pos is where to mend it.
	Holdings access.Effective
	Pos      diag.Pos
	Hint     string
}

// Problem words the violation as an error.
func (v Violation) Problem() diag.Problem {
	return diag.Problem{
		Pos: v.Pos, Code: "rule", Message: fmt.Sprintf("rule %q: %s %s", v.Rule, v.UserName, v.Cause), Hint: v.Hint,
	}
}

// Checker takes subjects one at a time, so that only those who break a rule stay in memory.
type Checker struct {
	settings   desired.Settings
	today      perm.Date
	domains    *address.Set
	excepted   []*address.Set // by rule
	queries    map[string]access.Query
	sieve      *access.Sieve
	violations []Violation
	holders    map[string][]Violation // by limit rule: who would break it if there were too many
	unchecked  uncheckedParts
}

// NewChecker starts a check as of a day.
func NewChecker(settings desired.Settings, company *access.Company, today perm.Date) *Checker {
	var domains []string
	for _, domain := range settings.AllowedDomains {
		domains = append(domains, "*@"+domain)
	}
	var excepted []*address.Set
	for _, rule := range settings.Rules {
		excepted = append(excepted, address.NewSet(rule.Except))
	}
	return &Checker{
		settings: settings, today: today, domains: address.NewSet(domains), excepted: excepted,
		sieve:   access.NewSieve(company, namedBy(settings.Rules)),
		queries: map[string]access.Query{}, holders: map[string][]Violation{},
		unchecked: uncheckedParts{
			company: company, byDescription: map[string]*uncheckedPart{}, workspaces: map[perm.Ref]bool{},
		},
	}
}

// namedBy returns the permissions that could break the rules.
func namedBy(rules []desired.Rule) []string {
	var named []string
	for _, rule := range rules {
		named = append(append(named, rule.Forbid...), rule.ForbidTogether...)
		if rule.Limit != nil {
			named = append(named, rule.Limit.Permission)
		}
	}
	return named
}

// CheckDeclared checks the access that the files declare. departments, by
// address key, stands in for the users whose file gives none.
func CheckDeclared(
	config *desired.Config, company *access.Company, departments map[string]string, today perm.Date,
) (broken []Violation, warnings diag.List) {
	checker := NewChecker(config.Settings, company, today)
	for _, user := range config.Managed() {
		if user.Department == "" {
			user.Department = departments[address.Key(user.UserName)]
		}
		checker.AddDeclared(user)
	}
	return checker.Violations(), checker.unchecked.warnings(config.Settings.Rules)
}

// AddDeclared checks a user as the files declare them.
func (c *Checker) AddDeclared(user desired.User) {
	if user.Absent {
		return
	}
	subject := Subject{Pos: user.Pos, UserName: user.UserName, Department: user.Department}
	if len(c.settings.Rules) > 0 {
		subject.Access = c.sieve.Of(user, c.today)
	}
	c.add(subject)
}

// AddLive checks an account as Braze has it. declared is the zero User when no file declares it.
func (c *Checker) AddLive(account perm.User, declared desired.User) {
	// The file's department decides, so that changing it by hand escapes no rule.
	subject := Subject{
		Pos: declared.Pos, UserName: account.UserName, Department: cmp.Or(declared.Department, account.Department),
	}
	if company := c.unchecked.company; len(c.settings.Rules) > 0 {
		subject.Access = access.Live(account.Permissions, company).Attribute(access.Of(declared.GrantsOn(c.today),
			company))
	}
	c.add(subject)
}

func (c *Checker) add(s Subject) {
	c.checkDomain(s)
	c.unchecked.noteWorkspaces(s)
	for i, rule := range c.settings.Rules {
		if len(rule.Except) > 0 && c.excepted[i].Has(s.UserName) {
			continue
		}
		if len(rule.Departments) > 0 && !slices.Contains(rule.Departments, strings.ToLower(s.Department)) {
			if s.Department == "" {
				c.unchecked.note("the department of "+s.UserName+" is not known", "add a department", s.Pos, rule)
			}
			continue
		}
		c.unchecked.inspect(rule, s, c.couldHideInRoles(rule))
		held := s.Access.In(rule.Workspaces...)
		c.checkForbid(rule, s, held)
		c.checkTogether(rule, s, held)
		c.countHolder(rule, s, held)
		c.checkExpiry(rule, s, held)
	}
}

// Violations returns what the subjects added so far break.
func (c *Checker) Violations() []Violation {
	violations := slices.Clone(c.violations)
	for _, rule := range c.settings.Rules {
		holders := c.holders[rule.Name]
		if rule.Limit == nil || len(holders) <= rule.Limit.Users {
			continue
		}
		for _, holder := range holders {
			holder.Cause += fmt.Sprintf("; %s hold it, and the limit is %d", english.Count(len(holders), "user"),
				rule.Limit.Users)
			violations = append(violations, holder)
		}
	}
	return violations
}

func (c *Checker) query(permission string) access.Query {
	q, ok := c.queries[permission]
	if !ok {
		q = access.NewQuery(permission, c.settings.ExtraPermissions)
		c.queries[permission] = q
	}
	return q
}

func (c *Checker) couldHideInRoles(rule desired.Rule) bool {
	named := slices.Concat(rule.Forbid, rule.ForbidTogether)
	if rule.Limit != nil && !countsCompanyAdminsOnly(rule) {
		named = append(named, rule.Limit.Permission)
	}
	return slices.ContainsFunc(named, func(s string) bool { return c.query(s).CouldHideInRoles() }) ||
		rule.ExpireWithinDays > 0 && len(rule.Workspaces) > 0
}
