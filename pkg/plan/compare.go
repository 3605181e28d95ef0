package plan

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/r3labs/diff/v3"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Compare lists what must change for the account have to mean the same as
// want. Order, names versus IDs, the contents of roles and sets, and legacy
// versus granular spelling by either of Braze's tables make no difference.
// Nor does a workspace entry that only have has, if it grants nothing.
func Compare(have, want perm.User) []Difference {
	differences := []Difference{}
	for _, d := range compare(have, want) {
		differences = append(differences, d.Difference)
	}
	return differences
}

// located is a Difference with the names and IDs behind its text.
type located struct {
	Difference
	// entity is what is added or removed, or where a permission is. It is empty for a name or department.
	entity entity.Entity
}

func (d located) item() access.Item {
	if d.Kind == Permission {
		return access.Item{Entity: d.entity, Permission: d.Value}
	}
	return access.Item{Entity: d.entity}
}

// compare decides whether an account needs a write. Two lists that are equal by one of Braze's tables need none.
func compare(have, want perm.User) []located {
	before, after := normalisePair(have, want)
	dropLeftovers(have.Permissions, before, after)
	return withSharedIDs(diffByMeaning(before, after), have, want)
}

// compareWithLeftovers is compare, and also lists the removal of entries that grant nothing.
func compareWithLeftovers(have, want perm.User) []located {
	return withSharedIDs(diffByMeaning(normalisePair(have, want)), have, want)
}

func diffByMeaning(before, after normalised) []located {
	dropAlike(before, after, func(scope perm.Scope, was, is []string) bool {
		return slices.Equal(was, is) || meaning.Same(scope, was, is)
	})
	return byLikelierTable(diffUnderBothTables(before, after), before)
}

// effects lists all that a write of want over have may change. That can be more than compare finds, since a write
// sends every list as the files spell it, even one that was equal by one table, and leaves out an empty entry.
func effects(have, want perm.User) []located {
	before, after := normalisePair(have, want)
	dropAlike(before, after, func(_ perm.Scope, was, is []string) bool { return slices.Equal(was, is) })
	return withSharedIDs(diffUnderBothTables(before, after), have, want)
}

// byLikelierTable drops the differences of a table that Braze seems not to use. Where the account's list is granular
// and the file's is legacy, the table that leaves fewer differences is taken for the company's.
func byLikelierTable(differences []located, live normalised) []located {
	type listAndTable struct {
		list  entity.Entity
		table perm.Revision
	}
	counts := map[listAndTable]int{}
	for _, d := range differences {
		list := live.lists[d.entity]
		if d.OnlyBy != "" && len(list) > 0 && meaning.IsExact(d.entity.Scope(), list) {
			counts[listAndTable{d.entity, d.OnlyBy}]++
		}
	}
	return slices.DeleteFunc(differences, func(d located) bool {
		count := func(table perm.Revision) int { return counts[listAndTable{d.entity, table}] }
		return d.OnlyBy != "" && count(d.OnlyBy) > min(count(perm.EarlierTable), count(perm.LaterTable))
	})
}

// diffUnderBothTables sets OnlyBy on the differences that just one of Braze's two tables for legacy strings gives.
func diffUnderBothTables(before, after normalised) []located {
	earlierBefore, earlierAfter := before.under(perm.EarlierTable), after.under(perm.EarlierTable)
	laterBefore, laterAfter := before.under(perm.LaterTable), after.under(perm.LaterTable)
	differences := diffUsers(earlierBefore, earlierAfter)
	if earlierBefore.hasSameLists(laterBefore) && earlierAfter.hasSameLists(laterAfter) {
		slices.SortFunc(differences, displayOrder)
		return differences
	}

	type change struct {
		op   Op
		kind Kind
		item access.Item
	}
	positions := map[change]int{}
	for i, d := range differences {
		positions[change{d.Op, d.Kind, d.item()}] = i
		differences[i].OnlyBy = perm.EarlierTable
	}
	for _, d := range diffUsers(laterBefore, laterAfter) {
		if i, agreed := positions[change{d.Op, d.Kind, d.item()}]; agreed {
			differences[i].OnlyBy = ""
			continue
		}
		d.OnlyBy = perm.LaterTable
		differences = append(differences, d)
	}
	slices.SortFunc(differences, displayOrder)
	return differences
}

