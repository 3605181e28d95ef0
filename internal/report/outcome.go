package report

import (
	"cmp"

	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

// Outcome is as much as a command got done. What it did not reach is empty.
type Outcome struct {
	Command string
	// Dir is the directory's path in its repository.
	Dir string
	// StaffFile is HR's list, whose cells stay out of the Markdown.
	StaffFile string
	// Verdict is that of a validation.
	Verdict string
	Plan    *plan.Plan
	Drift   *reconcile.Drift
	Applied *reconcile.Applied
}

// Markdown reports the furthest step that was reached.
func (o Outcome) Markdown(errors, warnings diag.List) Document {
	errors, warnings = withoutStaffCells(errors, o.StaffFile), withoutStaffCells(warnings, o.StaffFile)
	switch {
	case o.Applied != nil:
		return AppliedMarkdown(*o.Applied, errors, warnings)
	case o.Drift != nil:
		return DriftMarkdown(*o.Drift, errors, warnings)
	case o.Plan != nil:
		return PlanMarkdown(*o.Plan, errors, warnings)
	}
	return NoticeMarkdown(o.Command, o.Dir, cmp.Or(o.Verdict, "The run failed. Nothing was changed in Braze."),
		errors, warnings)
}
