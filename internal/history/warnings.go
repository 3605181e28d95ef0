package history

import (
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// Warnings says what history cannot show, which files git ignores, and whether HEAD lacks commits of the ref.
func (p *Past) Warnings(config *desired.Config) diag.List {
	if p.repo == nil {
		return nil
	}
	const hint = `to delete someone who was declared there, write a file with "state: absent"`
	warnings := append(ignoredWarning(p.ignored), p.repo.unfollowedMoveWarning()...)
	for name := range p.repo.unreadSubmodules {
		pos := diag.Pos{File: p.repo.shown(name)}
		if slices.ContainsFunc(p.Unseen, func(unseen diag.Problem) bool { return unseen.Pos == pos }) {
			continue // it is reported as missing altogether
		}
		warnings = append(warnings, diag.Problem{
			Pos:     pos,
			Message: "some commits of this submodule are not in this clone, so who left it cannot be seen",
			Hint:    "fetch all of it; or, " + hint,
		})
	}
	if len(p.unreadable) > 0 {
		warnings = append(warnings, diag.Problem{
			Code: "filtered",
			Message: "git holds versions of " + english.List(slices.Sorted(maps.Keys(p.unreadable)), 3) +
				" that are not their text, as with a filter such as encryption or LFS, so who left them cannot be seen",
			Hint: hint,
		})
	}
	if p.since == nil {
		return warnings.Sorted()
	}

	if len(p.today.files) > 0 && wasEmptyBefore(p.recent, p.today.files) {
		warnings = append(warnings, diag.Problem{
			Message: p.repo.shown("") + " has no files at " + p.since.ref +
				"; if they were moved here from another directory, who stayed behind cannot be seen",
			Hint: hint,
		})
	}
	switch p.since.relation {
	case divergedFromRef:
		warnings = append(warnings, p.since.divergedWarning())
	case behindRef:
		warnings = append(warnings, p.since.behindWarning(config))
	case containsRef:
	}
	return warnings.Sorted()
}

func (s *sinceRef) divergedWarning() diag.Problem {
	return diag.Problem{
		Code:    "diverged",
		Message: "this branch does not contain " + s.ref + ", so the plan may undo what was applied there",
		Hint:    "unless history was rewritten on purpose, merge " + s.ref + " first",
	}
}

func (s *sinceRef) behindWarning(config *desired.Config) diag.Problem {
	atRef := map[string]plan.Leaver{}
	for key, person := range s.atRef {
		atRef[key] = person.removal
	}
	var onlyAtRef []string
	for _, leaver := range undeclared(atRef, config) {
		onlyAtRef = append(onlyAtRef, leaver.UserName)
	}
	message := s.ref + " is ahead of this commit, so the plan would undo newer changes and cannot be saved or applied"
	if len(onlyAtRef) > 0 {
		message += "; it declares " + english.List(onlyAtRef, 20) + ", and these files do not"
	}
	return diag.Problem{
		Code:    "behind",
		Message: message,
		Hint: "run on the newest commit; after a force push, add a commit that declares whoever was dropped, " +
			`with "state: absent" to delete`,
	}
}
