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
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// adoption makes one declaration match an account, by the least change. It never adopts
// what has lapsed: that would turn a temporary grant into a lasting one.
type adoption struct {
	edit.Declaration
	*vocabulary
	// user is as declared before. The references of its grants are as written, so they go through complete to be compared.
	user  desired.User
	today perm.Date
	// lapsing is what Braze still has of lapsed grants, and dated what joins an entry that expires.
	lapsing, dated []string
	// replaced is a lapsed entry that made way. lostDated and gained are whole entries, and could be one thing under two names.
	replaced          []string
	lostDated, gained []entity.Entity
}

// vocabulary spells what Braze shows as the files should, and collects the strings that the directory does not know yet.
type vocabulary struct {
	company      *access.Company
	profiles     map[string]desired.Profile
	extra, added map[perm.Scope][]string
}

func (a *adoption) adopt(account perm.User) {
	a.adoptDetails(account)
	if a.user.Expires.Lapsed(a.today) {
		a.lapsing = []string{"all access"}
		return
	}
	live := a.grantsOf(account.Permissions)
	isLive := func(s entity.Entity) bool {
		return slices.ContainsFunc(live, func(g desired.Grant) bool { return a.matches(access.EntityOf(g), s) })
	}
	for _, grant := range a.user.GrantsOn(a.today) {
		// What lies in a workspace that is gone goes with it.
		if s := access.EntityOf(grant); s.Kind != entity.Company && !isLive(s) && (s.Kind == entity.Workspace || !s.InWorkspace() || isLive(s.ItsWorkspace())) {
			a.takeAway(grant, access.Item{Entity: s})
			if grant.Dated {
				a.lostDated = append(a.lostDated, s)
			}
		}
	}
	for _, grant := range live {
		a.adoptSpot(access.EntityOf(grant), grant.Strings())
	}
	a.UnfoldProfiles()
}

// checkExpiries refuses to swap temporary access for lasting access, as a rename in the dashboard would have it do.
func (a *adoption) checkExpiries() error {
	for _, old := range a.lostDated {
		if i := slices.IndexFunc(a.gained, func(s entity.Entity) bool { return s.Kind == old.Kind }); i >= 0 {
			return diag.Problem{
				Pos:     a.user.Pos,
				Message: fmt.Sprintf("nothing was imported: %s has %s in place of %s, whose expiry would be lost", a.user.UserName, a.gained[i].String(), old.String()),
				Hint:    `if it was renamed in the dashboard, run "scim-sync rename"; otherwise take the entry that expires out of the file, and import again`,
			}
		}
	}
	return nil
}

func (a *adoption) adoptDetails(account perm.User) {
	for _, part := range [][3]string{{"givenName", a.user.Name.Given, account.Name.Given}, {"familyName", a.user.Name.Family, account.Name.Family}} {
		switch name := part[2]; {
		case spelling.FoldName(name) == spelling.FoldName(part[1]):
		case name == "":
			yamledit.Delete(yamlfile.Field(a.Node, "name"), part[0])
		default:
			edit.Put(edit.Child(a.Node, "name", yamledit.Flow(yamledit.Mapping())), part[0], yamledit.Text(name))
		}
	}
	if department := strings.ToLower(account.Department); !meaning.IsDepartment(department) {
		yamledit.Delete(a.Node, "department")
	} else if department != a.user.Department {
		edit.Put(a.Node, "department", yamledit.Text(department))
	}
}

func (a *adoption) matches(live, declared entity.Entity) bool {
	return access.EntityOf(a.company.Complete(access.GrantOf(live))).Same(access.EntityOf(a.company.Complete(access.GrantOf(declared))))
}

func (a *adoption) takeAway(from desired.Grant, it access.Item) {
	if from.Profile == "" {
		a.Own().Remove(it)
	} else {
		a.Without(from.Profile).Add(it)
	}
}

