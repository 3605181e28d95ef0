// Package tidy finds profiles in the declared access, and rewrites users to use them. Start at Run.
//
// Each round numbers the access (model.go), has package mining search it, names the new profiles (names.go),
// works out each user's change (rewrite.go), and keeps what it can prove to change nobody's access.
// Before that it drops idle exceptions (exceptions.go), and afterwards it looks for twins (twins.go).
package tidy

import (
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/hr"
	"github.com/scim-sync/scim-sync/internal/mining"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Run finds profiles in the declared access, and rewrites each user as profiles, exceptions
// and extras. It writes only if asked, and only what it has proved to change nobody's access.
func Run(dir *edit.Dir, staff []hr.Employee, write bool) (Report, error) {
	t := tidier{dir: dir, config: dir.Config, edits: edit.Edits{}, jobs: map[string]string{}, search: mining.Mine}
	for _, employee := range staff {
		t.jobs[address.Key(employee.UserName)] = employee.Job
	}
	t.keep(withoutIdleExceptions(t.config))
	dropped := droppedExceptions(dir.Config, t.config)
	// Until nothing changes, so that a second run finds nothing either.
	for t.round() {
	}
	done := reportOf(dir.Config, t.config)
	done.DroppedExceptions = dropped
	done.Twins = twinsIn(t.config, t.jobs)
	done.Files = len(t.edits)
	done.Written = write
	done.Warnings = t.warnings.Sorted()
	if !write {
		return done, nil
	}
	return done, dir.Write(t.edits)
}

type tidier struct {
	dir *edit.Dir
	// config is the directory with the edits so far.
	config *desired.Config
	edits  edit.Edits
	jobs   map[string]string
	search func(mining.Company) mining.Result
	// only, if set, holds the address keys of the users who may be rewritten.
	only     map[string]bool
	warnings diag.List
}

// FitProfiles gives some users, by address key, those of the existing profiles that fit them.
// config is the directory with the edits. It returns both as they are afterwards.
func FitProfiles(
	dir *edit.Dir, config *desired.Config, edits edit.Edits, only map[string]bool,
) (*desired.Config, edit.Edits) {
	t := tidier{dir: dir, config: config, edits: edits, only: only, search: fitExisting}
	t.round()
	return t.config, t.edits
}

// fitExisting is a search that makes no new profiles.
func fitExisting(company mining.Company) mining.Result {
	var result mining.Result
	for _, person := range company.People {
		result.Chosen = append(result.Chosen, mining.Fit(person, company.Profiles, company.Sensitive))
	}
	return result
}

// round makes one search, and reports whether the files got smaller.
func (t *tidier) round() bool {
	m := newModel(t.config, t.jobs, t.only)
	return t.keep(m.propose(t.search(m.company), t.jobs))
}

// keep takes the part of a proposal that is exact, if that makes the files smaller. It reports whether it did.
func (t *tidier) keep(proposed proposal) bool {
	for {
		proposed.dropLoneProfiles()
		if len(proposed.rewrites) == 0 {
			return false
		}
		edits := maps.Clone(t.edits)
		after, faulty := t.try(proposed, edits)
		if len(faulty) == 0 {
			smaller := after != nil && sizeOf(after) < sizeOf(t.config)
			if smaller {
				t.config, t.edits = after, edits
			}
			return smaller
		}
		count := len(proposed.rewrites)
		proposed.rewrites = slices.DeleteFunc(proposed.rewrites, func(r userRewrite) bool {
			return faulty[r.user.UserName] || faulty[r.user.Pos.File]
		})
		if len(proposed.rewrites) == count { // no rewrite is to blame, so another try would fail too
			return false
		}
	}
}

// try makes the edits, loads them and proves them. It returns the addresses and files that must be left as they are.
func (t *tidier) try(proposed proposal, edits edit.Edits) (*desired.Config, map[string]bool) {
	changes := map[string]func(*yamledit.File) error{}
	for _, profile := range proposed.profiles {
		changes["profiles/"+profile.Name+".yaml"] = func(file *yamledit.File) error {
			file.Add(profileDocument(profile))
			return nil
		}
	}
	for _, group := range english.Group(proposed.rewrites, func(r userRewrite) string { return r.user.Pos.File }) {
		changes[t.dir.Name(group[0].user.Pos.File)] = func(file *yamledit.File) error {
			users := edit.Declarations(file)
			for _, r := range group {
				r.apply(users[address.Key(r.user.UserName)])
			}
			return nil
		}
	}
	problems := t.dir.EditAll(edits, changes)
	t.warnings = append(t.warnings, problems...)
	var after *desired.Config
	if len(problems) == 0 {
		var err error
		after, err = t.dir.Load(edits)
		problems = diag.Of(err)
	}
	faulty := map[string]bool{}
	for _, problem := range problems {
		faulty[problem.File] = true
	}
	if after == nil || len(after.Users) != len(t.config.Users) {
		return nil, faulty
	}
	for i, user := range t.config.Users {
		if !access.Unchanged(user, after.Users[i]) {
			faulty[user.UserName] = true
		}
	}
	return after, faulty
}
