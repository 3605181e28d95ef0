package edit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/policy"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// adoption makes one declaration match an account, by the least change. It never adopts
// what has lapsed: that would turn a temporary grant into a lasting one.
type adoption struct {
	declaration
	*vocabulary
	// user is as declared before. The references of its grants are as written, so they go through complete to be compared.
	user  desired.User
	today perm.Date
	// lapsing is what Braze still has of lapsed grants, and dated what joins an entry that expires.
	lapsing, dated []string
	// replaced is a lapsed entry that made way. lostDated and gained are whole entries, and could be one thing under two names.
	replaced          []string
	lostDated, gained []spot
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
	isLive := func(s spot) bool {
		return slices.ContainsFunc(live, func(g desired.Grant) bool { return a.matches(spotOf(g), s) })
	}
	for _, grant := range a.user.GrantsOn(a.today) {
		// What lies in a workspace that is gone goes with it.
		if s := spotOf(grant); s.kind != desired.CompanyGrant && !isLive(s) && (s.kind == desired.WorkspaceGrant || !s.inWorkspace() || isLive(s.itsWorkspace())) {
			a.takeAway(grant, item{spot: s})
			if grant.Dated {
				a.lostDated = append(a.lostDated, s)
			}
		}
	}
	for _, grant := range live {
		a.adoptSpot(spotOf(grant), grant.Strings())
	}
	a.unfoldProfiles()
}

