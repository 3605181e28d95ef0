package accesslog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// minRenamedHolders keeps one person's move to another workspace from passing for a rename.
const minRenamedHolders = 2

// Renaming is a name that one commit replaced, for all its holders, with a new one.
type Renaming struct {
	Kind entity.Kind `json:"kind"`
	// Workspace is that of a team.
	Workspace string `json:"workspace,omitempty"`
	From      string `json:"from"`
	To        string `json:"to"`
}

func (r Renaming) String() string {
	text := fmt.Sprintf("%s %q to %q", r.Kind.Noun(), r.From, r.To)
	if r.Workspace != "" {
		text += " in workspace " + r.Workspace
	}
	return text
}

// apply returns the grants under the new name, and those of them that it changed.
func (r Renaming) apply(grants []desired.Grant) (renamed, touched []desired.Grant) {
	old := entity.Entity{Kind: r.Kind, Workspace: perm.Ref{Name: r.Workspace}}.WithOwn(perm.Ref{Name: r.From})
	renamed = slices.Clone(grants)
	for i := range renamed {
		for label, ref := range referencesOf(&renamed[i]) {
			if label == old {
				*ref = perm.Ref{Name: r.To}
				touched = append(touched, renamed[i])
			}
		}
	}
	return renamed, touched
}

// findRenamings pairs a label that went with one that came, if the same people hold the same under both.
func findRenamings(transitions []transition, went, came map[entity.Entity]bool) []Renaming {
	if len(went) == 0 || len(came) == 0 {
		return nil
	}
	before := groupByUse(transitions, went, func(t transition) personState { return t.from })
	after := groupByUse(transitions, came, func(t transition) personState { return t.to })
	var renamings []Renaming
	for use, from := range before {
		to := after[use]
		// If both have an ID, the IDs say whether they are one thing.
		if len(from) == 1 && len(to) == 1 && (from[0].ID == "" || to[0].ID == "") {
			renamings = append(renamings,
				Renaming{Kind: use.kind, Workspace: use.workspace, From: from[0].Name, To: to[0].Name})
		}
	}
	slices.SortFunc(renamings, func(a, b Renaming) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Workspace, b.Workspace), cmp.Compare(a.From, b.From))
	})
	return renamings
}

// use is all that the files say of a workspace, team, role or set, apart from its name.
type use struct {
	kind entity.Kind
	// workspace is that of a team.
	workspace string
	// grants has a line for each grant that refers to it, with the holder.
	grants string
}

// groupByUse groups some labels by their use on one side of a commit. It returns each with its ID, if it has one.
func groupByUse(
	transitions []transition, labels map[entity.Entity]bool, side func(transition) personState,
) map[use][]perm.Ref {
	type seen struct {
		id      string
		lines   []string
		holders map[string]bool
	}
	byLabel := map[entity.Entity]*seen{}
	for label := range labels {
		byLabel[label] = &seen{holders: map[string]bool{}}
	}
	for _, t := range transitions {
		for _, grant := range side(t).grants() {
			for label, ref := range referencesOf(&grant) {
				s := byLabel[label]
				if s == nil {
					continue
				}
				otherRef := grant.Workspace
				if label.Kind == entity.Workspace {
					otherRef = grant.Ref
				}
				permissions := slices.Sorted(slices.Values(grant.Strings()))
				s.lines = append(s.lines, fmt.Sprintf("%q %s %q %q", t.key, grant.Kind, otherRef, permissions))
				s.holders[t.key] = true
				s.id = cmp.Or(ref.ID, s.id)
			}
		}
	}

	groups := map[use][]perm.Ref{}
	for label, s := range byLabel {
		if len(s.holders) < minRenamedHolders {
			continue
		}
		slices.Sort(s.lines)
		key := use{kind: label.Kind, grants: strings.Join(s.lines, "\n")}
		if label.Kind == entity.Team {
			key.workspace = label.Workspace.Name
		}
		groups[key] = append(groups[key], perm.Ref{Name: label.Own().Name, ID: s.id})
	}
	return groups
}
