package desired

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// nameUse is where one spelling of a name is used.
type nameUse struct {
	name string
	// pos is the first use that Braze would have to find by name. It is zero if each has an ID.
	pos       diag.Pos
	files     map[string]bool
	inProfile bool
	// holders are the profiles and users that have it, by number and in order.
	holders []int
}

// nearMisses warns once of each name that seems a misspelling of a commoner one.
func nearMisses(config *Config) diag.List {
	var warnings diag.List
	for kind, uses := range nameUses(config) {
		known := spelling.NewNames()
		for _, use := range slices.SortedFunc(maps.Values(uses), likelierFirst) {
			meant := use.likelyMeant(known, uses)
			if meant == nil {
				known.Add(use.name)
				continue
			}
			warnings = append(warnings, diag.Problem{
				Pos: use.pos, Code: "near-miss",
				Message: fmt.Sprintf("%s %q, in %s, is nearly %q, in %s", entity.Kind(kind).Noun(),
					use.name, english.Count(len(use.files), "file"), meant.name,
					english.Count(len(meant.files), "file")),
				Hint: fmt.Sprintf(
					"did you mean %q? Spell it as the dashboard does; if both exist, add its ID beside the name",
					meant.name),
			})
		}
	}
	return warnings
}

func nameUses(config *Config) map[Kind]map[string]*nameUse {
	uses := map[Kind]map[string]*nameUse{WorkspaceGrant: {}, TeamGrant: {}, RoleGrant: {}, SetGrant: {}}
	holder := 0
	note := func(grants []Grant) {
		holder++
		for _, grant := range grants {
			ref := grant.Ref
			if grant.Kind == WorkspaceGrant {
				ref = grant.Workspace
			}
			if ref.Name == "" {
				continue
			}
			name := spelling.FoldAccents(ref.Name)
			use := uses[grant.Kind][name]
			if use == nil {
				use = &nameUse{name: name, files: map[string]bool{}}
				uses[grant.Kind][name] = use
			}
			if use.pos.File == "" && ref.ID == "" {
				use.pos = grant.Pos
			}
			if len(use.holders) == 0 || use.holders[len(use.holders)-1] != holder {
				use.holders = append(use.holders, holder)
			}
			use.files[grant.Pos.File] = true
			use.inProfile = use.inProfile || grant.Profile != ""
		}
	}
	for _, profile := range config.Profiles {
		note(profile.Grants)
	}
	for _, user := range config.Managed() {
		note(user.Grants)
	}
	return uses
}

// likelierFirst breaks a tie by the usual slips: a stray character, a dropped letter, a missing capital.
func likelierFirst(a, b *nameUse) int {
	return cmp.Or(cmp.Compare(len(b.files), len(a.files)), cmp.Compare(len(b.holders), len(a.holders)),
		cmp.Compare(spelling.Oddities(a.name), spelling.Oddities(b.name)), cmp.Compare(len(b.name), len(a.name)),
		cmp.Compare(a.name, b.name))
}

// likelyMeant returns the known name that this one is a near miss of, or nil.
func (u *nameUse) likelyMeant(known *spelling.Names, uses map[string]*nameUse) *nameUse {
	if u.pos.File == "" {
		return nil
	}
	alike := known.Alike(u.name)
	for _, name := range slices.Concat(alike, known.Slips(u.name)) {
		other := uses[name]
		// If someone holds both names, both probably exist. The exception is one user file that has the name which
		// its profile gives, misspelt: then the name must also stand in a profile, or in a second file.
		established := !slices.Contains(alike, name) && (u.inProfile || len(u.files) > 1)
		sideBySide := slices.ContainsFunc(u.holders, other.isHeldBy) && (established || overlap(u.files, other.files))
		if !sideBySide {
			return other
		}
	}
	return nil
}

func (u *nameUse) isHeldBy(holder int) bool {
	_, found := slices.BinarySearch(u.holders, holder)
	return found
}

func overlap(few, many map[string]bool) bool {
	for key := range few {
		if many[key] {
			return true
		}
	}
	return false
}