// diffUsers returns the differences in no particular order.
func diffUsers(before, after normalised) []located {
	if maps.Equal(before.details, after.details) && before.hasSameLists(after) {
		return nil
	}
	oldLeaves, newLeaves := before.leaves(), after.leaves()
	changelog, err := diff.Diff(valuesOf(oldLeaves), valuesOf(newLeaves))
	if err != nil {
		panic("two maps of strings could not be compared: " + err.Error())
	}
	differences := make([]located, len(changelog))
	for i, change := range changelog {
		key := change.Path[0]
		d := newLeaves[key]
		switch change.Type {
		case diff.CREATE:
			d.Op = Add
		case diff.DELETE:
			d = oldLeaves[key]
			d.Op = Remove
		default:
			d.Op, d.From = Replace, oldLeaves[key].Value
		}
		differences[i] = d
	}
	return differences
}

// leaves has an element for each detail, entity and permission, with no Op yet. The diff library gets this flat map
// because it is quadratic on slices.
func (n normalised) leaves() map[string]located {
	leaves := map[string]located{}
	for kind, value := range n.details {
		leaves[string(kind)] = located{Difference: Difference{Kind: kind, Value: value}}
	}
	for e, list := range n.lists {
		key := fmt.Sprintf("%#v", e)
		where := Difference{Workspace: e.Workspace.String(), Team: e.Team().String()}
		if e.Kind != entity.Company {
			d := where
			d.Kind, d.Value = kindOf(e), e.Own().String()
			leaves[key] = located{d, e}
		}
		for _, permission := range list {
			d := where
			d.Kind, d.Value, d.Sensitive = Permission, permission, meaning.IsSensitive(permission)
			leaves[key+" "+permission] = located{d, e}
		}
	}
	return leaves
}

// valuesOf starts each value with a sign, because the diff library is blind to empty ones.
func valuesOf(leaves map[string]located) map[string]string {
	values := make(map[string]string, len(leaves))
	for key, leaf := range leaves {
		values[key] = "=" + leaf.Value
	}
	return values
}

func kindOf(e entity.Entity) Kind {
	if e.Kind == entity.Set {
		return Set
	}
	return Kind(e.Kind)
}

// withSharedIDs fills in the IDs that tell two things of one name apart.
func withSharedIDs(differences []located, have, want perm.User) []located {
	if len(differences) == 0 {
		return differences
	}
	var namesakes entity.Namesakes
	for _, entry := range slices.Concat(access.Flatten(have.Permissions), access.Flatten(want.Permissions)) {
		namesakes.Add(entry.Entity)
	}
	for i := range differences {
		d := &differences[i]
		d.WorkspaceID = namesakes.ID(d.entity.ItsWorkspace())
		if d.entity.Kind != entity.Workspace {
			d.ID = namesakes.ID(d.entity)
		}
	}
	return differences
}

var kindOrder = []Kind{GivenName, FamilyName, Department, Role, Workspace, Set, Team, Permission}

func displayOrder(a, b located) int {
	certainFirst := func(d located) int {
		if d.OnlyBy == "" {
			return 0
		}
		return 1
	}
	return cmp.Or(
		cmp.Compare(a.Workspace, b.Workspace),
		cmp.Compare(a.entity.Workspace.ID, b.entity.Workspace.ID),
		cmp.Compare(a.Team, b.Team),
		cmp.Compare(a.entity.Team().ID, b.entity.Team().ID),
		cmp.Compare(slices.Index(kindOrder, a.Kind), slices.Index(kindOrder, b.Kind)),
		cmp.Compare(certainFirst(a), certainFirst(b)),
		cmp.Compare(a.Op, b.Op),
		cmp.Compare(a.Value, b.Value),
		cmp.Compare(a.entity.Ref.ID, b.entity.Ref.ID),
	)
}