// checkExpiries refuses to swap temporary access for lasting access, as a rename in the dashboard would have it do.
func (a *adoption) checkExpiries() error {
	for _, old := range a.lostDated {
		if i := slices.IndexFunc(a.gained, func(s spot) bool { return s.kind == old.kind }); i >= 0 {
			return diag.Problem{
				Pos:     a.user.Pos,
				Message: fmt.Sprintf("nothing was imported: %s has %s in place of %s, whose expiry would be lost", a.user.UserName, a.gained[i].grant().Label(), old.grant().Label()),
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
			Delete(source.Field(a.node, "name"), part[0])
		default:
			put(child(a.node, "name", Flow(Mapping())), part[0], Text(name))
		}
	}
	if department := strings.ToLower(account.Department); !meaning.IsDepartment(department) {
		Delete(a.node, "department")
	} else if department != a.user.Department {
		put(a.node, "department", Text(department))
	}
}

func (a *adoption) matches(live, declared spot) bool {
	return spotOf(a.company.Complete(live.grant())).same(spotOf(a.company.Complete(declared.grant())))
}

func (a *adoption) takeAway(from desired.Grant, it item) {
	if from.Profile == "" {
		a.own().remove(it)
	} else {
		a.without(from.Profile).add(it)
	}
}

func (a *adoption) adoptSpot(at spot, live []string) {
	var active, lapsed []desired.Grant
	for _, grant := range a.user.Grants {
		if !a.matches(at, spotOf(grant)) {
			continue
		}
		if grant.Expires.Lapsed(a.today) {
			lapsed = append(lapsed, grant)
		} else {
			active = append(active, grant)
		}
	}
	change := leastChange(at.scope(), listsOf(active), listsOf(lapsed), live)
	if len(change.lapsing) > 0 || len(active) == 0 && len(lapsed) > 0 && len(change.add) == 0 {
		a.lapsing = append(a.lapsing, at.grant(change.lapsing...).Label())
	}
	for i, grant := range active {
		for _, s := range change.drop[i] {
			a.takeAway(grant, item{spotOf(grant), s})
		}
	}
	if len(active)+len(lapsed) == 0 && at.kind != desired.CompanyGrant {
		a.give(item{spot: at})
		a.gained = append(a.gained, at)
	}
	for _, s := range change.add {
		if change.verbatim || !a.unexcept(item{at, s}, live) {
			a.give(item{at, s})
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
func (a *adoption) unexcept(it item, live []string) bool {
	if slices.ContainsFunc(live, func(s string) bool { return meaning.IsLegacy(it.scope(), s) }) {
		return false
	}
	for _, exception := range a.user.Exceptions {
		given := slices.IndexFunc(a.profiles[exception.Profile].Grants, func(g desired.Grant) bool {
			return exception.Covers(g) && !g.Expires.Lapsed(a.today) && slices.Contains(g.Strings(), it.permission) &&
				!slices.ContainsFunc(g.Strings(), func(s string) bool { return meaning.IsLegacy(g.Scope(), s) })
		})
		if given >= 0 && a.matches(it.spot, spotOf(exception)) && !exception.Expires.Lapsed(a.today) && slices.Contains(exception.Strings(), it.permission) {
			a.without(exception.Profile).remove(item{spotOf(exception), it.permission})
			return true
		}
	}
	return false
}

// give adds an item to the user's own permissions, under the references that the file has already.
func (a *adoption) give(it item) {
	for _, grant := range a.user.Grants {
		switch s := spotOf(grant); {
		case grant.Profile != "":
		case a.matches(it.spot, s):
			it.spot = s
		case it.inWorkspace() && a.matches(it.itsWorkspace(), s):
			it.workspace = s.workspace
		}
	}
	if entry := a.own().entry(it.itsWorkspace(), false); entry != nil && it.inWorkspace() {
		// A workspace has one entry, so a lapsed one must make way.
		if expires, _ := perm.ParseDate(textOf(entry, "expires")); expires.Lapsed(a.today) {
			a.own().remove(item{spot: it.itsWorkspace()})
			a.replaced = append(a.replaced, it.itsWorkspace().grant().Label()+", which expired after "+string(expires))
		} else if expires != "" {
			a.dated = append(a.dated, it.String()+" ends after "+string(expires))
		}
	}
	a.own().add(it)
}

// grantsOf lists an account's entries in the order of a new file.
func (v *vocabulary) grantsOf(tree perm.Permissions) []desired.Grant {
	grants := []desired.Grant{v.spelled(spot{kind: desired.CompanyGrant}, tree.Company)}
	for _, role := range tree.Roles {
		grants = append(grants, spot{kind: desired.RoleGrant, ref: nameOrID(role.Ref(), &v.company.Roles)}.grant())
	}
	for _, w := range tree.Workspaces {
		at, seen := spot{kind: desired.WorkspaceGrant, workspace: nameOrID(w.Ref(), &v.company.Workspaces)}, v.company.Workspaces.Contents(w.Ref())
		if len(w.Sets) > 0 {
			w.Permissions = nil // Braze takes a set or a list
			grants = append(grants, spot{desired.SetGrant, at.workspace, nameOrID(w.Sets[0].Ref(), &v.company.Sets)}.grant())
		}
		grants = append(grants, v.spelled(at, w.Permissions))
		for _, team := range w.Teams {
			grants = append(grants, v.spelled(spot{desired.TeamGrant, at.workspace, nameOrID(team.Ref(), &seen.Teams)}, team.Permissions))
		}
	}
	slices.SortFunc(grants, func(a, b desired.Grant) int { return writingOrder(item{spot: spotOf(a)}, item{spot: spotOf(b)}) })
	return grants
}

func (v *vocabulary) spelled(at spot, list []string) desired.Grant {
	var all []string
	for _, s := range list {
		spelled, ok := meaning.Find(v.extra, s, at.scope())
		if !ok {
			if spelled, ok = meaning.Find(v.added, s, at.scope()); !ok {
				spelled, v.added[at.scope()] = s, append(v.added[at.scope()], s)
			}
		}
		all = append(all, spelled)
	}
	slices.Sort(all)
	return at.grant(slices.Compact(all)...)
}

// nameOrID keeps the ID only where the name alone would not do.
func nameOrID[T any](ref perm.Ref, table *policy.Table[T]) perm.Ref {
	if ref.Name != "" && !table.IsAmbiguous(ref.Name) {
		ref.ID = ""
	}
	return ref
}
