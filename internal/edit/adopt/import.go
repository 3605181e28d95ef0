// Package adopt brings the files in line with live accounts, for the command import. Start at Import.
package adopt

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/tidy"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

// Report says what became of each address.
type Report struct {
	Imported         []Imported              `json:"imported"`
	AlreadyDeclared  []string                `json:"alreadyDeclared"`
	NoAccount        []string                `json:"noAccount"`
	Ignored          int                     `json:"ignored"`
	Unknown          []plan.Unknown          `json:"unknown,omitempty"`
	ExtraPermissions map[perm.Scope][]string `json:"extraPermissions,omitempty"`
	Warnings         diag.List               `json:"warnings,omitempty"`
}

// Imported is one account and the file that now declares it.
type Imported struct {
	UserName string `json:"userName"`
	File     string `json:"file"`
	// Replaced is set when the file declared the user before.
	Replaced bool `json:"replaced,omitempty"`
}

type importer struct {
	Report
	dir      *edit.Dir
	config   *desired.Config
	declared map[string]desired.User
	today    perm.Date
	profiles map[string]desired.Profile
	// holdsExpired has the addresses whose accounts still have what has expired.
	holdsExpired map[string]bool
}

// Import declares the accounts behind some addresses. With force, it also amends declarations that differ from Braze.
func Import(
	ctx context.Context, dir *edit.Dir, braze *reconcile.Braze, addresses []string, force bool, today perm.Date,
) (Report, error) {
	im := newImporter(dir, today)
	snapshot, err := braze.Look(ctx, im.worthARequest(addresses, force))
	if err == nil {
		err = im.write(snapshot)
	}
	return im.Report, err
}

func newImporter(dir *edit.Dir, today perm.Date) *importer {
	return &importer{
		Report:       Report{Imported: []Imported{}, AlreadyDeclared: []string{}, NoAccount: []string{}},
		dir:          dir,
		config:       dir.Config,
		declared:     access.ByAddress(dir.Config),
		today:        today,
		profiles:     edit.ProfilesByName(dir.Config),
		holdsExpired: map[string]bool{},
	}
}

// worthARequest returns the addresses to look up, in every spelling that is known.
func (im *importer) worthARequest(addresses []string, force bool) []string {
	selected := map[string]bool{}
	for _, userName := range address.Unique(addresses) {
		_, declared := im.declared[address.Key(userName)]
		switch {
		case im.config.Settings.Ignores(userName):
			im.Ignored++
		case declared && !force:
			im.AlreadyDeclared = append(im.AlreadyDeclared, userName)
		default:
			selected[address.Key(userName)] = true
		}
	}
	for _, user := range im.config.Users {
		addresses = append(addresses, user.UserName) // one more spelling to try
	}
	return slices.DeleteFunc(addresses, func(userName string) bool { return !selected[address.Key(userName)] })
}

// write declares the accounts of a snapshot. It loads the result first, and writes nothing if that fails.
func (im *importer) write(snapshot observed.Snapshot) error {
	translate := &translator{
		company: access.Learn(snapshot),
		extra:   im.config.Settings.ExtraPermissions,
		unknown: map[perm.Scope][]string{},
	}
	edits := edit.Edits{}
	names := edit.NewFileNamer(im.dir.Shown(""))
	newUsers := map[string]bool{}
	accounts := im.accountsToWrite(snapshot)
	files := map[string]string{}
	for _, account := range accounts {
		old, declared := im.declared[address.Key(account.UserName)]
		if declared {
			files[account.UserName] = im.dir.Name(old.Pos.File)
		} else {
			files[account.UserName] = names.Pick(account.UserName)
			newUsers[address.Key(account.UserName)] = true
		}
	}
	for _, group := range english.Group(accounts, func(account perm.User) string { return files[account.UserName] }) {
		name := files[group[0].UserName]
		if err := im.dir.Edit(edits, name, func(file *yamledit.File) error {
			return im.adoptAll(file, group, translate, im.dir.Shown(name))
		}); err != nil {
			return err
		}
	}
	// A file is not edited if it differs from Braze only by what has expired.
	im.Imported = slices.DeleteFunc(im.Imported, func(imported Imported) bool {
		_, edited := edits[im.dir.Name(imported.File)]
		if !edited {
			im.AlreadyDeclared = append(im.AlreadyDeclared, imported.UserName)
		}
		return !edited
	})
	slices.SortFunc(im.Imported, func(a, b Imported) int { return address.Compare(a.UserName, b.UserName) })
	if len(translate.unknown) > 0 {
		name := cmp.Or(im.config.Settings.File, source.SettingsName)
		settings, err := addExtraPermissions(im.dir.Content(name, nil), translate.unknown)
		if err != nil {
			return err
		}
		edits[name], im.ExtraPermissions = settings, translate.unknown
	}
	after, err := im.dir.Load(edits)
	if err != nil {
		return edit.WouldNotLoad{Problems: diag.Of(err)}
	}
	if len(newUsers) > 0 && len(after.Profiles) > 0 {
		after, edits = tidy.FitProfiles(im.dir, after, edits, newUsers)
	}
	if err := im.proveOthersUnchanged(after, edits); err != nil {
		return err
	}
	im.warnOfResult(after, edits, snapshot)
	return im.dir.Write(edits)
}