func (a *adoption) adoptSpot(at entity.Entity, live []string) {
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
	if len(change.lapsing) > 0 || len(active) == 0 && len(lapsed) > 0 && len(change.add) == 0 {
		a.lapsing = append(a.lapsing, access.GrantOf(at, change.lapsing...).Label())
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
		if change.verbatim || !a.unexcept(access.Item{Entity: at, Permission: s}, live) {
			a.give(access.Item{Entity: at, Permission: s})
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

// unexcept gives a string back through the profile that it was left out of, where no legacy string could make that mean more.
func (a *adoption) unexcept(it access.Item, live []string) bool {
	if slices.ContainsFunc(live, func(s string) bool { return meaning.IsLegacy(it.Scope(), s) }) {
		return false
	}
	for _, exception := range a.user.Exceptions {
		given := slices.IndexFunc(a.profiles[exception.Profile].Grants, func(g desired.Grant) bool {
			return exception.Covers(g) && !g.Expires.Lapsed(a.today) && slices.Contains(g.Strings(), it.Permission) &&
				!slices.ContainsFunc(g.Strings(), func(s string) bool { return meaning.IsLegacy(g.Scope(), s) })
		})
		if given >= 0 && a.matches(it.Entity, access.EntityOf(exception)) && !exception.Expires.Lapsed(a.today) && slices.Contains(exception.Strings(), it.Permission) {
			a.Without(exception.Profile).Remove(access.Item{Entity: access.EntityOf(exception), Permission: it.Permission})
			return true
		}
	}
	return false
}

// give adds an item to the user's own permissions, under the references that the file has already.
func (a *adoption) give(it access.Item) {
	for _, grant := range a.user.Grants {
		switch s := access.EntityOf(grant); {
		case grant.Profile != "":
		case a.matches(it.Entity, s):
			it.Entity = s
		case it.InWorkspace() && a.matches(it.ItsWorkspace(), s):
			it.Workspace = s.Workspace
		}
	}
	if entry := a.Own().Entry(it.ItsWorkspace(), false); entry != nil && it.InWorkspace() {
		// A workspace has one entry, so a lapsed one must make way.
		if expires, _ := perm.ParseDate(edit.TextOf(entry, "expires")); expires.Lapsed(a.today) {
			a.Own().Remove(access.Item{Entity: it.ItsWorkspace()})
			a.replaced = append(a.replaced, it.ItsWorkspace().String()+", which expired after "+string(expires))
		} else if expires != "" {
			a.dated = append(a.dated, it.String()+" ends after "+string(expires))
		}
	}
	a.Own().Add(it)
}

// grantsOf lists an account's entries in the order of a new file.
func (v *vocabulary) grantsOf(tree perm.Permissions) []desired.Grant {
	grants := []desired.Grant{v.spelled(entity.Entity{Kind: entity.Company}, tree.Company)}
	for _, role := range tree.Roles {
		grants = append(grants, access.GrantOf(entity.Entity{Kind: entity.Role, Ref: nameOrID(role.Ref(), &v.company.Roles)}))
	}
	for _, w := range tree.Workspaces {
		at, seen := entity.Entity{Kind: entity.Workspace, Workspace: nameOrID(w.Ref(), &v.company.Workspaces)}, v.company.Workspaces.Contents(w.Ref())
		if len(w.Sets) > 0 {
			w.Permissions = nil // Braze takes a set or a list
			grants = append(grants, access.GrantOf(entity.Entity{Kind: entity.Set, Workspace: at.Workspace, Ref: nameOrID(w.Sets[0].Ref(), &v.company.Sets)}))
		}
		grants = append(grants, v.spelled(at, w.Permissions))
		for _, team := range w.Teams {
			grants = append(grants, v.spelled(entity.Entity{Kind: entity.Team, Workspace: at.Workspace, Ref: nameOrID(team.Ref(), &seen.Teams)}, team.Permissions))
		}
	}
	slices.SortFunc(grants, func(a, b desired.Grant) int {
		return access.CompareItems(access.Item{Entity: access.EntityOf(a)}, access.Item{Entity: access.EntityOf(b)})
	})
	return grants
}

func (v *vocabulary) spelled(at entity.Entity, list []string) desired.Grant {
	var all []string
	for _, s := range list {
		spelled, ok := meaning.Find(v.extra, s, at.Scope())
		if !ok {
			if spelled, ok = meaning.Find(v.added, s, at.Scope()); !ok {
				spelled, v.added[at.Scope()] = s, append(v.added[at.Scope()], s)
			}
		}
		all = append(all, spelled)
	}
	slices.Sort(all)
	return access.GrantOf(at, slices.Compact(all)...)
}

// nameOrID keeps the ID only where the name alone would not do.
func nameOrID[T any](ref perm.Ref, table *access.Table[T]) perm.Ref {
	if ref.Name != "" && !table.IsAmbiguous(ref.Name) {
		ref.ID = ""
	}
	return ref
}
