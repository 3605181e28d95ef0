// Package doctor holds what the parts of the doctor command share: the outcome of a check.
//
// Start at Check. The checks themselves are in the packages below this one.
package doctor

import (
	"strings"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Status is how a check ended.
type Status string

// The statuses. What could not be checked is never OK.
const (
	OK         Status = "ok"
	Warning    Status = "warning"
	Failed     Status = "failed"
	NotChecked Status = "notChecked"
)

// Check is one line of the report. Its text may come from files, Braze or GitHub, and is escaped when it is shown.
type Check struct {
	// Name is the area, a dot and the subject, as in "github.private". Scripts rely on it.
	Name   string `json:"name"`
	Status Status `json:"status"`
	// Detail is what was found, or why nothing could be. It makes sense without the name.
	Detail string `json:"detail"`
	// Hint is the fix, or what the check would need. It may have several lines.
	Hint string `json:"hint"`
}

// Area returns the first part of the name.
func (c Check) Area() string {
	area, _, _ := strings.Cut(c.Name, ".")
	return area
}

// Report is the result of the command.
type Report struct {
	Checks []Check `json:"checks"`
}

// Count returns how many checks ended with a status.
func (r Report) Count(status Status) (n int) {
	for _, check := range r.Checks {
		if check.Status == status {
			n++
		}
	}
	return n
}

// Name is the name of a check. Its methods give the outcomes.
type Name string

// OK says that all is as it should be.
func (n Name) OK(detail string) Check { return Check{string(n), OK, detail, ""} }

// Warn says that something deserves a look, though scim-sync is safe with it.
func (n Name) Warn(detail, hint string) Check { return Check{string(n), Warning, detail, hint} }

// Fail says that something is unsafe, or will not work.
func (n Name) Fail(detail, hint string) Check { return Check{string(n), Failed, detail, hint} }

// Skip says that the check could not be made, and what it would need.
func (n Name) Skip(detail, hint string) Check { return Check{string(n), NotChecked, detail, hint} }

// SkipFor is Skip for a check that an error stopped.
func (n Name) SkipFor(err error) Check {
	problem := diag.Of(err)[0]
	return n.Skip(problem.Error(), problem.Hint)
}

// FailFor is Fail for a check whose finding is an error.
func (n Name) FailFor(err error) Check {
	problem := diag.Of(err)[0]
	return n.Fail(problem.Error(), problem.Hint)
}