// adoptAll adopts the accounts that belong in one file, whose path is shown.
func (im *importer) adoptAll(file *yamledit.File, accounts []perm.User, translate *translator, shown string) error {
	users := edit.Declarations(file)
	for _, account := range accounts {
		key := address.Key(account.UserName)
		old, declared := im.declared[key]
		a := adoption{Declaration: users[key], translator: translate, profiles: im.profiles, user: old, today: im.today}
		if !declared {
			a.Declaration = edit.NewUser(account.UserName)
			file.Add(a.Node)
		} else if old.Absent { // the access in the file has not been in force, so start afresh
			for _, field := range []string{"state", "expires", "profiles", "permissions"} {
				yamledit.Delete(a.Node, field)
			}
			a.user.Expires = ""
			im.warn(old.Pos, account.UserName+" was declared absent, and now has the access of the account",
				`to delete the account, put "state: absent" back`)
		}
		a.adopt(account)
		if err := a.checkExpiries(); err != nil {
			return err
		}
		im.Imported = append(im.Imported, Imported{UserName: account.UserName, File: shown, Replaced: declared})
		im.holdsExpired[account.UserName] = len(a.expiredButHeld) > 0
		im.warnOfAdoption(diag.Pos{File: shown}, account, &a)
	}
	return nil
}

func (im *importer) warnOfAdoption(pos diag.Pos, account perm.User, a *adoption) {
	if account.Department != "" && !meaning.IsDepartment(account.Department) {
		im.warn(pos,
			fmt.Sprintf("%s has the department %q, which the catalog lacks", account.UserName, account.Department),
			"it is left out of the file, so the account keeps it")
	}
	warnOfAny := func(list []string, format, hint string) {
		if len(list) > 0 {
			im.warn(pos, fmt.Sprintf(format, account.UserName, english.List(list, 3)), hint)
		}
	}
	warnOfAny(a.expiredButHeld, "%s still has %s, which has expired and is not adopted",
		"move the date if it is still needed")
	warnOfAny(a.willExpire, "for %s, %s, with the entry that it joins",
		"give it through a profile if it should last")
	warnOfAny(a.replaced, "for %s, a lasting entry takes the place of %s",
		"add an expiry if the new access should end too")
}

// accountsToWrite leaves alone a declaration that matches already, with its profiles and comments.
func (im *importer) accountsToWrite(snapshot observed.Snapshot) []perm.User {
	differs := map[string]bool{}
	p := plan.Build(plan.Input{Desired: im.config, Observed: snapshot, Today: im.today})
	for _, change := range p.Changes {
		differs[address.Key(change.UserName)] = true
	}
	for _, held := range p.Held {
		differs[address.Key(held.UserName)] = true
	}
	var accounts []perm.User
	for _, lookup := range snapshot {
		_, declared := im.declared[address.Key(lookup.UserName)]
		switch {
		case lookup.Err != nil:
			im.Unknown = append(im.Unknown, plan.UnknownOf(lookup, diag.Pos{}))
		case lookup.User == nil:
			im.NoAccount = append(im.NoAccount, lookup.UserName)
		case declared && !differs[address.Key(lookup.UserName)]:
			im.AlreadyDeclared = append(im.AlreadyDeclared, lookup.UserName)
		default:
			accounts = append(accounts, *lookup.User)
		}
	}
	slices.SortFunc(accounts, func(a, b perm.User) int { return address.Compare(a.UserName, b.UserName) })
	return accounts
}

func (im *importer) warn(pos diag.Pos, message, hint string) {
	im.Warnings = append(im.Warnings, diag.Problem{Pos: pos, Message: message, Hint: hint})
}

// proveOthersUnchanged refuses an edit that reaches someone who only shares a file with an imported user.
func (im *importer) proveOthersUnchanged(after *desired.Config, edits edit.Edits) error {
	declared := access.ByAddress(after)
	others := access.ByAddress(im.config)
	for _, imported := range im.Imported {
		delete(others, address.Key(imported.UserName))
	}
	for key, user := range others {
		_, edited := edits[im.dir.Name(user.Pos.File)]
		if edited && !access.Unchanged(user, declared[key]) {
			return diag.Problem{
				Pos:     user.Pos,
				Message: "nothing was imported, since " + user.UserName + " would have changed too",
				Hint:    "give each of this file's users a file of their own",
			}
		}
	}
	return nil
}

// warnOfResult passes on what the edited files, and the next plan, would complain of.
func (im *importer) warnOfResult(after *desired.Config, edits edit.Edits, snapshot observed.Snapshot) {
	for _, warning := range after.Warnings {
		if _, edited := edits[im.dir.Name(warning.File)]; edited {
			warning.Code = cmp.Or(warning.Code, "files") // so that each kind is told once
			im.Warnings = append(im.Warnings, warning)
		}
	}
	next := plan.Build(plan.Input{Desired: after, Observed: snapshot, Today: im.today})
	for _, change := range next.Changes {
		if change.Action == plan.Update && !im.holdsExpired[change.Before.UserName] {
			im.warn(change.Pos,
				change.UserName+" has access that Braze would refuse in a write, so the file differs from the account",
				`"scim-sync plan" shows how`)
		}
	}
	for _, blocker := range next.Blockers {
		if blocker.Code == "rule" {
			im.Warnings = append(im.Warnings, blocker)
		}
	}
	for _, warning := range next.Warnings {
		if warning.Code == "inactive" {
			im.Warnings = append(im.Warnings, warning)
		}
	}
	im.Warnings = im.Warnings.Sorted()
}
