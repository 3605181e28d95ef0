package accesslog

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// minRenamedHolders keeps one person's move to another workspace from passing for a rename.
const minRenamedHolders = 2

// thing is a workspace, team, role or set, by its label. Only a team has a workspace.
type thing struct {
	kind             desired.Kind
	workspace, label string
}

func (t thing) called(label string) thing { return thing{t.kind, t.workspace, label} }

// thingsOf yields what a grant refers to, the workspace first.
func thingsOf(g *desired.Grant) iter.Seq2[thing, *perm.Ref] {
	return func(yield func(thing, *perm.Ref) bool) {
		if g.Workspace != (perm.Ref{}) && !yield(thing{kind: desired.WorkspaceGrant, label: g.Workspace.String()}, &g.Workspace) {
			return
		}
		switch {
		case g.Kind == desired.TeamGrant:
			yield(thing{g.Kind, g.Workspace.String(), g.Ref.String()}, &g.Ref)
		case g.Ref != (perm.Ref{}):
			yield(thing{kind: g.Kind, label: g.Ref.String()}, &g.Ref)
		}
	}
}

// Renaming is a name that one commit replaced, for all its holders, with a new one.
type Renaming struct {
	Kind desired.Kind `json:"kind"`
	// Workspace is that of a team.
	Workspace string `json:"workspace,omitempty"`
	From      string `json:"from"`
	To        string `json:"to"`
}

// apply returns the grants under the new name, and those of them that it changed.
func (r Renaming) apply(grants []desired.Grant) (renamed, touched []desired.Grant) {
	renamed = slices.Clone(grants)
	for i := range renamed {
		for named, ref := range thingsOf(&renamed[i]) {
			if named == (thing{r.Kind, r.Workspace, r.From}) {
				*ref = perm.Ref{Name: r.To}
				touched = append(touched, renamed[i])
			}
		}
	}
	return renamed, touched
}

// names counts the grants that refer to each thing, to see a name go and another come.
type names struct {
	uses map[thing]int
	// workspaces holds every spelling of a workspace, and each pair of labels that a rename joins.
	workspaces map[perm.Ref]bool
	renamed    [][2]string
	// usualIDs holds the first ID that stood beside each name, and firstNames the reverse.
	usualIDs   map[thing]string
	firstNames map[thing]thing
}

func newNames() *names {
	return &names{uses: map[thing]int{}, workspaces: map[perm.Ref]bool{}, usualIDs: map[thing]string{}, firstNames: map[thing]thing{}}
}

// follow takes in one commit, and returns its renamings: all that was held under a name that
// is now gone is held, by the same people, under a name that is new.
func (n *names) follow(moves []move) []Renaming {
	change := map[thing]int{}
	for _, m := range moves {
		for side, grants := range [][]desired.Grant{m.from.grants(), m.to.grants()} {
			for i := range grants {
				n.workspaces[grants[i].Workspace] = true
				for named := range thingsOf(&grants[i]) {
					change[named] += 2*side - 1
				}
			}
		}
	}
	went, came := map[thing]bool{}, map[thing]bool{}
	for named, by := range change {
		if by > 0 && n.uses[named] == 0 {
			came[named] = true
		}
		if n.uses[named] += by; by < 0 && n.uses[named] == 0 {
			went[named] = true
		}
	}
	n.noteIDs(moves)
	if len(went) == 0 || len(came) == 0 {
		return nil
	}
	var renamings []Renaming
	old, fresh := holdersOf(moves, went, func(m move) followed { return m.from }), holdersOf(moves, came, func(m move) followed { return m.to })
	for held, from := range old {
		// Where an ID is written, it says what is the same.
		if to := fresh[held]; len(from) == 1 && len(to) == 1 && (from[0].id == "" || to[0].id == "") {
			renamings = append(renamings, Renaming{Kind: held.kind, Workspace: held.workspace, From: from[0].label, To: to[0].label})
			if held.kind == desired.WorkspaceGrant {
				n.renamed = append(n.renamed, [2]string{from[0].label, to[0].label})
			}
		}
	}
	slices.SortFunc(renamings, func(a, b Renaming) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Workspace, b.Workspace), cmp.Compare(a.From, b.From))
	})
	return renamings
}

// noteIDs takes a name that borrows the ID of another one still in use for something else, whose ID is unknown.
func (n *names) noteIDs(moves []move) {
	for _, m := range moves {
		for _, grant := range m.to.grants() {
			for named, ref := range thingsOf(&grant) {
				if ref.Name == "" || ref.ID == "" || n.usualIDs[named] != "" {
					continue
				}
				if other, taken := n.firstNames[named.called(ref.ID)]; taken && n.uses[other] > 0 {
					n.usualIDs[named] = "not " + ref.ID
				} else {
					n.usualIDs[named], n.firstNames[named.called(ref.ID)] = ref.ID, named
				}
			}
		}
	}
}

type spelledThing struct{ label, id string }

// holdersOf groups some things by who holds what under them. That takes the place of the label in the key.
func holdersOf(moves []move, things map[thing]bool, side func(move) followed) map[thing][]spelledThing {
	held, holders, ids := map[thing][]string{}, map[thing]map[string]bool{}, map[thing]string{}
	for _, m := range moves {
		for _, grant := range side(m).grants() {
			for named, ref := range thingsOf(&grant) {
				if !things[named] {
					continue
				}
				other := grant.Workspace
				if named.kind == desired.WorkspaceGrant {
					other = grant.Ref
				}
				if holders[named] == nil {
					holders[named] = map[string]bool{}
				}
				held[named] = append(held[named], fmt.Sprintf("%q %s %q %q", m.key, grant.Kind, other, slices.Sorted(slices.Values(grant.Strings()))))
				holders[named][m.key], ids[named] = true, cmp.Or(ref.ID, ids[named])
			}
		}
	}
	grouped := map[thing][]spelledThing{}
	for named, lines := range held {
		if len(holders[named]) >= minRenamedHolders {
			slices.Sort(lines)
			key := named.called(strings.Join(lines, "\n"))
			grouped[key] = append(grouped[key], spelledThing{named.label, ids[named]})
		}
	}
	return grouped
}

// labelsOf returns every label under which a workspace has stood, given one name or its ID.
func (n *names) labelsOf(selector string) map[string]bool {
	labels := map[string]bool{}
	pairs := slices.Clone(n.renamed)
	for ref := range n.workspaces {
		if ref != (perm.Ref{}) && access.Selects(selector, ref) {
			labels[ref.String()] = true
		}
		if ref.ID != "" {
			pairs = append(pairs, [2]string{ref.String(), ref.ID})
		}
	}
	for known := 0; known < len(labels); {
		known = len(labels)
		for _, pair := range pairs {
			if labels[pair[0]] || labels[pair[1]] {
				labels[pair[0]], labels[pair[1]] = true, true
			}
		}
	}
	return labels
}

func (n *names) workspaceNames() []string {
	found := map[string]bool{}
	for ref := range n.workspaces {
		found[ref.Name] = true
	}
	delete(found, "")
	return slices.Sorted(maps.Keys(found))
}
