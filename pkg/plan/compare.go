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
// versus granular spelling make no difference.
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

func compare(have, want perm.User) []located {
	have = withoutDefaultWorkspace(have, want)
	before, after := factsOf(have, have.Permissions), factsOf(want, have.Permissions)
	if maps.EqualFunc(before, after, slices.Equal) {
		return nil
	}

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
		Sensitive: where.kind == Permission && meaning.IsSensitive(where.scope(), value),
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
		cmp.Compare(a.Op, b.Op), cmp.Compare(a.Value, b.Value), cmp.Compare(a.fact.container.ID, b.fact.container.ID),
	)
}
