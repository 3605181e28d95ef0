package history

import (
	"cmp"
	"context"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
)

// Replaced reports whether some commit took one name out of the files and put another in. That tells someone who was
// moved to another workspace on purpose from a workspace that was renamed in the dashboard.
func (p *Past) Replaced(ctx context.Context, before, after string) (bool, error) {
	if p.namesByProfile == nil {
		p.namesByProfile = p.namesInTodaysProfiles()
	}
	if p.since != nil && p.replacedIn(p.recent, before, after) {
		return true, nil
	}
	if p.rewrites == nil {
		if err := p.readRewrites(ctx); err != nil {
			return false, err
		}
	}
	return p.replacedIn(p.rewrites, before, after), nil
}

func (p *Past) namesInTodaysProfiles() map[string][]string {
	names := map[string][]string{}
	for path, id := range p.today.files {
		if source.Classify(path) == source.ProfileFile {
			var profile blob
			profile.parse(p.today.contents[id], namesOnly)
			names[profileMark+source.ProfileName(path)] = profile.names
		}
	}
	return names
}

// readRewrites reads every change that edits or removes a file.
// One that only adds files replaces nothing, and the first import is the largest change of all.
func (p *Past) readRewrites(ctx context.Context) error {
	sets, err := p.allChanges(ctx)
	if err != nil {
		return err
	}
	p.rewrites = slices.DeleteFunc(sets, func(set changeSet) bool {
		return !slices.ContainsFunc(set.files, func(file fileChange) bool { return file.before != "" })
	})
	return p.blobs.load(ctx, blobIDs(p.rewrites), namesOnly)
}

func (p *Past) replacedIn(sets []changeSet, before, after string) bool {
	before, after = spelling.FoldAccents(before), spelling.FoldAccents(after)
	return slices.ContainsFunc(sets, func(set changeSet) bool {
		gained := map[string]int{} // how many more times the files have each name; negative for fewer
		for _, file := range set.files {
			for _, name := range p.blobs.get(file.before).names {
				gained[name]--
			}
			for _, name := range p.blobs.get(file.after).names {
				gained[name]++
			}
		}
		return p.swaps(gained, before, after)
	})
}

// swaps reports whether a change drops one name and takes up the other, by itself or through a profile.
func (p *Past) swaps(gained map[string]int, before, after string) bool {
	dropped, taken := gained[before] < 0, gained[after] > 0
	for name, count := range gained {
		if count < 0 && slices.Contains(p.namesByProfile[name], before) {
			dropped = true
		}
		if count > 0 && slices.Contains(p.namesByProfile[name], after) {
			taken = true
		}
	}
	return dropped && taken
}

// profileMark goes before the name of a profile, so that it cannot equal that of a workspace, team, role or set.
const profileMark = "\x00"

// namesIn lists the workspaces, teams, roles, sets and profiles that a user or a profile names.
func namesIn(node *yaml.Node) []string {
	var names []string
	for _, profile := range yamlfile.Items(yamlfile.Field(node, "profiles")) {
		names = append(names, profileMark+spelling.FoldCase(cmp.Or(yamlfile.Field(profile, "name"), profile).Value))
	}
	addNames := func(parent *yaml.Node, kind entity.Kind) {
		for _, entry := range entriesOf(parent, kind) {
			if name := yamlfile.Field(entry, kind.Keys().Name); name != nil {
				names = append(names, spelling.FoldAccents(name.Value))
			}
		}
	}
	permissions := yamlfile.Field(node, "permissions")
	addNames(permissions, entity.Role)
	addNames(permissions, entity.Workspace)
	for _, workspace := range entriesOf(permissions, entity.Workspace) {
		addNames(workspace, entity.Set)
		addNames(workspace, entity.Team)
	}
	return names
}

func entriesOf(parent *yaml.Node, kind entity.Kind) []*yaml.Node {
	return yamlfile.Items(yamlfile.Field(parent, kind.Keys().List))
}
