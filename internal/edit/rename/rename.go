// Package rename changes a name wherever the files have it. Start at Run.
package rename

import (
	"errors"
	"maps"
	"path"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// NameKind is what a name belongs to.
type NameKind string

// The kinds of name.
const (
	WorkspaceName NameKind = "workspace"
	TeamName      NameKind = "team"
	RoleName      NameKind = "role"
	SetName       NameKind = "set"
	ProfileName   NameKind = "profile"
)

// NameKinds lists what can be renamed.
func NameKinds() []string {
	return []string{string(WorkspaceName), string(TeamName), string(RoleName), string(SetName), string(ProfileName)}
}

// entityKind is the kind of entity that has such a name. A profile is no entity, and its kind has no keys.
func (k NameKind) entityKind() entity.Kind { return entity.Kind(k) }

// Renaming is a change of one name.
type Renaming struct {
	Kind NameKind `json:"kind"`
	Old  string   `json:"old"`
	New  string   `json:"new"`
	// Workspace limits the renaming of a team.
	Workspace string `json:"workspace,omitempty"`
}

// Report is what a renaming did.
type Report struct {
	Renaming
	// Users, Profiles and Rules count those whose own text was edited.
	Users    int `json:"users"`
	Profiles int `json:"profiles"`
	Rules    int `json:"rules"`
	// Merged says that the files had the new name already.
	Merged bool `json:"merged,omitempty"`
	// MovedFrom and MovedTo are the paths of a profile's file.
	MovedFrom string   `json:"movedFrom,omitempty"`
	MovedTo   string   `json:"movedTo,omitempty"`
	Files     []string `json:"files"`
}

type renamer struct {
	Report
	// others are the names of this kind that the files have, for a hint if the old name is not found.
	others map[string]bool
	// workspaces are those in the files, less the old name. A rule must go on selecting them.
	workspaces map[perm.Ref]bool
}

// Run changes a name wherever the files have it.
func Run(dir *edit.Dir, renaming Renaming) (Report, error) {
	if err := renaming.validate(); err != nil {
		return Report{}, err
	}
	r := &renamer{Report{Renaming: renaming}, map[string]bool{}, map[perm.Ref]bool{}}
	edits, err := r.edits(dir)
	if err != nil {
		return Report{}, err
	}
	if len(edits) == 0 {
		return Report{}, r.unused()
	}
	for _, name := range slices.Sorted(maps.Keys(edits)) {
		if edits[name] != nil {
			r.Files = append(r.Files, dir.Shown(name))
		}
	}
	err = dir.Commit(edits, r.onlyTheNameChanged(dir.Config))
	if broken, ok := errors.AsType[edit.WouldNotLoad](err); ok {
		err = r.clash(broken.Problems)
	}
	return r.Report, err
}

func (r *renamer) edits(dir *edit.Dir) (edit.Edits, error) {
	edits := edit.Edits{}
	if r.Kind == ProfileName {
		if err := r.moveProfile(dir, edits); err != nil || len(edits) == 0 {
			return nil, err
		}
	}
	for _, name := range dir.Names() {
		kind := source.Classify(name)
		if kind == source.SettingsFile || kind == source.ProfileFile && r.Kind == ProfileName {
			continue
		}
		count := &r.Users
		if kind == source.ProfileFile {
			count = &r.Profiles
		}
		err := dir.Edit(edits, name, func(file *yamledit.File) error {
			for _, node := range file.Users() {
				if r.renameIn(node) > 0 {
					*count++
				}
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	// The rules go last, since they depend on which workspaces stay.
	if settings := dir.Config.Settings.File; settings != "" && r.Kind == WorkspaceName {
		return edits, dir.Edit(edits, settings, r.renameInRules)
	}
	return edits, nil
}

// same compares two names as the loader does for this kind.
func (r Renaming) same(a, b string) bool {
	if r.Kind == ProfileName {
		return spelling.FoldCase(a) == spelling.FoldCase(b)
	}
	return spelling.FoldAccents(a) == spelling.FoldAccents(b)
}

// covers reports whether the renaming reaches into a workspace.
func (r Renaming) covers(workspace perm.Ref) bool {
	return r.Workspace == "" || access.Selects(r.Workspace, workspace)
}

// renameIn renames in one user or profile, and returns how often.
func (r *renamer) renameIn(declaration *yaml.Node) int {
	if r.Kind == ProfileName {
		return r.renameReferences(declaration)
	}
	return r.renameEntities(declaration, perm.Ref{})
}

// renameEntities renames at any depth under a node, which lies in the workspace, and returns how often.
func (r *renamer) renameEntities(node *yaml.Node, workspace perm.Ref) (count int) {
	if node.Kind == yaml.MappingNode {
		if ref := edit.RefOf(node, entity.Workspace); ref != (perm.Ref{}) {
			workspace = ref
			if r.same(ref.Name, r.Old) {
				ref.Name = ""
			}
			r.workspaces[ref] = true
		}
		kind := r.Kind.entityKind()
		name := edit.RefOf(node, kind).Name
		switch {
		case name == "" || !r.covers(workspace):
		case r.same(name, r.Old):
			yamledit.SetText(yamlfile.Field(node, kind.Keys().Name), r.New)
			count++
		default:
			r.others[name] = true
			r.Merged = r.Merged || r.same(name, r.New)
		}
	}
	for _, child := range node.Content {
		count += r.renameEntities(child, workspace)
	}
	return count
}

// renameReferences renames a profile in a user's list, and returns how often.
func (r *renamer) renameReferences(user *yaml.Node) (count int) {
	for _, reference := range yamlfile.Items(yamlfile.Field(user, "profiles")) {
		if reference.Kind == yaml.MappingNode {
			reference = yamlfile.Field(reference, "name")
		}
		if r.same(reference.Value, r.Old) {
			yamledit.SetText(reference, r.New)
			count++
		}
	}
	return count
}

func (r *renamer) moveProfile(dir *edit.Dir, edits edit.Edits) error {
	from := ""
	for _, profile := range dir.Config.Profiles {
		r.others[profile.Name] = true
		if r.same(profile.Name, r.Old) {
			from = dir.Name(profile.Pos.File)
		}
	}
	if from == "" {
		return nil
	}
	for _, profile := range dir.Config.Profiles {
		if r.same(profile.Name, r.New) {
			return profileExists(profile)
		}
	}
	to := from[:len("profiles/")] + r.New + path.Ext(from)
	r.MovedFrom, r.MovedTo = dir.Shown(from), dir.Shown(to)
	return dir.Move(edits, from, to)
}

// renameInRules keeps each rule on the workspaces that it had.
func (r *renamer) renameInRules(settings *yamledit.File) error {
	for _, document := range settings.Documents() {
		for _, rule := range yamlfile.Items(yamlfile.Field(document, "rules")) {
			list := yamlfile.Field(rule, "workspaces")
			before := yamlfile.Texts(list)
			for _, selector := range yamlfile.Items(list) {
				r.renameSelector(list, selector)
			}
			if !slices.Equal(before, yamlfile.Texts(list)) {
				r.Rules++
			}
		}
	}
	return nil
}

// renameSelector edits one of a rule's workspaces. A selector ignores case, so "prod" means both Prod and PROD.
// If only Prod is renamed, "prod" is still needed, and the new name is added beside it.
func (r *renamer) renameSelector(list, selector *yaml.Node) {
	if !selects(selector.Value, r.Old) {
		return
	}
	stillNeeded := r.selectsAnother(selector.Value)
	listHasNew := slices.ContainsFunc(yamlfile.Texts(list), func(other string) bool { return selects(other, r.New) })
	switch {
	case selects(selector.Value, r.New): // only the letter case changes
		if r.same(selector.Value, r.Old) {
			yamledit.SetText(selector, r.New)
		}
	case listHasNew:
		yamledit.RemoveItems(list, func(item *yaml.Node) bool { return item == selector && !stillNeeded })
	case stillNeeded:
		yamledit.Append(list, yamledit.Text(r.New))
	default:
		yamledit.SetText(selector, r.New)
	}
}

func selects(selector, name string) bool { return access.Selects(selector, perm.Ref{Name: name}) }

func (r *renamer) selectsAnother(selector string) bool {
	for workspace := range r.workspaces {
		if access.Selects(selector, workspace) {
			return true
		}
	}
	return false
}
