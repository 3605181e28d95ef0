package review

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Basis is what a review is answered from.
type Basis int

// The bases.
const (
	TodaysFiles Basis = iota
	EarlierFiles
	LiveAccounts
)

// Check refuses a typo, whose answer, "nobody", would look like good news.
func (q *Question) Check(config *desired.Config, basis Basis) error {
	return cmp.Or(
		q.checkPermission(config), q.checkProfile(config), q.checkDepartment(),
		q.checkTargets(config, basis), q.checkUserName(config, basis),
	)
}

const logHint = `"scim-sync log" shows who joined and left when`

// liveHint points to --live, unless the question is about the past, which Braze cannot show.
func (b Basis) liveHint(hint string) string {
	if b == EarlierFiles {
		return logHint
	}
	return hint
}

func (q *Question) checkPermission(config *desired.Config) error {
	var err error
	if q.Permission != "" {
		q.Permission, err = audit.CheckPermission(q.Permission, config.Settings.ExtraPermissions)
	}
	return err
}

func (q *Question) checkProfile(config *desired.Config) error {
	if q.Profile == "" {
		return nil
	}
	var names []string
	for _, profile := range config.Profiles {
		if spelling.FoldCase(profile.Name) == spelling.FoldCase(q.Profile) {
			q.Profile = profile.Name
			return nil
		}
		names = append(names, profile.Name)
	}
	fallback := "the profiles are " + english.List(names, 20)
	if len(names) == 0 {
		fallback = `the files have no profiles; "scim-sync tidy" proposes some`
	}
	return diag.Problem{
		Message: fmt.Sprintf("unknown profile %q", q.Profile),
		Hint:    spelling.Hint(q.Profile, spelling.Words(names), fallback),
	}
}

func (q *Question) checkDepartment() error {
	department, ok := meaning.FindDepartment(q.Department)
	if !ok && q.Department != "" {
		return diag.Problem{
			Message: fmt.Sprintf("unknown department %q", q.Department), Hint: meaning.DepartmentHint(q.Department),
		}
	}
	q.Department = department
	return nil
}

// checkTargets is stricter than opening the directory, for which a user declared absent is a match.
func (q *Question) checkTargets(config *desired.Config, basis Basis) error {
	isTarget := func(user desired.User) bool { return !user.Absent && address.Matches(q.Targets, user.UserName) }
	if basis == LiveAccounts || len(q.Targets) == 0 || slices.ContainsFunc(config.Managed(), isTarget) {
		return nil
	}
	return diag.Problem{
		Message: fmt.Sprintf("--target %q matches nobody who should have an account", strings.Join(q.Targets, " ")),
		Hint:    basis.liveHint("--live shows whether an account still exists"),
	}
}

func (q *Question) checkUserName(config *desired.Config, basis Basis) error {
	if q.UserName == "" {
		return nil
	}
	if config.Settings.Ignores(q.UserName) {
		return diag.Problem{
			Message: q.UserName + " is ignored, so it is never read or reported",
			Hint:    "take it out of ignore in scim-sync.yaml",
		}
	}
	var similar []string
	for _, user := range config.Users {
		switch {
		case address.Compare(user.UserName, q.UserName) != 0:
			if spelling.IsTypo(q.UserName, user.UserName) {
				similar = append(similar, user.UserName)
			}
		case user.Absent && basis != LiveAccounts:
			return diag.Problem{
				Pos:     user.Pos,
				Message: user.UserName + " is declared absent",
				Hint:    basis.liveHint("--live shows whether the account still exists"),
			}
		default:
			return nil
		}
	}
	if basis == LiveAccounts {
		return nil
	}
	message := "no file declares " + q.UserName
	if basis == TodaysFiles {
		message += "; --live looks the address up in Braze"
	}
	return diag.Problem{Message: message, Hint: spelling.Hint(q.UserName, spelling.Words(similar), basis.liveHint(""))}
}

// mayCover says from the files alone whether an address can be in the answer. file is zero if none declares it.
// As in rules, the file's department decides, and the account's counts only where the file has none.
func (q Question) mayCover(userName string, file desired.User) bool {
	return (q.UserName == "" || address.Compare(q.UserName, userName) == 0) &&
		(len(q.Targets) == 0 || address.Matches(q.Targets, userName)) &&
		(q.Profile == "" || !file.Absent && slices.Contains(file.Profiles, q.Profile)) &&
		(q.Department == "" || file.Absent || file.Department == "" || file.Department == q.Department)
}

// hasProfile counts a lapsed profile for as long as the account holds some of it.
func (p person) hasProfile(name string) bool {
	return slices.Contains(p.Profiles, name) || slices.ContainsFunc(p.allAccess, func(h access.Holding) bool {
		return h.Profile == name
	})
}
