package adopt

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// adoption makes one declaration match an account, by the least change. It never adopts
// what has expired: that would turn a temporary grant into a lasting one.
type adoption struct {
	edit.Declaration
	*translator
	profiles map[string]desired.Profile
	// user is as declared before. A grant may give a name where Braze gives an ID, so compare them with matches.
	user  desired.User
	today perm.Date

	// expiredButHeld words what the account still has of grants that have expired.
	expiredButHeld []string
	// willExpire words what was added to a workspace entry that has an expiry, and so ends with it.
	willExpire []string
	// replaced words the expired entries that were removed to make way for lasting ones.
	replaced []string
	// lostTemporary are the entries with an expiry that the account lacks, and gained those that only it has.
	// One of each may be the same thing, renamed in the dashboard.
	lostTemporary, gained []entity.Entity
}

func (a *adoption) adopt(account perm.User) {
	a.adoptDetails(account)
	if a.user.Expires.Lapsed(a.today) {
		a.expiredButHeld = []string{"all access"}
		return
	}
	if a.user.UserName != "" { // declared before
		account.Permissions.Workspaces = slices.DeleteFunc(slices.Clone(account.Permissions.Workspaces), a.isLeftover)
	}
	live := a.grantsOf(account.Permissions)
	a.removeEntriesNotIn(live)
	for _, grant := range live {
		a.adoptEntry(access.EntityOf(grant), grant.Strings())
	}
	a.UnfoldProfiles()
}

// isLeftover reports whether an entry grants nothing and is not in the file today. That is no difference to adopt.
func (a *adoption) isLeftover(workspace perm.Workspace) bool {
	isInIt := func(grant desired.Grant) bool {
		return a.matches(entity.OfWorkspace(workspace.Ref()), entity.OfWorkspace(grant.Workspace))
	}
	return access.IsEmpty(workspace) && !slices.ContainsFunc(a.user.GrantsOn(a.today), isInIt)
}

func (a *adoption) removeEntriesNotIn(live []desired.Grant) {
	isLive := func(declared entity.Entity) bool {
		return slices.ContainsFunc(live, func(g desired.Grant) bool { return a.matches(access.EntityOf(g), declared) })
	}
	for _, grant := range a.user.GrantsOn(a.today) {
		declared := access.EntityOf(grant)
		if declared.Kind == entity.Company || isLive(declared) {
			continue
		}
		isTeamOrSet := declared.Kind == entity.Team || declared.Kind == entity.Set
		if isTeamOrSet && !isLive(declared.ItsWorkspace()) {
			continue // it goes with its workspace
		}
		a.takeAway(grant, access.Item{Entity: declared})
		if grant.Dated {
			a.lostTemporary = append(a.lostTemporary, declared)
		}
	}
}

// checkExpiries refuses to swap temporary access for lasting access, as a rename in the dashboard would have it do.
func (a *adoption) checkExpiries() error {
	for _, lost := range a.lostTemporary {
		for _, gained := range a.gained {
			if gained.Kind != lost.Kind {
				continue
			}
			return diag.Problem{
				Pos: a.user.Pos,
				Message: fmt.Sprintf("nothing was imported: %s has %s in place of %s, whose expiry would be lost",
					a.user.UserName, gained, lost),
				Hint: `if it was renamed in the dashboard, run "scim-sync rename"; ` +
					"otherwise take the entry that expires out of the file, and import again",
			}
		}
	}
	return nil
}

func (a *adoption) adoptDetails(account perm.User) {
	if spelling.FoldName(account.Name.Given) != spelling.FoldName(a.user.Name.Given) {
		a.SetGivenName(account.Name.Given)
	}
	if spelling.FoldName(account.Name.Family) != spelling.FoldName(a.user.Name.Family) {
		a.SetFamilyName(account.Name.Family)
	}
	department := strings.ToLower(account.Department)
	if !meaning.IsDepartment(department) {
		a.SetDepartment("")
	} else if department != a.user.Department {
		a.SetDepartment(department)
	}
}

