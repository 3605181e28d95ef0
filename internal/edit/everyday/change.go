// Package everyday makes the changes of every week: Grant, Revoke, Move and Remove, each in the file of its name.
//
// They share a change, in this file. It finds the people, edits their declarations, proves the result and writes it.
// names.go reads what was typed, and report.go says what each person gains and loses.
package everyday

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// change is one run of one command.
type change struct {
	dir   *edit.Dir
	today perm.Date
	// known holds every workspace, team, role and set that the files name.
	known    []entity.Entity
	profiles map[string]desired.Profile
	// people are those whom the command may change. isEveryone is set if nobody was named.
	people     []desired.User
	isEveryone bool
	edits      edit.Edits
	problems   diag.List
	report     Report
}

func newChange(dir *edit.Dir, today perm.Date) *change {
	return &change{
		dir: dir, today: today, known: entitiesIn(dir.Config), profiles: edit.ProfilesByName(dir.Config),
		edits: edit.Edits{}, report: Report{People: []Person{}, Files: []string{}},
	}
}

func (c *change) fail(message, hint string) {
	c.problems = append(c.problems, diag.Problem{Message: message, Hint: hint})
}

// choose finds the people at some addresses. Each must be declared and managed here.
func (c *change) choose(addresses []string) {
	declared := access.ByAddress(c.dir.Config)
	for _, typed := range address.Unique(addresses) {
		user, ok := declared[address.Key(typed)]
		if !ok {
			user, ok = declared[address.Key(address.AsMeant(strings.TrimSpace(typed)))]
		}
		switch {
		case !ok:
			var known []string
			for _, other := range c.dir.Config.Users {
				known = append(known, other.UserName)
			}
			const fallback = `"scim-sync add" declares a joiner, and "scim-sync import" an account that exists`
			c.fail(fmt.Sprintf("%.300q is not declared in %s", typed, c.dir.Shown("")),
				spelling.Hint(typed, spelling.Words(known), fallback))
		case c.dir.Config.Settings.Ignores(user.UserName):
			c.fail(user.UserName+" is ignored, so a change to their file would do nothing",
				"take the address out of ignore in "+c.dir.Shown(c.dir.Config.Settings.File))
		case !slices.ContainsFunc(c.people, func(other desired.User) bool { return other.Pos == user.Pos }):
			c.people = append(c.people, user)
		}
	}
}

// refuseInactive is for the commands that give access, which these people would not get.
func (c *change) refuseInactive() {
	for _, user := range c.people {
		problem := diag.Problem{Pos: user.Pos}
		switch {
		case user.Absent:
			problem.Message, problem.Hint = user.UserName+" is declared absent", `remove "state: absent" first`
		case user.Expires.Lapsed(c.today):
			problem.Message = fmt.Sprintf("all access of %s expired after %s", user.UserName, user.Expires)
			problem.Hint = `move or remove their "expires" first`
		default:
			continue
		}
		c.problems = append(c.problems, problem)
	}
}

// editPeople calls editOne on the declaration of each of the people. Files are edited in parallel.
func (c *change) editPeople(editOne func(edit.Declaration, desired.User)) {
	changes := map[string]func(*yamledit.File) error{}
	for _, sharing := range english.Group(c.people, func(user desired.User) string { return user.Pos.File }) {
		changes[c.dir.Name(sharing[0].Pos.File)] = func(file *yamledit.File) error {
			declarations := edit.Declarations(file)
			for _, user := range sharing {
				declaration := declarations[address.Key(user.UserName)]
				editOne(declaration, user)
				declaration.UnfoldProfiles()
			}
			return nil
		}
	}
	c.problems = append(c.problems, c.dir.EditAll(c.edits, changes)...)
}

// judge is a command's verdict on what happened to one of its people: whether it is what was asked for, and what
// else the user should know.
type judge func(before, after desired.User, changes access.Changes) (asAsked bool, notes []string)

