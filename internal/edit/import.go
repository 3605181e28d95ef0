package edit

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/observed"
	"github.com/scim-sync/scim-sync/pkg/perm"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

// ImportReport says what became of each address.
type ImportReport struct {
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
	ImportReport
	dir      *Dir
	config   *desired.Config
	declared map[string]desired.User
	today    perm.Date
}

// Import declares the accounts behind some addresses. With force, it also rewrites declarations that differ from Braze.
func Import(ctx context.Context, dir *Dir, braze *reconcile.Braze, addresses []string, force bool, today perm.Date) (ImportReport, error) {
	im := &importer{dir: dir, config: dir.Config, today: today, declared: byAddress(dir.Config)}
	im.ImportReport = ImportReport{Imported: []Imported{}, AlreadyDeclared: []string{}, NoAccount: []string{}}
	snapshot, err := braze.Look(ctx, im.worthARequest(addresses, force))
	if err == nil {
		err = im.write(snapshot)
	}
	return im.ImportReport, err
}

func byAddress(config *desired.Config) map[string]desired.User {
	users := map[string]desired.User{}
	for _, user := range config.Users {
		users[address.Key(user.UserName)] = user
	}
	return users
}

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
	w := &writer{company: policy.Learn(snapshot), extra: im.config.Settings.ExtraPermissions, added: map[perm.Scope][]string{}}
	edits, names := Edits{}, newNamer(im.dir.Shown(""))
	accounts := im.accountsToWrite(snapshot)
	// From the bottom of each file up, so that one replacement moves no line that another needs.
	slices.SortStableFunc(accounts, func(a, b perm.User) int {
		return cmp.Compare(im.declared[address.Key(b.UserName)].Pos.Line, im.declared[address.Key(a.UserName)].Pos.Line)
	})
	for _, account := range accounts {
		old, declared := im.declared[address.Key(account.UserName)]
		if old.Expires.Lapsed(im.today) {
			old.Expires = ""
		}
		document, err := w.document(account, old.Expires)
		if err != nil {
			return err
		}
		name := im.dir.Name(old.Pos.File)
		if declared {
			edits[name] = replaceDocument(im.dir.Content(name, edits), old.Pos.Line, document)
			im.warnOfLosses(old)
		} else {
			name = names.pick(account.UserName)
			edits[name] = []byte(document)
		}
		im.Imported = append(im.Imported, Imported{UserName: account.UserName, File: im.dir.Shown(name), Replaced: declared})
		if account.Department != "" && !meaning.IsDepartment(account.Department) {
			im.warn(diag.Pos{File: im.dir.Shown(name)}, fmt.Sprintf("%s has the department %q, which the catalog lacks", account.UserName, account.Department),
				"it is left out of the file, so the account keeps it")
		}
	}
	slices.SortFunc(im.Imported, func(a, b Imported) int { return address.Compare(a.UserName, b.UserName) })
	if len(w.added) > 0 {
		name := cmp.Or(im.config.Settings.File, source.SettingsName)
		settings, err := addExtraPermissions(im.dir.Content(name, nil), w.added)
		if err != nil {
			return err
		}
		edits[name], im.ExtraPermissions = settings, w.added
	}
	if err := im.verify(edits, snapshot); err != nil {
		return err
	}
	return im.dir.Write(edits)
}

// accountsToWrite leaves alone a declaration that matches already, with its profiles and comments.
func (im *importer) accountsToWrite(snapshot observed.Snapshot) []perm.User {
	differs := map[string]bool{}
	for _, change := range plan.Build(plan.Input{Desired: im.config, Observed: snapshot, Today: im.today}).Changes {
		differs[address.Key(change.UserName)] = true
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

func (im *importer) warnOfLosses(old desired.User) {
	var lost []string
	for _, name := range old.Profiles {
		lost = append(lost, "profile "+name)
	}
	for _, grant := range old.Grants {
		if what := "the expiry " + string(grant.Expires); grant.Expires != "" && grant.Expires != old.Expires && !slices.Contains(lost, what) {
			lost = append(lost, what)
		}
	}
	if len(lost) > 0 {
		im.warn(diag.Pos{File: old.Pos.File}, fmt.Sprintf("%s now has plain permissions, without %s", old.UserName, english.List(lost, len(lost))),
			"Braze knows nothing of profiles or expiries; put back what should stay")
	}
}

func (im *importer) verify(edits Edits, snapshot observed.Snapshot) error {
	const hint = "move each user that is imported with --force to a file of their own, and try again"
	after, err := im.dir.Load(edits)
	if err != nil {
		return append(diag.List{{Message: "nothing was imported, since the files would have had these errors"}}, diag.Of(err)...)
	}
	declared := byAddress(after)
	for _, user := range im.config.Users {
		if _, ok := declared[address.Key(user.UserName)]; !ok {
			return diag.Problem{Pos: user.Pos, Message: "nothing was imported, since " + user.UserName + " would have been lost from this file", Hint: hint}
		}
	}
	for _, warning := range after.Warnings {
		if _, edited := edits[im.dir.Name(warning.File)]; edited {
			im.Warnings = append(im.Warnings, warning)
		}
	}
	next := plan.Build(plan.Input{Desired: after, Observed: snapshot, Today: im.today})
	for _, change := range next.Changes {
		if change.Action == plan.Update {
			im.warn(change.Pos, change.UserName+" has access that Braze would refuse in a write, so the file differs from the account", `"scim-sync plan" shows how`)
		}
	}
	for _, blocker := range next.Blockers {
		if blocker.Code == "rule" {
			im.Warnings = append(im.Warnings, blocker)
		}
	}
	im.Warnings = im.Warnings.Sorted()
	return nil
}
