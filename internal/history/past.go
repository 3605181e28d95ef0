package history

import (
	"maps"
	"os"
	"slices"
	"time"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// HasCommits reports whether there is any history to ask.
func (p *Past) HasCommits() bool { return p.repo != nil && p.repo.Head != "" }

// Leavers returns the addresses in scope that were declared and no longer are, leaving out ignored ones.
// One whose removal may not be meant has a Doubt.
func (p *Past) Leavers(config *desired.Config) []plan.Leaver {
	candidates := p.leaversThroughPulls(config.Settings)
	for key, person := range p.people {
		removal := person.removal
		if removal.UserName == "" {
			continue
		}
		if p.since == nil || p.since.hasUser(removal.UserName, config.Settings) || p.since.hasCommit(removal.Commit) {
			candidates[key] = person.asLeaver()
		}
	}
	// Whoever is declared only at a ref that is ahead has not left: HEAD has yet to reach them.
	if p.since != nil && p.since.relation != behindRef {
		for key, person := range p.since.atRef {
			leaver := person.asLeaver()
			if p.since.relation == divergedFromRef {
				leaver.Doubt = doubtOfDivergedRef(p.since.ref)
			}
			candidates[key] = leaver
		}
	}
	return undeclared(candidates, config)
}

// leaversThroughPulls returns, each in doubt, those in scope whom the side of a pull may have removed.
func (p *Past) leaversThroughPulls(settings desired.Settings) map[string]plan.Leaver {
	sources := []inventory{p.throughPulls}
	if p.since != nil {
		sources = append(sources, p.since.throughPulls)
	}
	leavers := map[string]plan.Leaver{}
	for _, people := range sources {
		for key, person := range people {
			leaver := person.removal
			if leaver.UserName != "" && (p.since == nil || p.since.hasUser(leaver.UserName, settings)) {
				leaver.Doubt = doubtOfPull
				leavers[key] = leaver
			}
		}
	}
	return leavers
}

// undeclared returns, in order, the candidates whom today's files neither declare nor ignore. It changes the map.
func undeclared(candidates map[string]plan.Leaver, config *desired.Config) []plan.Leaver {
	for _, user := range config.Users {
		delete(candidates, address.Key(user.UserName))
	}
	maps.DeleteFunc(candidates, func(_ string, leaver plan.Leaver) bool {
		return leaver.UserName == "" || config.Settings.Ignores(leaver.UserName)
	})
	return slices.SortedFunc(maps.Values(candidates), func(a, b plan.Leaver) int {
		return address.Compare(a.UserName, b.UserName)
	})
}

func doubtOfDivergedRef(ref string) diag.Problem {
	return diag.Problem{
		Code:    "dropped",
		Message: "they are declared at " + ref + ", which this branch does not contain, and no file declares them now",
		Hint: `after a force push, declare them again, with "state: absent" to delete, or add them to ignore; ` +
			"otherwise merge " + ref + " first",
	}
}

func (p person) asLeaver() plan.Leaver {
	leaver := p.removal
	if p.formerDir != "" {
		leaver.Doubt = diag.Problem{
			Code:    "moved",
			Message: "they were declared in " + p.formerDir + " and were not among the users when that directory moved",
			Hint:    `declare them again, with "state: absent" to delete, or add them to ignore`,
		}
	}
	return leaver
}

// OnlyOnBranch returns the addresses that a branch being merged declares in some commit, and not in the end.
func (p *Past) OnlyOnBranch(config *desired.Config) []plan.Leaver {
	declared := map[string]plan.Leaver{}
	for _, set := range slices.Backward(p.onBranch) {
		for _, file := range set.files {
			if file.kind != source.UsersFile {
				continue
			}
			for _, user := range p.blobs.get(file.after).users {
				declared[address.Key(user.userName)] = plan.Leaver{
					UserName: user.userName, File: p.repo.shown(file.path), Commit: set.ID,
				}
			}
		}
	}
	return undeclared(declared, config)
}

// Touches reports whether a declared user is in scope. In a full run, everyone is.
func (p *Past) Touches(user desired.User, settings desired.Settings) bool {
	return p.since == nil || p.since.hasUser(user.UserName, settings) ||
		slices.ContainsFunc(user.Profiles, func(name string) bool { return p.since.profiles[name] })
}

// Commits returns the commits after the ref that changed a file of the directory, oldest first.
func (p *Past) Commits() []string {
	if p.since == nil {
		return nil
	}
	return p.since.commits
}

// Files returns those that changed after the ref, in order.
func (p *Past) Files() []string {
	if p.since == nil {
		return nil
	}
	var files []string
	for name := range versionsBefore(p.recent) {
		files = append(files, p.repo.shown(name))
	}
	slices.Sort(files)
	return files
}

// Behind reports whether the ref has changes to the directory that HEAD has not reached.
func (p *Past) Behind() bool { return p.since != nil && p.since.relation == behindRef }

// Spellings returns each way in which the history that was read writes an address.
func (p *Past) Spellings(userName string) []string {
	spellings := slices.Concat(p.people.of(userName).spellings, p.throughPulls.of(userName).spellings)
	if p.since != nil {
		atRef, beforeRef := p.since.atRef.of(userName), p.since.beforeRef.of(userName)
		pulled := p.since.throughPulls.of(userName)
		spellings = slices.Concat(atRef.spellings, spellings, beforeRef.spellings, pulled.spellings)
	}
	return spellings
}

// Of returns when an address was first declared, and who came into its file as it left.
func (p *Past) Of(userName string) plan.History {
	person := p.people.of(userName)
	addedAndKept := func(file fileChange) bool {
		return file.kind == source.UsersFile && file.before == "" && p.today.files[file.path] != ""
	}
	return plan.History{
		DeclaredAt:         person.declaredAt,
		Undone:             !slices.ContainsFunc(person.declaredWith, addedAndKept),
		ArrivedWithRemoval: person.arrivedWithRemoval,
	}
}

// Newcomers returns when each user was declared, by address key, if that was after the ref.
// With no ref, it is those of the last commit and the working tree.
func (p *Past) Newcomers(config *desired.Config) map[string]time.Time {
	changedAt, declaredBefore := map[string]time.Time{}, map[string]bool{}
	for _, set := range slices.Backward(p.recent) {
		for _, file := range set.files {
			changedAt[p.repo.shown(file.path)] = set.Time
		}
	}
	for _, id := range versionsBefore(p.recent) {
		for _, user := range p.blobs.get(id).users {
			declaredBefore[address.Key(user.userName)] = true
		}
	}
	newcomers := map[string]time.Time{}
	for _, user := range config.Users {
		at, changed := changedAt[user.Pos.File]
		if !changed || declaredBefore[address.Key(user.UserName)] {
			continue
		}
		if at.IsZero() { // the change is not committed yet
			if info, err := os.Stat(user.Pos.File); err == nil {
				at = info.ModTime()
			}
		}
		newcomers[address.Key(user.UserName)] = at
	}
	return newcomers
}
