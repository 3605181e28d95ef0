package everyday

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Selection is what a grant or a revocation is about, as it was typed.
type Selection struct {
	Permissions, Workspaces, Teams, Roles, Sets, Profiles []string
}

// entitiesIn lists each way in which the files name a workspace, team, role or set.
func entitiesIn(config *desired.Config) []entity.Entity {
	seen := map[entity.Entity]bool{}
	note := func(grants []desired.Grant) {
		for _, grant := range grants {
			seen[access.EntityOf(grant)] = true
		}
	}
	for _, user := range config.Users {
		note(user.Grants)
	}
	for _, profile := range config.Profiles {
		note(profile.Grants)
	}
	return slices.SortedFunc(maps.Keys(seen), entity.Compare)
}

// refsOf lists how the files name the things of one kind. For teams, workspaces narrows that, unless it is empty.
func (c *change) refsOf(kind entity.Kind, workspaces []perm.Ref) []perm.Ref {
	var refs []perm.Ref
	for _, e := range c.known {
		if e.Kind == kind && (kind != entity.Team || isAmongOrAny(e.Workspace, workspaces)) {
			refs = append(refs, e.Own())
		}
	}
	return refs
}

func isAmong(ref perm.Ref, refs []perm.Ref) bool { return slices.ContainsFunc(refs, ref.Same) }

func isAmongOrAny(ref perm.Ref, refs []perm.Ref) bool { return len(refs) == 0 || isAmong(ref, refs) }

// matching returns the things that a typed name or ID could mean, each once. Exact letter case comes first.
func matching(typed string, known []perm.Ref) []perm.Ref {
	var exact, otherCase access.Seen[struct{}]
	for _, ref := range known {
		switch {
		case ref.ID == typed || spelling.FoldAccents(ref.Name) == spelling.FoldAccents(typed):
			exact.Add(ref)
		case access.Selects(typed, ref):
			otherCase.Add(ref)
		}
	}
	if refs := exact.Refs(); len(refs) > 0 {
		return refs
	}
	return otherCase.Refs()
}

// find returns the things that some typed names or IDs mean, as the files spell them. A name that no file has is
// refused, unless mayBeNew is set and it is not like one that they have.
func (c *change) find(kind entity.Kind, typedNames []string, workspaces []perm.Ref, mayBeNew bool) []perm.Ref {
	known := c.refsOf(kind, workspaces)
	// Files that give the ID come first, so that a name alone joins them and hides no namesake.
	slices.SortStableFunc(known, func(a, b perm.Ref) int { return cmp.Compare(b.ID, a.ID) })
	var found []perm.Ref
	for _, typed := range typedNames {
		typed = strings.TrimSpace(typed)
		matches := matching(typed, known)
		unknown := fmt.Sprintf("no file names a %s %.200q", kind.Noun(), typed)
		switch {
		case typed == "": // it would match whatever has no ID
			c.fail("the name of a "+kind.Noun()+" is blank", "give its name or ID")
		case len(matches) == 1:
			found = append(found, matches[0])
		case len(matches) > 1 && kind == entity.Team && len(workspaces) != 1: // each workspace has its own teams
			found = append(found, matches...)
		case len(matches) > 1:
			var choices []string
			for _, ref := range matches {
				choices = append(choices, entity.Shown(ref.Name, ref.ID).Name)
			}
			c.fail(fmt.Sprintf("%.200q could mean %s", typed, english.List(choices, len(choices))),
				"give its ID, or its name in the same letter case")
		case mayBeNew && !isNearMiss(typed, known):
			found = append(found, perm.Ref{Name: typed})
			c.report.Warnings = append(c.report.Warnings, diag.Problem{
				Message: unknown + " yet, so its spelling could not be checked",
				Hint:    "it must be spelled as in the dashboard",
			})
		default:
			c.fail(unknown, spelling.Hint(typed, spelling.Words(namesOf(known)), "give its name as the files have it"))
		}
	}
	return found
}

func namesOf(refs []perm.Ref) []string {
	names := make([]string, len(refs))
	for i, ref := range refs {
		names[i] = ref.String()
	}
	return names
}

func isNearMiss(typed string, known []perm.Ref) bool {
	names := spelling.NewNames()
	for _, name := range namesOf(known) {
		names.Add(name)
	}
	return len(names.Alike(typed))+len(names.Slips(typed)) > 0
}

// findProfiles returns the names of some profiles, each once.
func (c *change) findProfiles(typedNames []string) []string {
	var found []string
	for _, typed := range typedNames {
		name := spelling.FoldCase(strings.TrimSpace(typed))
		if _, ok := c.profiles[name]; !ok {
			c.fail(fmt.Sprintf("unknown profile %.100q", name), c.dir.ProfileHint(name))
		} else if !slices.Contains(found, name) {
			found = append(found, name)
		}
	}
	return found
}

// scopeFlags says which flags put a permission at each scope.
var scopeFlags = map[perm.Scope]string{
	perm.CompanyScope:   "leave out --workspace and --team",
	perm.WorkspaceScope: "give --workspace, and no --team",
	perm.TeamScope:      "give --workspace and --team",
}

// findPermissions returns permissions as the catalog spells them. Each must exist at one of the scopes.
func (c *change) findPermissions(typedNames []string, scopes ...perm.Scope) []string {
	extra := c.dir.Config.Settings.ExtraPermissions
	var found []string
	for _, typed := range typedNames {
		if permission, ok := meaning.Find(extra, typed, scopes...); ok {
			found = append(found, permission)
			continue
		}
		elsewhere := slices.IndexFunc(meaning.Scopes(), func(scope perm.Scope) bool {
			_, ok := meaning.Find(extra, typed, scope)
			return ok
		})
		if elsewhere < 0 {
			c.fail(fmt.Sprintf("unknown permission %.100q", typed), meaning.Hint(extra, typed, scopes...))
			continue
		}
		scope := meaning.Scopes()[elsewhere]
		c.fail(fmt.Sprintf("%s is a %s permission", typed, scope), scopeFlags[scope])
	}
	return found
}

// check refuses flags that say nothing, or whose meaning would be a guess.
func (s Selection) check() error {
	hasPlace := len(s.Workspaces)+len(s.Teams) > 0
	switch {
	case !hasPlace && len(s.Permissions)+len(s.Roles)+len(s.Sets)+len(s.Profiles) == 0:
		return diag.Problem{
			Message: "no access was named", Hint: "give --permission, --workspace, --team, --profile, --role or --set",
		}
	case hasPlace && len(s.Permissions)+len(s.Sets) == 0 && len(s.Roles)+len(s.Profiles) > 0:
		return diag.Problem{
			Message: "a role or a profile is held whole, not in one workspace or team",
			Hint:    "leave out --workspace and --team, or run two commands",
		}
	case len(s.Sets) > 0 && len(s.Teams) > 0:
		return diag.Problem{
			Message: "a permission set is held in a workspace, not in a team", Hint: "leave out --team",
		}
	}
	return nil
}
