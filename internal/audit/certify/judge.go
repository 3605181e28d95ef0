package certify

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit/revoke"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// person is all that is known of one person.
type person struct {
	userName string
	// user is nil if no file declares them.
	user *desired.User
	rows []workbookRow
	// recorded is their entry in the record so far, and recordedRow its answer, if it has one.
	recorded    Verdict
	recordedRow *workbookRow

	settings *desired.Settings
	today    perm.Date
}

// ruling is what one row comes to, given the files as they are now.
type ruling struct {
	workbookRow
	status Status
	why    string
	// due is set if the files must be edited.
	due bool
}

func (p *person) whyGone() (why string) {
	switch {
	case p.settings.Ignores(p.userName):
		return "now ignored"
	case p.user == nil || p.user.Absent:
		return "removed since the workbook was made"
	case !isReviewable(*p.user, p.today):
		return "expired since the workbook was made"
	}
	return ""
}

func (p *person) rule(row workbookRow) ruling {
	ruled := func(status Status, why string) ruling {
		return ruling{workbookRow: row, status: status, why: why}
	}
	gone, removed := p.whyGone(), p.user == nil || p.user.Absent
	switch {
	case p.settings.Ignores(p.userName), removed && row.decision != Remove:
		return ruled(Gone, gone)
	case removed:
		return ruled(Decided, "")
	}
	// Compare as of the day that the row was made. An expiry that the row showed is then no change.
	now := stampOf(*p.user, row.stamp.origin, row.stamp.day)
	// trimmed is the day on which this same review removed the extras, if nothing else has changed since the row.
	var trimmed perm.Date
	if now.access == row.stamp.base && p.editedOn(row, Remove) == "" {
		trimmed = p.editedOn(row, RemoveExtras)
	}
	status, why := Changed, ""
	switch {
	case row.decision == RemoveExtras && now.access == row.stamp.base:
		return ruled(Decided, "")
	case trimmed != "" && row.decision == Remove:
		return ruling{workbookRow: row, status: Decided, due: true}
	case trimmed != "" && row.decision == Keep:
		why = "an earlier decision removed the extras on " + string(trimmed) + "; restore them from git"
	case now.access != row.stamp.access:
		why = "access has changed since the workbook was made"
	case row.decision == RemoveExtras && now.base != row.stamp.base:
		why = "the extras are no longer those that the workbook showed"
	case row.decision == "":
		status, why = Undecided, "no decision"
	case row.decision != Keep && p.editedOn(row, row.decision) != "":
		why = "the access is back, after it was removed on " + string(p.editedOn(row, row.decision))
	default:
		return ruling{workbookRow: row, status: Decided, due: row.decision != Keep}
	}
	// Someone who has expired gets no new row, yet keeps their account. So "remove" counts even on an outdated row.
	if gone != "" && row.decision == Remove && p.editedOn(row, Remove) == "" {
		return ruling{workbookRow: row, status: Decided, due: true}
	} else if gone != "" {
		return ruled(Gone, gone)
	}
	return ruled(status, why)
}

// editedOn returns when an earlier run carried out a decision on a row.
func (p *person) editedOn(row workbookRow, decision Decision) perm.Date {
	fingerprint := row.stamp.fingerprint(row.userName)
	for _, a := range append([]Answer{p.recorded.Answer}, p.recorded.Earlier...) {
		if a.Edited != "" && a.Decision == decision && a.Fingerprint == fingerprint {
			return a.Edited
		}
	}
	return ""
}

