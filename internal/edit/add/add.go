// Package add writes the files of joiners. Start at Joiners.
package add

import (
	"cmp"
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Report lists the joiners, in the order given.
type Report struct {
	Added    []Added   `json:"added"`
	Warnings diag.List `json:"warnings,omitempty"`
}

// Added is one joiner and the file that now declares them.
type Added struct {
	UserName   string    `json:"userName"`
	File       string    `json:"file"`
	Name       perm.Name `json:"name"`
	Department string    `json:"department"`
	Profiles   []string  `json:"profiles"`
	Expires    perm.Date `json:"expires,omitempty"`
	// NameGuessed is set when the name could have been split elsewhere.
	NameGuessed bool   `json:"nameGuessed,omitempty"`
	Like        string `json:"like,omitempty"`
	// LeftOut words what the colleague has that was not copied.
	LeftOut []string `json:"leftOut,omitempty"`
}

type adder struct {
	Report
	dir      *edit.Dir
	today    perm.Date
	declared map[string]desired.User
	// listed has the place of each joiner so far, by address key.
	listed map[string]diag.Pos
	// parsed keeps the files of colleagues, since many joiners may be like one.
	parsed   map[string]*yamledit.File
	problems diag.List
}

// Joiners writes a file for each joiner. If anything is wrong with one, it writes nothing and names every fault.
func Joiners(dir *edit.Dir, joiners []Joiner, today perm.Date) (Report, error) {
	a := &adder{
		dir:      dir,
		today:    today,
		declared: access.ByAddress(dir.Config),
		listed:   map[string]diag.Pos{},
		parsed:   map[string]*yamledit.File{},
	}
	edits := edit.Edits{}
	names := edit.NewFileNamer(dir.Shown(""))
	for _, joiner := range joiners {
		faults := len(a.problems)
		added, references := a.resolve(joiner)
		if len(a.problems) > faults {
			continue
		}
		name := names.Pick(added.UserName)
		err := dir.Edit(edits, name, func(file *yamledit.File) error {
			file.Add(joinerNode(added, references))
			return nil
		})
		if err != nil {
			return Report{}, err
		}
		added.File = dir.Shown(name)
		a.Added = append(a.Added, added)
	}
	// The good rows are loaded even beside bad ones, so that one run names the broken rules too.
	if err := dir.Commit(edits, a.check); err != nil {
		return Report{}, slices.Concat(a.problems, diag.Of(err)).Sorted()
	}
	return a.Report, nil
}

func (a *adder) fail(cell table.Cell, message, hint string) {
	a.problems = append(a.problems, cell.Problem(message, hint))
}

// resolve reads a joiner's cells, and notes each fault. It also returns the items for their list of profiles.
func (a *adder) resolve(j Joiner) (Added, []*yaml.Node) {
	added := Added{UserName: a.userName(j.UserName), Profiles: []string{}}
	added.Name, added.NameGuessed = a.name(j)
	added.Expires = a.expires(j, added.UserName)
	references := a.profiles(j.Profiles)
	faults := len(a.problems)
	hint := "add profiles or permissions to the file"
	switch {
	case j.Like.Text != "":
		references = a.copyColleague(j.Like, &added, references)
	case len(j.Profiles) == 0 && j.Job.Text != "":
		if profile, whyNot := a.profileOfJob(j.Job.Text); profile != "" {
			references = append(references, yamledit.Text(profile))
		} else {
			hint = whyNot + "; " + hint
		}
	}
	switch {
	case j.Department.Text != "":
		added.Department = a.department(j.Department)
	case added.Department == "" && len(a.problems) == faults: // a colleague who was not found is fault enough
		a.fail(j.Department, cmp.Or(added.UserName, "this joiner")+" has no department, which Braze needs",
			"give --department, or --like with a colleague who has one")
	}
	for _, reference := range references {
		added.Profiles = append(added.Profiles, edit.ProfileOf(reference))
	}
	if len(references) == 0 {
		warning := j.UserName.Problem(added.UserName+" has no profile, so the account will have no access", hint)
		a.Warnings = append(a.Warnings, warning)
	}
	return added, references
}

// profileOfJob returns the profile that a job title names, or why there is none to give.
func (a *adder) profileOfJob(job string) (name, whyNot string) {
	profiles := a.dir.Config.Profiles
	at := slices.IndexFunc(profiles, func(p desired.Profile) bool { return p.Name == spelling.FoldCase(job) })
	if at < 0 {
		hyphenated := edit.Hyphenated(job)
		at = slices.IndexFunc(profiles, func(p desired.Profile) bool { return p.Name == hyphenated })
	}
	switch {
	case at < 0:
		return "", fmt.Sprintf("the job title %.100q names no profile", job)
	case slices.ContainsFunc(profiles[at].Grants, desired.Grant.MakesAdmin): // "Admin" may well run the office
		return "", "profile " + profiles[at].Name + " makes a company admin, which a job title alone never does"
	}
	return profiles[at].Name, ""
}

func (a *adder) userName(cell table.Cell) string {
	userName, ok := cell.Address()
	user, declared := a.declared[address.Key(userName)]
	first, repeated := a.listed[address.Key(userName)]
	switch {
	case cell.Text == "":
		a.fail(cell, "this joiner has no address", "fill it in, or remove the row")
	case !ok:
		a.fail(cell, fmt.Sprintf("%+.300q is not an email address", cell.Text),
			"write one address, such as maya@example.com")
		return ""
	case a.dir.Config.Settings.Ignores(userName):
		a.fail(cell, userName+" is ignored, so a file would do nothing",
			"take the address out of ignore in "+a.dir.Shown(a.dir.Config.Settings.File))
	case declared && user.Absent:
		a.fail(cell, fmt.Sprintf("%s is declared already, as absent, at %s", userName, user.Pos),
			"remove that declaration first")
	case declared:
		a.fail(cell, fmt.Sprintf("%s is declared already, at %s", userName, user.Pos),
			`"scim-sync grant", "revoke" and "move" change their access`)
	case repeated:
		a.fail(cell, fmt.Sprintf("%s is in row %d too", userName, first.Line), "keep one row, with all their profiles")
	default:
		a.listed[address.Key(userName)] = cell.Pos
		a.problems = append(a.problems, policy.CheckDomain(a.dir.Config.Settings, userName, cell.Pos)...)
	}
	return userName
}

func joinerNode(added Added, references []*yaml.Node) *yaml.Node {
	user := edit.NewUser(added.UserName)
	user.SetGivenName(added.Name.Given)
	user.SetFamilyName(added.Name.Family)
	user.SetDepartment(added.Department)
	if added.Expires != "" {
		yamledit.Set(user.Node, "expires", yamledit.Bare(string(added.Expires)))
	}
	if len(references) > 0 {
		list := yamledit.List(references...)
		isMapping := func(reference *yaml.Node) bool { return reference.Kind != yaml.ScalarNode }
		if !slices.ContainsFunc(references, isMapping) {
			yamledit.Flow(list) // bare names fit on one line
		}
		yamledit.Set(user.Node, "profiles", list)
	}
	return user.Node
}

// check holds only the joiners to the rules, so that someone else's fault keeps nobody out.
func (a *adder) check(after *desired.Config) error {
	violations, _ := policy.CheckDeclared(after, access.Learn(nil), nil, a.today)
	for _, violation := range violations {
		if pos, joins := a.listed[address.Key(violation.UserName)]; joins {
			problem := violation.Problem()
			problem.Pos = pos
			a.problems = append(a.problems, problem)
		}
	}
	if len(a.problems) > 0 {
		return a.problems
	}
	if len(after.Users) != len(a.dir.Config.Users)+len(a.Added) {
		return diag.Problem{
			Message: "nothing was written, because a new file would not be read as a user",
			Hint:    "write the files by hand",
		}
	}
	written := map[string]bool{}
	for _, added := range a.Added {
		written[added.File] = true
	}
	for _, warning := range after.Warnings {
		if written[warning.File] {
			a.Warnings = append(a.Warnings, warning)
		}
	}
	return nil
}
