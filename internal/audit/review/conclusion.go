package review

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// conclusion says what was counted, from what, and what could not be seen. Every format has it. quote marks up names.
func (r Report) conclusion(quote func(string) string) []string {
	return append([]string{r.counted(quote), r.madeFrom(quote)}, r.Caveats(quote)...)
}

// inactiveNote names everyone, since the tables have no column for it.
func (r Report) inactiveNote(quote func(string) string) []string {
	var userNames []string
	for _, user := range r.Users {
		if user.Inactive {
			userNames = append(userNames, user.UserName)
		}
	}
	if len(userNames) == 0 {
		return nil
	}
	named := quote(strings.Join(userNames, ", "))
	return []string{"Braze shows active: false for " + named + ", which may mean suspended."}
}

// Notes is the conclusion, for a format that has no room for it.
func (r Report) Notes() string { return safe.Lines(r.conclusion(safe.Text)) }

func (r Report) counted(quote func(string) string) string {
	count := english.Count(len(r.Users), "user") + r.Question.phrase(quote)
	if r.AtLeast {
		count = "At least " + count
	}
	unsure := 0
	for _, user := range r.Users {
		if user.Activity == UnknownActivity {
			unsure++
		}
	}
	if unsure > 0 && r.Question.DormantDays > 0 {
		count += fmt.Sprintf(" (for %s of them, the time is unknown)", english.Number(unsure))
	}
	switch {
	case r.Sandbox:
		count += ", according to the sandbox."
	case r.Live:
		count += ", according to Braze."
	case r.At != "":
		count += fmt.Sprintf(" on %s, according to the files at commit %.7s of %s.", r.AsOf, r.Commit, r.CommittedOn)
	case r.looksBack():
		count += fmt.Sprintf(", according to today's files, with expiries as of %s.", r.AsOf)
	default:
		count += fmt.Sprintf(", according to the files as of %s.", r.AsOf)
	}
	return count
}

// looksBack reports whether today's files stand under an earlier date.
func (r Report) looksBack() bool { return r.At == "" && r.AsOf < perm.DateOf(r.MadeAt) }

func (r Report) madeFrom(quote func(string) string) string {
	files, when := "the files in "+quote(r.Dir)+", at no commit", r.MadeAt.Format(audit.MinuteFormat)
	if r.Commit != "" {
		files = "the files in " + quote(r.Dir) + " at commit " + quote(r.Commit)
		if r.Uncommitted {
			files += ", with uncommitted changes"
		}
	}
	switch {
	case r.Sandbox:
		return fmt.Sprintf("Read from the sandbox, an imitation of Braze, on %s, with %s.", when, files)
	case r.Live:
		return fmt.Sprintf("Read from Braze at %s on %s, with %s.", quote(r.Endpoint), when, files)
	}
	return fmt.Sprintf("Made on %s from %s. Braze was not read.", when, files)
}

func (q Question) phrase(quote func(string) string) string {
	var phrase string
	if q.UserName != "" {
		phrase += " named " + quote(q.UserName)
	}
	if len(q.Targets) > 0 {
		phrase += " matching " + quote(strings.Join(q.Targets, " or "))
	}
	if q.Department != "" {
		phrase += " in department " + quote(q.Department)
	}
	if q.Profile != "" {
		phrase += " of profile " + quote(q.Profile)
	}
	if q.Permission != "" {
		phrase += " with " + quote(q.Permission)
	}
	if q.Workspace != "" {
		phrase += " in workspace " + quote(q.Workspace)
	}
	if q.DormantDays > 0 {
		phrase += " dormant for " + english.Count(q.DormantDays, "day")
	}
	return phrase
}

// mightHoldCaveats names everyone, since whoever asks who holds something needs the whole list.
func (r Report) mightHoldCaveats(quote func(string) string) []string {
	if len(r.MightHold) == 0 {
		return nil
	}
	lead := english.Number(len(r.MightHold)) + " more might hold it, through what is named below."
	if !r.Live && r.At == "" {
		lead += " --live can tell."
	}
	through := map[string][]string{}
	for _, m := range r.MightHold {
		for _, what := range m.Through {
			through[what] = append(through[what], m.UserName)
		}
	}
	caveats := []string{lead}
	for _, what := range slices.Sorted(maps.Keys(through)) {
		caveats = append(caveats, cannotSee(quote(what), quote(strings.Join(through[what], ", "))))
	}
	return caveats
}

func cannotSee(what, holders string) string {
	return fmt.Sprintf("Cannot see into %s, held by %s.", what, holders)
}

// Caveats says what the review may be missing. quote marks up names.
func (r Report) Caveats(quote func(string) string) []string {
	var caveats []string
	if r.looksBack() {
		caveats = append(caveats, fmt.Sprintf(
			"This is not the access of %[1]s: it shows today's files. For the files of that day, use --at %[1]s.",
			r.AsOf))
	}
	if r.At != "" {
		caveats = append(caveats, "This is what was declared. Changes made by hand in Braze are not here, "+
			"and git's dates are whatever the committer gave.")
	}
	caveats = slices.Concat(caveats, r.inactiveNote(quote), r.mightHoldCaveats(quote))
	for _, unseen := range r.Unseen {
		if slices.ContainsFunc(r.MightHold, func(m MightHold) bool { return slices.Contains(m.Through, unseen.What) }) {
			continue
		}
		caveat := cannotSee(quote(unseen.What), quote(english.List(unseen.Users, 10)))
		if !r.Live && r.At == "" {
			caveat += " --live can."
		}
		caveats = append(caveats, caveat)
	}
	if len(r.NoDepartment) > 0 {
		caveat := fmt.Sprintf("Left out for having no department: %s.", quote(english.List(r.NoDepartment, 10)))
		if !r.Live && r.At == "" {
			caveat += " --live uses the one in Braze."
		}
		caveats = append(caveats, caveat)
	}
	if r.Live && r.Question.Department != "" {
		caveats = append(caveats, "Where a file gives a department, it decides who is listed; "+
			"drift shows where Braze has another.")
	}
	for _, unknown := range r.Unknown {
		caveats = append(caveats, fmt.Sprintf("%s could not be read, and is left out.", quote(unknown.UserName)))
	}
	if r.Live && !r.RosterChecked && r.Question.UserName == "" && r.Question.Profile == "" {
		caveats = append(caveats, "Accounts that no file declares are left out; --roster FILE adds them.")
	}
	return caveats
}