// matches reports whether two entities are one, even if one is given by name and the other by ID.
func (a *adoption) matches(live, declared entity.Entity) bool {
	complete := func(e entity.Entity) entity.Entity { return access.EntityOf(a.company.Complete(access.GrantOf(e))) }
	return complete(live).Same(complete(declared))
}

// takeAway removes an item from the user's own grant, or makes it an exception to the profile that gives it.
func (a *adoption) takeAway(from desired.Grant, it access.Item) {
	if from.Profile == "" {
		a.Own().Remove(it)
	} else {
		a.Without(from.Profile).Add(it)
	}
}

// adoptEntry makes the declaration give exactly the live strings for one entity.
func (a *adoption) adoptEntry(at entity.Entity, live []string) {
	var active, lapsed []desired.Grant
	for _, grant := range a.user.Grants {
		if !a.matches(at, access.EntityOf(grant)) {
			continue
		}
		if grant.Expires.Lapsed(a.today) {
			lapsed = append(lapsed, grant)
		} else {
			active = append(active, grant)
		}
	}
	change := leastChange(at.Scope(), listsOf(active), listsOf(lapsed), live)
	entryExpired := len(active) == 0 && len(lapsed) > 0 && len(change.add) == 0
	if len(change.expired) > 0 || entryExpired {
		a.expiredButHeld = append(a.expiredButHeld, access.GrantOf(at, change.expired...).Label())
	}
	for i, grant := range active {
		for _, s := range change.drop[i] {
			a.takeAway(grant, access.Item{Entity: access.EntityOf(grant), Permission: s})
		}
	}
	if len(active)+len(lapsed) == 0 && at.Kind != entity.Company {
		a.give(access.Item{Entity: at})
		a.gained = append(a.gained, at)
	}
	for _, s := range change.add {
		item := access.Item{Entity: at, Permission: s}
		exception, found := a.exceptionFor(item, live)
		if found && !change.replacesAll {
			item.Entity = access.EntityOf(exception)
			a.Without(exception.Profile).Remove(item)
		} else {
			a.give(item)
		}
	}
}

func listsOf(grants []desired.Grant) [][]string {
	lists := make([][]string, len(grants))
	for i, grant := range grants {
		lists[i] = grant.Strings()
	}
	return lists
}

// exceptionFor finds an exception whose removal gives an item back through its profile.
// It finds none where there are legacy strings, since the item could mean more beside them.
func (a *adoption) exceptionFor(item access.Item, live []string) (desired.Grant, bool) {
	if edit.HasLegacyStrings(access.GrantOf(item.Entity, live...)) {
		return desired.Grant{}, false
	}
	listsItToday := func(grant desired.Grant) bool {
		return !grant.Expires.Lapsed(a.today) && slices.Contains(grant.Strings(), item.Permission)
	}
	for _, exception := range a.user.Exceptions {
		if !listsItToday(exception) || !a.matches(item.Entity, access.EntityOf(exception)) {
			continue
		}
		for _, grant := range a.profiles[exception.Profile].Grants {
			if exception.Covers(grant) && listsItToday(grant) && !edit.HasLegacyStrings(grant) {
				return exception, true
			}
		}
	}
	return desired.Grant{}, false
}

// give adds an item to the user's own permissions, under the names and IDs that the file has already.
func (a *adoption) give(item access.Item) {
	for _, grant := range a.user.Grants {
		if grant.Profile != "" {
			continue
		}
		written := access.EntityOf(grant)
		if a.matches(item.Entity, written) {
			item.Entity = written
		} else if item.InWorkspace() && a.matches(item.ItsWorkspace(), written) {
			item.Workspace = written.Workspace
		}
	}
	if item.InWorkspace() {
		workspace := item.ItsWorkspace()
		expires := a.Own().Expiry(workspace)
		if expires.Lapsed(a.today) { // even the longest entry has expired, and must make way
			a.Own().Remove(access.Item{Entity: workspace})
			a.replaced = append(a.replaced, workspace.String()+", which expired after "+string(expires))
		} else if expires != "" {
			a.willExpire = append(a.willExpire, item.String()+" ends after "+string(expires))
		}
	}
	a.Own().Add(item)
}
