package policy

import (
	"fmt"
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// uncheckedParts collects what the rules could not see into, so that it does not pass in silence.
type uncheckedParts struct {
	company       *access.Company
	byDescription map[string]*uncheckedPart
	workspaces    map[perm.Ref]bool
}

type uncheckedPart struct {
	pos   diag.Pos
	hint  string
	rules []string
	noted map[string]bool
}

func (b *uncheckedParts) note(what, hint string, pos diag.Pos, rule desired.Rule) {
	if b.byDescription[what] == nil {
		b.byDescription[what] = &uncheckedPart{pos: pos, hint: hint, noted: map[string]bool{}}
	}
	if spot := b.byDescription[what]; !spot.noted[rule.Name] {
		spot.rules, spot.noted[rule.Name] = append(spot.rules, fmt.Sprintf("%q", rule.Name)), true
	}
}

func (b *uncheckedParts) noteWorkspaces(s Subject) {
	for i, h := range s.Access {
		if i == 0 || h.Place.Workspace != s.Access[i-1].Place.Workspace {
			b.workspaces[h.Place.Workspace] = true
		}
	}
}

func (b *uncheckedParts) inspect(rule desired.Rule, s Subject, containersMatter bool) {
	if containersMatter {
		for _, h := range s.Access.Where(func(h access.Holding) bool { return h.Unseen }).In(rule.Workspaces...) {
			b.note("cannot see into "+h.Container().String(),
				"Braze shows its contents only with a user who has it; a plan that reads such a user checks them",
				h.Pos, rule)
		}
	}
	if len(rule.Workspaces) == 0 && len(rule.ForbidTogether) == 0 {
		return
	}
	for i, h := range s.Access {
		if h.Place.Workspace.ID == "" || i > 0 && h.Place.Workspace == s.Access[i-1].Place.Workspace ||
			b.company.Workspaces.Has(h.Place.Workspace) {
			continue
		}
		// A name beside the ID proves nothing, since only the ID is sent.
		if !slices.ContainsFunc(rule.Workspaces, func(selector string) bool {
			return access.Selects(selector, h.Place.Workspace)
		}) {
			b.note("cannot tell which workspace has the ID "+h.Place.Workspace.ID,
				"give the workspace by name alone, or list its ID in the rule", h.Pos, rule)
		}
	}
}

func (b *uncheckedParts) warnings(rules []desired.Rule) diag.List {
	var warnings diag.List
	for what, spot := range b.byDescription {
		noun := "rule"
		if len(spot.rules) > 1 {
			noun = "rules"
		}
		warnings = append(warnings, diag.Problem{
			Pos: spot.pos, Hint: spot.hint,
			Message: fmt.Sprintf("%s, so %s %s may be broken unseen", what, noun,
				english.List(spot.rules, len(spot.rules))),
		})
	}
	seen := append(slices.Collect(maps.Keys(b.workspaces)), b.company.Workspaces.Refs()...)
	var names []string
	for _, workspace := range seen {
		names = append(names, workspace.Name)
	}
	slices.Sort(names)
	for _, rule := range rules {
		for _, selector := range rule.Workspaces {
			if !slices.ContainsFunc(seen, func(workspace perm.Ref) bool {
				return access.Selects(selector, workspace)
			}) {
				warnings = append(warnings, diag.Problem{
					Pos: rule.Pos,
					Message: fmt.Sprintf("rule %q selects workspace %q, which nobody is known to have", rule.Name,
						selector),
					Hint: spelling.Hint(selector, spelling.Words(names),
						"check that it is written as the files write it"),
				})
			}
		}
	}
	return warnings.Sorted()
}