// commit proves the edits, writes them, and completes the report.
func (c *change) commit(verdict judge) (Report, error) {
	if len(c.problems) > 0 {
		return Report{}, c.problems
	}
	err := c.dir.Commit(c.edits, func(after *desired.Config) error {
		c.prove(after, verdict)
		c.checkRules(after)
		return diag.Join(c.problems)
	})
	for _, name := range slices.Sorted(maps.Keys(c.edits)) {
		c.report.Files = append(c.report.Files, c.dir.Shown(name))
	}
	return c.report, err
}

// prove demands that the people are changed as asked, and nobody else at all.
func (c *change) prove(after *desired.Config, verdict judge) {
	chosen := map[diag.Pos]bool{}
	for _, user := range c.people {
		chosen[user.Pos] = true
	}
	remaining := access.ByAddress(after)
	namesakes := &entity.Namesakes{}
	for _, e := range c.known {
		namesakes.Add(e)
	}
	for _, was := range c.dir.Config.Users {
		is := remaining[address.Key(was.UserName)]
		if !chosen[was.Pos] {
			if !isUntouched(was, is) {
				c.refuseEdit(was)
			}
			continue
		}
		changes := access.Compare(was.GrantsOn(c.today), is.GrantsOn(c.today))
		asAsked, notes := verdict(was, is, changes)
		if !asAsked {
			c.refuseEdit(was)
		}
		if c.dir.Config.Settings.Protects(was.UserName) && isAdmin(was) && !isAdmin(is) {
			c.refuseProtected(was, "lose company admin")
		}
		person := describe(was, is, changes, namesakes)
		person.Notes = notes
		if !c.isEveryone || len(person.lines()) > 0 {
			c.report.People = append(c.report.People, person)
		}
	}
}

func isUntouched(was, is desired.User) bool {
	return was.UserName == is.UserName && was.Name == is.Name && was.Department == is.Department &&
		was.Absent == is.Absent && was.Expires == is.Expires && slices.Equal(was.Profiles, is.Profiles) &&
		slices.EqualFunc(was.Grants, is.Grants, access.SameGrant)
}

func isAdmin(user desired.User) bool {
	return slices.ContainsFunc(user.Grants, desired.Grant.MakesAdmin)
}

func (c *change) refuseEdit(user desired.User) {
	c.problems = append(c.problems, diag.Problem{
		Pos:     user.Pos,
		Message: "nothing was written, because the edit would not leave " + user.UserName + " as asked",
		Hint:    `if their access has legacy strings, run "scim-sync migrate" first; or make this change by hand`,
	})
}

func (c *change) refuseProtected(user desired.User, what string) {
	c.problems = append(c.problems, diag.Problem{
		Pos:     user.Pos,
		Message: user.UserName + " is protected, and cannot " + what,
		Hint:    "take the address out of protect in " + c.dir.Shown(c.dir.Config.Settings.File) + " first",
	})
}

// checkRules refuses only what the edit breaks, so that an old fault never stands in the way of a removal.
func (c *change) checkRules(after *desired.Config) {
	broken, _ := policy.CheckDeclared(after, &access.Company{}, nil, c.today)
	if len(broken) == 0 {
		return
	}
	brokenBefore, _ := policy.CheckDeclared(c.dir.Config, &access.Company{}, nil, c.today)
	old := map[breach]bool{}
	for _, violation := range brokenBefore {
		for _, b := range breachesOf(violation) {
			old[b] = true
		}
	}
	for _, violation := range broken {
		if slices.ContainsFunc(breachesOf(violation), func(b breach) bool { return !old[b] }) {
			problem := violation.Problem()
			problem.Pos = diag.Pos{} // the line is in a file that was never written
			problem.Message = "nothing was written, because " + problem.Message
			c.problems = append(c.problems, problem)
		}
	}
}

// breach is one item by which one user breaks one rule, wherever it is written.
type breach struct {
	rule, userName string
	item           access.Item
}

func breachesOf(violation policy.Violation) []breach {
	breaches := []breach{{rule: violation.Rule, userName: violation.UserName}}
	for _, holding := range violation.Holdings {
		breaches = append(breaches, breach{violation.Rule, violation.UserName, holding.Item()})
	}
	return breaches
}
