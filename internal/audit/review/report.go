// Package review answers who can do what, and why, in forms for people and for auditors.
// It is the command access. Start at Build, which finds who is in the answer. Each form then goes through
// Report.people, so that the access of a whole company is never in memory at once.
package review

import (
	"iter"
	"time"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// Report is one access review, and its JSON.
type Report struct {
	FormatVersion int       `json:"formatVersion"`
	MadeAt        time.Time `json:"madeAt"`
	AsOf          perm.Date `json:"asOf"`
	// Live is set when the access was read from Braze rather than from the files.
	Live bool `json:"live"`
	audit.Provenance
	Question Question `json:"question"`
	// Users are without their Grants, which people works out for one of them at a time.
	Users []User `json:"users"`
	// AtLeast is set when more people may belong among Users than could be seen.
	AtLeast bool `json:"atLeast,omitempty"`
	// MightHold are those who hold what was asked about only if something unseen gives it.
	MightHold []MightHold `json:"mightHold,omitempty"`
	Unseen    []Unseen    `json:"unseen,omitempty"`
	// NoDepartment are those whom a question about a department cannot place.
	NoDepartment []string       `json:"noDepartment,omitempty"`
	Unknown      []plan.Unknown `json:"unknown,omitempty"`
	Warnings     diag.List      `json:"warnings,omitempty"`

	extra     map[perm.Scope][]string
	namesakes *entity.Namesakes
	company   *access.Company
	// query is nil unless one permission was asked about.
	query *access.Query
}

// Document is the review for JSON and YAML.
func (r Report) Document() safe.Long[Report, User] {
	users := func(yield func(User) bool) {
		for p := range r.people() {
			if !yield(p.User) {
				return
			}
		}
	}
	frame := r
	frame.Users = []User{}
	return safe.Long[Report, User]{Frame: frame, Lists: map[string]iter.Seq[User]{"users": users}}
}

// Question narrows a review. The zero value asks about everything.
type Question struct {
	UserName    string `json:"userName,omitempty"`
	Permission  string `json:"permission,omitempty"`
	Workspace   string `json:"workspace,omitempty"`
	DormantDays int    `json:"dormantDays,omitempty"`
	// Targets are patterns of addresses, of which one must match.
	Targets    []string `json:"targets,omitempty"`
	Profile    string   `json:"profile,omitempty"`
	Department string   `json:"department,omitempty"`
}

// Status is how an account stands with the files.
type Status string

// The statuses.
const (
	Declared   Status = "declared"
	Undeclared Status = "undeclared"
	// NotDeleted is a leaver, or a user declared absent, who still has an account.
	NotDeleted Status = "notDeleted"
)

// Activity says whether an account is in use.
type Activity string

// The activities.
const (
	Active          Activity = "active"
	Dormant         Activity = "dormant"
	UnknownActivity Activity = "unknown"
)

// User is one person's access.
type User struct {
	UserName   string    `json:"userName"`
	Name       string    `json:"name,omitempty"`
	Department string    `json:"department,omitempty"`
	File       string    `json:"file,omitempty"`
	Status     Status    `json:"status"`
	Expires    perm.Date `json:"expires,omitempty"`
	// Profiles are those that have not lapsed, and Exceptions what the file leaves out of them.
	Profiles   []string `json:"profiles,omitempty"`
	Exceptions []string `json:"exceptions,omitempty"`
	// LastSignIn is a date, "never" or "unknown". Like Activity, only a live review has it.
	LastSignIn string        `json:"lastSignIn,omitempty"`
	Activity   Activity      `json:"activity,omitempty"`
	Inactive   perm.Inactive `json:"active,omitempty"`
	Grants     []audit.Grant `json:"grants"`

	// written is what the files give. account is nil unless the review is live.
	written []desired.Grant
	account *perm.User
	// fileDepartment may differ from Department in a live review.
	fileDepartment string
	// exceptionCount counts each string, and each whole entry, that Exceptions name.
	exceptionCount int
	rank           privilege
}

// MightHold is someone who has a role, set or workspace ID that the review cannot see into.
type MightHold struct {
	UserName string   `json:"userName"`
	Through  []string `json:"through"`

	user User
}

// Unseen is a role, set or workspace ID that the review cannot see into, and who has it.
type Unseen struct {
	What  string   `json:"what"`
	Users []string `json:"users"`
}
