package adopt

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/policy"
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
	lostDated, gained []edit.Spot
}

// vocabulary spells what Braze shows as the files should, and collects the strings that the directory does not know yet.
type vocabulary struct {
	company      *policy.Company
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
	isLive := func(s edit.Spot) bool {
		return slices.ContainsFunc(live, func(g desired.Grant) bool { return a.matches(edit.SpotOf(g), s) })
	}
	for _, grant := range a.user.GrantsOn(a.today) {
		// What lies in a workspace that is gone goes with it.
		if s := edit.SpotOf(grant); s.Kind != desired.CompanyGrant && !isLive(s) && (s.Kind == desired.WorkspaceGrant || !s.InWorkspace() || isLive(s.ItsWorkspace())) {
			a.takeAway(grant, edit.Item{Spot: s})
			if grant.Dated {
				a.lostDated = append(a.lostDated, s)
			}
		}
	}
	for _, grant := range live {
		a.adoptSpot(edit.SpotOf(grant), grant.Strings())
	}
	a.UnfoldProfiles()
}

// checkExpiries refuses to swap temporary access for lasting access, as a rename in the dashboard would have it do.
func (a *adoption) checkExpiries() error {
	for _, old := range a.lostDated {
		if i := slices.IndexFunc(a.gained, func(s edit.Spot) bool { return s.Kind == old.Kind }); i >= 0 {
			return diag.Problem{
				Pos:     a.user.Pos,
				Message: fmt.Sprintf("nothing was imported: %s has %s in place of %s, whose expiry would be lost", a.user.UserName, a.gained[i].Grant().Label(), old.Grant().Label()),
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

func (a *adoption) matches(live, declared edit.Spot) bool {
	return edit.SpotOf(a.company.Complete(live.Grant())).Same(edit.SpotOf(a.company.Complete(declared.Grant())))
}

func (a *adoption) takeAway(from desired.Grant, it edit.Item) {
	if from.Profile == "" {
		a.Own().Remove(it)
	} else {
		a.Without(from.Profile).Add(it)
	}
}

func (a *adoption) adoptSpot(at edit.Spot, live []string) {
	var active, lapsed []desired.Grant
	for _, grant := range a.user.Grants {
		if !a.matches(at, edit.SpotOf(grant)) {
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
		a.lapsing = append(a.lapsing, at.Grant(change.lapsing...).Label())
	}
	for i, grant := range active {
		for _, s := range change.drop[i] {
			a.takeAway(grant, edit.Item{Spot: edit.SpotOf(grant), Permission: s})
		}
	}
	if len(active)+len(lapsed) == 0 && at.Kind != desired.CompanyGrant {
		a.give(edit.Item{Spot: at})
		a.gained = append(a.gained, at)
	}
	for _, s := range change.add {
		if change.verbatim || !a.unexcept(edit.Item{Spot: at, Permission: s}, live) {
			a.give(edit.Item{Spot: at, Permission: s})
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
func (a *adoption) unexcept(it edit.Item, live []string) bool {
	if slices.ContainsFunc(live, func(s string) bool { return meaning.IsLegacy(it.Scope(), s) }) {
		return false
	}
	for _, exception := range a.user.Exceptions {
		given := slices.IndexFunc(a.profiles[exception.Profile].Grants, func(g desired.Grant) bool {
			return exception.Covers(g) && !g.Expires.Lapsed(a.today) && slices.Contains(g.Strings(), it.Permission) &&
				!slices.ContainsFunc(g.Strings(), func(s string) bool { return meaning.IsLegacy(g.Scope(), s) })
		})
		if given >= 0 && a.matches(it.Spot, edit.SpotOf(exception)) && !exception.Expires.Lapsed(a.today) && slices.Contains(exception.Strings(), it.Permission) {
			a.Without(exception.Profile).Remove(edit.Item{Spot: edit.SpotOf(exception), Permission: it.Permission})
			return true
		}
	}
	return false
}

// give adds an item to the user's own permissions, under the references that the file has already.
func (a *adoption) give(it edit.Item) {
	for _, grant := range a.user.Grants {
		switch s := edit.SpotOf(grant); {
		case grant.Profile != "":
		case a.matches(it.Spot, s):
			it.Spot = s
		case it.InWorkspace() && a.matches(it.ItsWorkspace(), s):
			it.Workspace = s.Workspace
		}
	}
	if entry := a.Own().Entry(it.ItsWorkspace(), false); entry != nil && it.InWorkspace() {
		// A workspace has one entry, so a lapsed one must make way.
		if expires, _ := perm.ParseDate(edit.TextOf(entry, "expires")); expires.Lapsed(a.today) {
			a.Own().Remove(edit.Item{Spot: it.ItsWorkspace()})
			a.replaced = append(a.replaced, it.ItsWorkspace().Grant().Label()+", which expired after "+string(expires))
		} else if expires != "" {
			a.dated = append(a.dated, it.String()+" ends after "+string(expires))
		}
	}
	a.Own().Add(it)
}

// grantsOf lists an account's entries in the order of a new file.
func (v *vocabulary) grantsOf(tree perm.Permissions) []desired.Grant {
	grants := []desired.Grant{v.spelled(edit.Spot{Kind: desired.CompanyGrant}, tree.Company)}
	for _, role := range tree.Roles {
		grants = append(grants, edit.Spot{Kind: desired.RoleGrant, Ref: nameOrID(role.Ref(), &v.company.Roles)}.Grant())
	}
	for _, w := range tree.Workspaces {
		at, seen := edit.Spot{Kind: desired.WorkspaceGrant, Workspace: nameOrID(w.Ref(), &v.company.Workspaces)}, v.company.Workspaces.Contents(w.Ref())
		if len(w.Sets) > 0 {
			w.Permissions = nil // Braze takes a set or a list
			grants = append(grants, edit.Spot{Kind: desired.SetGrant, Workspace: at.Workspace, Ref: nameOrID(w.Sets[0].Ref(), &v.company.Sets)}.Grant())
		}
		grants = append(grants, v.spelled(at, w.Permissions))
		for _, team := range w.Teams {
			grants = append(grants, v.spelled(edit.Spot{Kind: desired.TeamGrant, Workspace: at.Workspace, Ref: nameOrID(team.Ref(), &seen.Teams)}, team.Permissions))
		}
	}
	slices.SortFunc(grants, func(a, b desired.Grant) int {
		return edit.WritingOrder(edit.Item{Spot: edit.SpotOf(a)}, edit.Item{Spot: edit.SpotOf(b)})
	})
	return grants
}

func (v *vocabulary) spelled(at edit.Spot, list []string) desired.Grant {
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
	return at.Grant(slices.Compact(all)...)
}

// nameOrID keeps the ID only where the name alone would not do.
func nameOrID[T any](ref perm.Ref, table *policy.Table[T]) perm.Ref {
	if ref.Name != "" && !table.IsAmbiguous(ref.Name) {
		ref.ID = ""
	}
	return ref
}
