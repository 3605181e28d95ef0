package plan

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/r3labs/diff/v3"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Compare lists what must change for the account have to mean the same as
// want. Order, names versus IDs, the contents of roles and sets, and legacy
// versus granular spelling by either of Braze's tables make no difference.
func Compare(have, want perm.User) []Difference {
	differences := []Difference{}
	for _, d := range compare(have, want) {
		differences = append(differences, d.Difference)
	}
	return differences
}

// located is a difference with the references behind its labels.
type located struct {
	Difference
	fact fact
}

// compare leaves out the lists that are equal under one table. Where the account has
// granular strings, it goes by the table that explains them best.
func compare(have, want perm.User) []located {
	before, after := differingFacts(have, want)
	for where, list := range before {
		if where.kind == Permission && meaning.Same(where.scope(), list, after[where]) {
			delete(before, where)
			delete(after, where)
		}
	}
	differences := underBothTables(before, after)
	only := map[fact]map[perm.Revision]int{}
	for _, d := range differences {
		if d.OnlyBy != "" && len(before[d.fact]) > 0 && meaning.IsExact(d.fact.scope(), before[d.fact]) {
			if only[d.fact] == nil {
				only[d.fact] = map[perm.Revision]int{}
			}
			only[d.fact][d.OnlyBy]++
		}
	}
	return slices.DeleteFunc(differences, func(d located) bool {
		counts := only[d.fact]
		return d.OnlyBy != "" && counts[d.OnlyBy] > min(counts[perm.EarlierTable], counts[perm.LaterTable])
	})
}

// effects lists all that writing want over have may change. Equality only ever saves
// a write: once one is sent, every list goes as the files spell it.
func effects(have, want perm.User) []located { return underBothTables(differingFacts(have, want)) }

func differingFacts(have, want perm.User) (before, after facts) {
	have = withoutDefaultWorkspace(have, want)
	before, after = factsOf(have, have.Permissions), factsOf(want, have.Permissions)
	for where, values := range before {
		if slices.Equal(values, after[where]) {
			delete(before, where)
			delete(after, where)
		}
	}
	return before, after
}

func underBothTables(before, after facts) []located {
	if len(before)+len(after) == 0 {
		return nil
	}
	earlier, later := [2]facts{before.meant(perm.EarlierTable), after.meant(perm.EarlierTable)}, [2]facts{before.meant(perm.LaterTable), after.meant(perm.LaterTable)}
	differences := diffFacts(earlier[0], earlier[1])
	if maps.EqualFunc(earlier[0], later[0], slices.Equal) && maps.EqualFunc(earlier[1], later[1], slices.Equal) {
		return differences
	}
	type line struct {
		fact  fact
		op    Op
		value string
	}
	at := map[line]int{}
	for i, d := range differences {
		at[line{d.fact, d.Op, d.Value}], differences[i].OnlyBy = i, perm.EarlierTable
	}
	for _, d := range diffFacts(later[0], later[1]) {
		if i, agreed := at[line{d.fact, d.Op, d.Value}]; agreed {
			differences[i].OnlyBy = ""
		} else {
			d.OnlyBy = perm.LaterTable
			differences = append(differences, d)
		}
	}
	slices.SortFunc(differences, displayOrder)
	return differences
}

func diffFacts(before, after facts) []located {
	// The library is quadratic on slices and blind to empty values, so it gets flat maps with text in every leaf.
	byKey := map[string]located{}
	flatten := func(f facts) map[string]string {
		leaves := map[string]string{}
		for where, values := range f {
			if slices.Equal(before[where], after[where]) {
				continue
			}
			prefix := fmt.Sprintf("%#v", where)
			for _, value := range values {
				key := prefix
				if where.kind == Permission {
					key += value
				}
				leaves[key] = "=" + value
				byKey[key] = locate(where, value)
			}
		}
		return leaves
	}
	oldLeaves, newLeaves := flatten(before), flatten(after)
	changelog, err := diff.Diff(oldLeaves, newLeaves)
	if err != nil {
		panic("two maps of strings could not be compared: " + err.Error())
	}

	differences := make([]located, len(changelog))
	for i, change := range changelog {
		key := change.Path[0]
		d := byKey[key]
		switch change.Type {
		case diff.CREATE:
			d.Op = Add
		case diff.DELETE:
			d.Op = Remove
		default:
			d.Op, d.From = Replace, oldLeaves[key][1:]
		}
		differences[i] = d
	}
	slices.SortFunc(differences, displayOrder)
	return differences
}

func locate(where fact, value string) located {
	return located{fact: where, Difference: Difference{
		Kind: where.kind, Workspace: where.workspace.String(), Team: where.team.String(), Value: value,
		Sensitive: where.kind == Permission && meaning.IsSensitive(value),
	}}
}

func (f fact) scope() perm.Scope {
	switch {
	case f.team != perm.Ref{}:
		return perm.TeamScope
	case f.workspace != perm.Ref{}:
		return perm.WorkspaceScope
	}
	return perm.CompanyScope
}

var kindOrder = []Kind{GivenName, FamilyName, Department, Role, Workspace, Set, Team, Permission}

func displayOrder(a, b located) int {
	return cmp.Or(
		cmp.Compare(a.Workspace, b.Workspace), cmp.Compare(a.fact.workspace.ID, b.fact.workspace.ID),
		cmp.Compare(a.Team, b.Team), cmp.Compare(a.fact.team.ID, b.fact.team.ID),
		cmp.Compare(slices.Index(kindOrder, a.Kind), slices.Index(kindOrder, b.Kind)),
		cmp.Compare(min(len(a.OnlyBy), 1), min(len(b.OnlyBy), 1)), // what is certain comes first
		cmp.Compare(a.Op, b.Op), cmp.Compare(a.Value, b.Value), cmp.Compare(a.fact.container.ID, b.fact.container.ID),
	)
}