// judge picks the row that counts: a decision before none, one that still holds before one that does not,
// then the latest.
func (p *person) judge() (verdict Verdict, due bool, problems diag.List) {
	rows := p.rows
	// The answer in the record goes first, so that it wins a tie. It is dropped if its reviewer has changed their mind.
	if old := p.recordedRow; old != nil {
		if i := slices.IndexFunc(rows, func(r workbookRow) bool { return r.answer() == old.answer() }); i >= 0 {
			rows = slices.Concat(rows[i:i+1], rows[:i], rows[i+1:])
		} else if !slices.ContainsFunc(rows, func(r workbookRow) bool { return r.replaces(*old) }) {
			rows = slices.Insert(slices.Clone(rows), 0, *old)
		}
	}
	if len(rows) == 0 {
		return Verdict{UserName: p.userName, Status: Undecided, Why: "in none of the workbooks"}, false, nil
	}
	rulings := make([]ruling, len(rows))
	for i, row := range rows {
		rulings[i] = p.rule(row)
	}
	slices.SortStableFunc(rulings, func(a, b ruling) int {
		return cmp.Or(cmp.Compare(b.weight(), a.weight()), cmp.Compare(b.stamp.day, a.stamp.day))
	})
	best := rulings[0]
	verdict = Verdict{UserName: p.userName, Status: best.status, Why: best.why, Answer: best.answer()}
	verdict.Edited = p.editedOn(best.workbookRow, best.decision)
	others := append(slices.Clone(p.recorded.Earlier), p.recorded.Answer)
	for i, other := range rulings[1:] {
		others = append(others, other.answer())
		if at := slices.IndexFunc(rulings[:i+1], other.contradicts); at >= 0 {
			problems = append(problems, diag.Problem{
				Pos: other.pos,
				Message: fmt.Sprintf("%s has %q here, and %q at %s", p.userName, other.decision, rulings[at].decision,
					rulings[at].pos),
				Hint: "make the two agree, or leave one out; " +
					"a recorded decision is changed in its own reviewer's workbook",
			})
		}
	}
	for _, other := range others {
		if other.Decision != "" && !other.repeats(verdict.Answer) &&
			!slices.ContainsFunc(verdict.Earlier, other.repeats) {
			verdict.Earlier = append(verdict.Earlier, other)
		}
	}
	return verdict, best.due, append(problems, p.checkProtected(best)...)
}

func (r workbookRow) replaces(old workbookRow) bool {
	return old.decision == "" || r.decision != "" && r.stamp.day >= old.stamp.day &&
		address.Compare(r.reviewer, old.reviewer) == 0
}

// weight is higher for a row that should count before another.
func (r ruling) weight() int {
	switch {
	case r.status == Decided:
		return 3
	case r.decision != "":
		return 2
	case r.status == Undecided:
		return 1
	}
	return 0
}

// contradicts reports whether two rows decide the same question differently. A row about access that has changed
// since contradicts no row about today's: that one simply replaces it.
func (r ruling) contradicts(other ruling) bool {
	sameQuestion := r.stamp.access == other.stamp.access && r.stamp.base == other.stamp.base
	bothHold := r.status == Decided && other.status == Decided && (r.stamp.access == other.stamp.access ||
		r.due && other.due)
	return r.decision != "" && other.decision != "" && r.decision != other.decision && (sameQuestion || bothHold)
}

func (a Answer) repeats(other Answer) bool {
	a.Edited = other.Edited
	return a == other
}

func (p *person) checkProtected(r ruling) diag.List {
	if !r.due || !p.settings.Protects(p.userName) {
		return nil
	}
	isAdmin := func(user desired.User) bool {
		return slices.ContainsFunc(user.Grants, func(g desired.Grant) bool { return g.MakesAdmin() && g.Expires == "" })
	}
	problem := diag.Problem{Pos: r.pos, Hint: `choose "keep", or take the address out of protect in scim-sync.yaml`}
	switch {
	case r.decision == Remove:
		problem.Message = p.userName + " is protected, and cannot be removed"
	case isAdmin(*p.user) && !isAdmin(revoke.WithoutExtras(*p.user)):
		problem.Message = p.userName + " is protected, and would lose company admin with their extras"
	default:
		return nil
	}
	return diag.List{problem}
}
