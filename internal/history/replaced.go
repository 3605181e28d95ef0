package history

import (
	"cmp"
	"context"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
)

// HasCommits reports whether there is any history to ask.
func (p *Past) HasCommits() bool { return p.repo != nil && p.repo.Head != "" }

// Replaced reports whether some edit took one name out of the files and put another in,
// which tells a move that was asked for from a rename in the dashboard.
func (p *Past) Replaced(ctx context.Context, before, after string) (bool, error) {
	if p.profileNames == nil {
		p.profileNames = map[string][]string{}
		for path, id := range p.today.files {
			if source.Classify(path) == source.ProfileFile {
				var profile blob
				profile.parse(p.today.contents[id], false)
				p.profileNames[profileMark+source.ProfileName(path)] = profile.names
			}
		}
	}
	if p.since != nil && p.replacedIn(p.recent, before, after) {
		return true, nil
	}
	if p.everyStep == nil {
		steps, _, err := p.walk(ctx, "")
		if err != nil {
			return false, err
		}
		// The first step that adds files replaces nothing, and it is the largest.
		p.everyStep = slices.DeleteFunc(steps, func(s step) bool {
			return !slices.ContainsFunc(s.edits, func(e edit) bool { return e.from != "" })
		})
		if err := p.store.load(ctx, blobIDs(p.everyStep, func(edit, string) bool { return true }), false); err != nil {
			return false, err
		}
	}
	return p.replacedIn(p.everyStep, before, after), nil
}

func (p *Past) replacedIn(steps []step, before, after string) bool {
	before, after = spelling.FoldAccents(before), spelling.FoldAccents(after)
	return slices.ContainsFunc(steps, func(s step) bool {
		change := map[string]int{}
		for _, e := range s.edits {
			for id, sign := range map[string]int{e.from: -1, e.to: +1} {
				for _, name := range p.store.get(id).names {
					change[name] += sign
				}
			}
		}
		return p.swaps(change, before, after)
	})
}

// swaps reports whether a step drops one name and takes up the other, by itself or through a profile.
func (p *Past) swaps(change map[string]int, before, after string) bool {
	dropped, taken := change[before] < 0, change[after] > 0
	for name, by := range change {
		dropped = dropped || by < 0 && slices.Contains(p.profileNames[name], before)
		taken = taken || by > 0 && slices.Contains(p.profileNames[name], after)
	}
	return dropped && taken
}

// profileMark keeps the names of profiles apart from Braze's.
const profileMark = "\x00"

// namesIn lists the workspaces, teams, roles, sets and profiles that a user or a profile names.
func namesIn(node *yaml.Node) []string {
	var names []string
	add := func(entry *yaml.Node, key string) {
		if name := yamlfile.Field(entry, key); name != nil {
			names = append(names, spelling.FoldAccents(name.Value))
		}
	}
	for _, profile := range yamlfile.Items(yamlfile.Field(node, "profiles")) {
		names = append(names, profileMark+spelling.FoldCase(cmp.Or(yamlfile.Field(profile, "name"), profile).Value))
	}
	permissions := yamlfile.Field(node, "permissions")
	for _, role := range yamlfile.Items(yamlfile.Field(permissions, "roles")) {
		add(role, "roleName")
	}
	for _, workspace := range yamlfile.Items(yamlfile.Field(permissions, "appGroup")) {
		add(workspace, "appGroupName")
		for _, set := range yamlfile.Items(yamlfile.Field(workspace, "appGroupPermissionSets")) {
			add(set, "appGroupPermissionSetName")
		}
		for _, team := range yamlfile.Items(yamlfile.Field(workspace, "team")) {
			add(team, "teamName")
		}
	}
	return names
}
