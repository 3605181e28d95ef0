package audit

import (
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Grant is one permission at one place, with every path that gives it.
// Permission is empty for an entry that lists none, or whose contents are unseen.
type Grant struct {
	Scope      perm.Scope `json:"scope"`
	Workspace  string     `json:"workspace,omitempty"`
	Team       string     `json:"team,omitempty"`
	Permission string     `json:"permission,omitempty"`
	Sensitive  bool       `json:"sensitive,omitempty"`
	Unseen     bool       `json:"unseen,omitempty"`
	Sources    []Source   `json:"sources"`
}

// Source is one path to a grant. File is empty when no file declares it.
type Source struct {
	File          string `json:"file,omitempty"`
	Line          int    `json:"line,omitempty"`
	Profile       string `json:"profile,omitempty"`
	Role          string `json:"role,omitempty"`
	PermissionSet string `json:"permissionSet,omitempty"`
	Legacy        string `json:"legacy,omitempty"`
	// Through is the string that is held, such as admin, when it is not the one asked about.
	Through string    `json:"through,omitempty"`
	Expires perm.Date `json:"expires,omitempty"`
}

// path words the source without its expiry.
func (s Source) path() string {
	steps := access.Source{Profile: s.Profile, Role: perm.Ref{Name: s.Role}, Set: perm.Ref{Name: s.PermissionSet}, Legacy: s.Legacy}.Steps()
	if s.Through != "" {
		steps = append(steps, s.Through)
	}
	where := diag.Pos{File: s.File, Line: s.Line}.String()
	if where == "" {
		where = "not in the files"
	}
	if len(steps) == 0 {
		return where
	}
	return strings.Join(steps, " > ") + " (" + where + ")"
}

func (g Grant) Why() string {
	paths := make([]string, len(g.Sources))
	for i, source := range g.Sources {
		paths[i] = source.path()
		if source.Expires != "" {
			paths[i] += ", until " + string(source.Expires)
		}
	}
	return strings.Join(paths, "; ")
}

// Expires returns the day after which no path gives the grant, if there is one.
func (g Grant) Expires() perm.Date {
	var last perm.Date
	for _, source := range g.Sources {
		if source.Expires == "" {
			return ""
		}
		last = max(last, source.Expires)
	}
	return last
}

func (g Grant) Label() string {
	switch {
	case g.Unseen:
		return "(contents not visible)"
	case g.Permission == "":
		return "(no permissions)"
	}
	return g.Permission
}

// GrantOf leaves the sources to the caller.
func GrantOf(h access.Holding) Grant {
	return Grant{Scope: h.Place.Scope(), Workspace: h.Place.Workspace.String(), Team: h.Place.Team().String(), Permission: h.Permission, Sensitive: h.IsSensitive(), Unseen: h.Unseen}
}

func SourceOf(h access.Holding) Source {
	return Source{
		File: h.Pos.File, Line: h.Pos.Line, Profile: h.Profile, Role: h.Role.String(), PermissionSet: h.Set.String(), Legacy: h.Legacy, Through: h.ImpliedBy, Expires: h.Expires,
	}
}

// Item names what is held, without its place.
func (g Grant) Item() string {
	switch source := g.Sources[0]; {
	case !g.Unseen:
		return g.Label()
	case source.PermissionSet != "":
		return "permission set " + source.PermissionSet
	default:
		return "role " + source.Role
	}
}

func (g Grant) SensitiveCell() string {
	switch {
	case g.Sensitive:
		return "yes"
	case g.Unseen:
		return "unknown"
	}
	return "no"
}

// Place returns where the grant applies, for display.
func (g Grant) Place() entity.Entity {
	switch g.Scope {
	case perm.TeamScope:
		return entity.OfTeam(perm.Ref{Name: g.Workspace}, perm.Ref{Name: g.Team})
	case perm.WorkspaceScope:
		return entity.OfWorkspace(perm.Ref{Name: g.Workspace})
	default:
		return entity.OfCompany()
	}
}
