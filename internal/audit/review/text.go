package review

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// WriteText writes a tree per user, or a line each for dormant accounts.
func (r Report) WriteText(out io.Writer) error {
	for user := range r.people() {
		lines := []string{user.UserName + "  (" + strings.Join(user.facts(r.AsOf), "; ") + ")"}
		if r.Question.DormantDays > 0 && r.Question.Permission == "" {
			lines = append(lines, "  "+user.digest())
		} else {
			lines = append(lines, user.tree()...)
			for _, exception := range user.Exceptions {
				if r.Question.Permission == "" {
					lines = append(lines, "  "+exception)
				}
			}
		}
		if _, err := io.WriteString(out, safe.Lines(append(lines, ""))); err != nil {
			return err
		}
	}
	_, err := io.WriteString(out, r.Notes())
	return err
}

func (u User) facts(today perm.Date) []string {
	facts := []string{u.Name, u.Department, u.File}
	switch u.Status {
	case Undeclared:
		facts = append(facts, "no file declares this account")
	case NotDeleted:
		facts = append(facts, "this account should not exist")
	case Declared:
	}
	if u.Expires.Lapsed(today) {
		facts = append(facts, "expired "+string(u.Expires))
	} else if u.Expires != "" {
		facts = append(facts, "until "+string(u.Expires))
	}
	if u.LastSignIn != "" {
		facts = append(facts, "last sign-in: "+u.LastSignIn)
	}
	if u.Activity == UnknownActivity && u.LastSignIn == "never" {
		facts = append(facts, "age: unknown")
	}
	facts = append(facts, report.InactiveFact(u.Inactive))
	return slices.DeleteFunc(facts, func(fact string) bool { return fact == "" })
}

func (u User) digest() string {
	var sensitive []string
	for _, grant := range u.Grants {
		if grant.Scope == perm.CompanyScope && grant.Permission == perm.Admin {
			return "company admin"
		}
		if grant.Sensitive && !slices.Contains(sensitive, grant.Permission) {
			sensitive = append(sensitive, grant.Permission)
		}
	}
	count := len(slices.DeleteFunc(slices.Clone(u.Grants), func(g audit.Grant) bool { return g.Permission == "" }))
	if len(sensitive) == 0 {
		return english.Count(count, "permission")
	}
	return english.Count(count, "permission") + "; sensitive: " + strings.Join(sensitive, ", ")
}

func (u User) tree() []string {
	if len(u.Grants) == 0 {
		return []string{"  no access"}
	}
	const minWidth = 34
	var lines []string
	for i, grant := range u.Grants {
		newWorkspace := i == 0 || grant.ShownWorkspace() != u.Grants[i-1].ShownWorkspace()
		if newWorkspace && grant.ShownWorkspace() == "" {
			lines = append(lines, "  company")
		} else if newWorkspace {
			lines = append(lines, "  workspace "+grant.ShownWorkspace())
		}
		label := "    " + grant.Label()
		if grant.ShownTeam() != "" {
			if newWorkspace || grant.ShownTeam() != u.Grants[i-1].ShownTeam() {
				lines = append(lines, "    team "+grant.ShownTeam())
			}
			label = "  " + label
		}
		why := grant.Why()
		if grant.Permission == perm.Admin {
			why = "holds everything in the " + string(grant.Scope) + "; " + why
		}
		if grant.Sensitive {
			why = "sensitive; " + why
		}
		lines = append(lines, fmt.Sprintf("%-*s  %s", minWidth, label, why))
	}
	return lines
}
