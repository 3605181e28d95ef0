package history

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

// undeclared keeps the addresses that today's files neither declare nor ignore, in order.
func undeclared(gone map[string]plan.Leaver, config *desired.Config) []plan.Leaver {
	for _, user := range config.Users {
		delete(gone, address.Key(user.UserName))
	}
	maps.DeleteFunc(gone, func(_ string, leaver plan.Leaver) bool {
		return leaver.UserName == "" || config.Settings.Ignores(leaver.UserName)
	})
	return slices.SortedFunc(maps.Values(gone), func(a, b plan.Leaver) int { return address.Compare(a.UserName, b.UserName) })
}

// Leavers returns the addresses in scope that were declared and no longer are, leaving out ignored ones.
// One whose removal may not be meant has a Doubt.
func (p *Past) Leavers(config *desired.Config) []plan.Leaver {
	gone := map[string]plan.Leaver{}
	for key, one := range p.people {
		if p.since == nil || p.since.touches(one.removal.UserName, config.Settings) || p.since.includes(one.removal.Commit) {
			gone[key] = one.leaver()
		}
	}
	if p.since != nil && p.since.standing != behind {
		for key, one := range p.since.atRef {
			leaver := one.leaver()
			if p.since.standing == diverged {
				leaver.Doubt = diag.Problem{
					Code:    "dropped",
					Message: fmt.Sprintf("they are declared at %s, which this branch does not contain, and no file declares them now", p.since.ref),
					Hint:    fmt.Sprintf(`after a force push, declare them again, with "state: absent" to delete, or add them to ignore; otherwise merge %s first`, p.since.ref),
				}
			}
			gone[key] = leaver
		}
	}
	return undeclared(gone, config)
}

func (one person) leaver() plan.Leaver {
	if one.formerDir != "" {
		one.removal.Doubt = diag.Problem{
			Code:    "moved",
			Message: "they were declared in " + one.formerDir + " and were not among the users when that directory moved",
			Hint:    `declare them again, with "state: absent" to delete, or add them to ignore`,
		}
	}
	return one.removal
}

// OnlyOnBranch returns the addresses that a branch being merged declares in some commit, and not in the end.
func (p *Past) OnlyOnBranch(config *desired.Config) []plan.Leaver {
	passing := map[string]plan.Leaver{}
	for _, s := range slices.Backward(p.onBranch) {
		for _, e := range s.edits {
			if e.kind != source.UsersFile {
				continue
			}
			for _, user := range p.store.get(e.to).users {
				passing[address.Key(user.userName)] = plan.Leaver{UserName: user.userName, File: p.repo.shown(e.path), Commit: s.id}
			}
		}
	}
	return undeclared(passing, config)
}

// Touches reports whether a declared user is in scope. In a full run, everyone is.
func (p *Past) Touches(user desired.User, settings desired.Settings) bool {
	return p.since == nil || p.since.touches(user.UserName, settings) ||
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

// Head returns the commit that is checked out, and whether the files differ from it.
func (p *Past) Head() (commit string, uncommitted bool) {
	if !p.HasCommits() {
		return "", false
	}
	return p.repo.Head, len(p.today.pending.edits) > 0
}

// Behind reports whether the ref has changes to the directory that HEAD has not reached.
func (p *Past) Behind() bool { return p.since != nil && p.since.standing == behind }

// Spellings returns each way in which the history that was read writes an address.
func (p *Past) Spellings(userName string) []string {
	spellings := p.people.of(userName).spellings
	if p.since != nil {
		spellings = slices.Concat(p.since.atRef.of(userName).spellings, spellings, p.since.beforeRef.of(userName).spellings)
	}
	return spellings
}

// Of returns when an address was first declared, and who came into its file as it left.
func (p *Past) Of(userName string) plan.History {
	one := p.people.of(userName)
	return plan.History{DeclaredAt: one.declaredAt, ArrivedWithRemoval: one.arrivedWithRemoval}
}

// Newcomers returns when each user was declared, by address key, if that was after the ref.
// With no ref, it is those of the last commit and the working tree.
func (p *Past) Newcomers(config *desired.Config) map[string]time.Time {
	changedAt, earlier := map[string]time.Time{}, map[string]bool{}
	for _, s := range slices.Backward(p.recent) {
		for _, e := range s.edits {
			changedAt[p.repo.shown(e.path)] = s.time
		}
	}
	for _, id := range versionsBefore(p.recent) {
		for _, user := range p.store.get(id).users {
			earlier[address.Key(user.userName)] = true
		}
	}
	newcomers := map[string]time.Time{}
	for _, user := range config.Users {
		at, changed := changedAt[user.Pos.File]
		if !changed || earlier[address.Key(user.UserName)] {
			continue
		}
		if at.IsZero() {
			if info, err := os.Stat(user.Pos.File); err == nil {
				at = info.ModTime()
			}
		}
		newcomers[address.Key(user.UserName)] = at
	}
	return newcomers
}

// Warnings says what history cannot show, and how HEAD stands with the ref.
func (p *Past) Warnings(config *desired.Config) diag.List {
	if p.repo == nil {
		return nil
	}
	const hint = `to delete someone who was declared there, write a file with "state: absent"`
	var warnings diag.List
	for name := range p.repo.unreadSubmodules {
		if pos := (diag.Pos{File: p.repo.shown(name)}); !slices.ContainsFunc(p.Unseen, func(unseen diag.Problem) bool { return unseen.Pos == pos }) {
			warnings = append(warnings, diag.Problem{
				Pos: pos, Message: "some commits of this submodule are not in this clone, so who left it cannot be seen", Hint: "fetch all of it; or, " + hint,
			})
		}
	}
	if p.store.hasOpaque() {
		warnings = append(warnings, diag.Problem{
			Message: "git holds some of the files encrypted or in LFS, so who left them cannot be seen", Hint: hint,
		})
	}
	if p.since != nil && len(p.today.files) > 0 && startsEmpty(p.recent, p.today.files) {
		warnings = append(warnings, diag.Problem{
			Message: fmt.Sprintf("%s has no files at %s; if they were moved here from another directory, who stayed behind cannot be seen", p.repo.shown(""), p.since.ref),
			Hint:    hint,
		})
	}
	if p.since != nil && p.since.standing != contained {
		warnings = append(warnings, p.since.standingWarning(config))
	}
	return warnings.Sorted()
}

func (c *changes) standingWarning(config *desired.Config) diag.Problem {
	if c.standing == diverged {
		return diag.Problem{
			Code: "diverged", Message: "this branch does not contain " + c.ref + ", so the plan may undo what was applied there",
			Hint: "unless history was rewritten on purpose, merge " + c.ref + " first",
		}
	}
	gone := map[string]plan.Leaver{}
	for key, one := range c.atRef {
		gone[key] = one.removal
	}
	var names []string
	for _, leaver := range undeclared(gone, config) {
		names = append(names, leaver.UserName)
	}
	message := []string{c.ref + " is ahead of this commit, so the plan would undo newer changes and cannot be saved or applied"}
	if len(names) > 0 {
		message = append(message, "it declares "+english.List(names, 20)+", and these files do not")
	}
	return diag.Problem{
		Code: "behind", Message: strings.Join(message, "; "),
		Hint: `run on the newest commit; after a force push, add a commit that declares whoever was dropped, with "state: absent" to delete`,
	}
}
