package everyday

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Text writes what each person gains and loses. People with the very same change are shown together.
func Text(_ report.Terminal, done Report) string {
	var lines []string
	for _, alike := range english.Group(done.People, func(p Person) string { return strings.Join(p.lines(), "\n") }) {
		for _, person := range alike {
			sign := "~"
			if person.Removed {
				sign = "-"
			}
			lines = append(lines, fmt.Sprintf("%s %s  (%s)", sign, person.UserName, person.File))
		}
		details := alike[0].lines()
		if len(details) == 0 {
			details = []string{"no change of access"}
		}
		for _, detail := range details {
			lines = append(lines, "    "+detail)
		}
		lines = append(lines, "")
	}
	if len(done.Doubtful) > 0 {
		lines = append(lines, `Not removed, since the list leaves doubt. If one has left: scim-sync remove ADDRESS`)
		for _, doubt := range done.Doubtful {
			lines = append(lines, "? "+doubt.UserName+" "+doubt.Reason)
		}
		lines = append(lines, "")
	}
	for _, profile := range done.RemovedProfiles {
		lines = append(lines, "Removed profile "+profile+", which nobody has now.")
	}
	if len(done.Files) == 0 {
		return safe.Lines(append(lines, "No file needed to change."))
	}
	files := english.Count(len(done.Files), "file")
	return safe.Lines(append(lines, "Changed "+files+`. Braze is as it was until "scim-sync apply".`))
}

// lines words a person's change, without their name.
func (p Person) lines() []string {
	switch {
	case p.Absent:
		return []string{
			"apply deletes the account, permanently",
			`marked "state: absent", since git's history might not show that they were declared`,
		}
	case p.Removed:
		return []string{"apply deletes the account, permanently"}
	}
	var lines []string
	if p.Department != "" {
		lines = append(lines, "department "+p.Department)
	}
	for _, profile := range p.RemovedProfiles {
		lines = append(lines, "- profile "+profile)
	}
	for _, profile := range p.AddedProfiles {
		lines = append(lines, "+ profile "+profile)
	}
	lines = slices.Concat(lines, grantLines("-", p.Lost), grantLines("+", p.Gained), grantLines("~", p.Redated))
	for _, note := range p.Notes {
		lines = append(lines, "note: "+note)
	}
	return lines
}

// grantLines has a line for each place and last day.
func grantLines(sign string, grants []audit.Grant) []string {
	heading := func(grant audit.Grant) string {
		place := grant.Place().String()
		if grant.Unseen && grant.Scope == perm.CompanyScope {
			place = "roles"
		}
		switch {
		case sign != "-" && grant.Expires() != "":
			return fmt.Sprintf("%s, until %s", place, grant.Expires())
		case sign == "~":
			return place + ", with no end date"
		}
		return place
	}
	var lines []string
	for _, group := range english.Group(grants, heading) {
		var items []string
		for _, grant := range group {
			item := grant.Item()
			if grant.Sensitive {
				item += " (sensitive)"
			}
			items = append(items, item)
		}
		lines = append(lines, fmt.Sprintf("%s %s: %s", sign, heading(group[0]), strings.Join(items, ", ")))
	}
	return lines
}
