package audit

import (
	"cmp"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Grant is one permission at one place, with every path that gives it, as the JSON of an answer has it.
// Permission is empty for an entry that lists none, or whose contents are unseen.
type Grant struct {
	Scope     perm.Scope `json:"scope"`
	Workspace string     `json:"workspace,omitempty"`
	Team      string     `json:"team,omitempty"`
	// The IDs here and in Source are set only beside a name that several things have: see KeepSharedIDs.
	WorkspaceID string   `json:"workspaceId,omitempty"`
	TeamID      string   `json:"teamId,omitempty"`
	Permission  string   `json:"permission,omitempty"`
	Sensitive   bool     `json:"sensitive,omitempty"`
	Unseen      bool     `json:"unseen,omitempty"`
	Sources     []Source `json:"sources"`
}

// Source is one path to a grant. File is empty when no file declares it.
type Source struct {
	File            string `json:"file,omitempty"`
	Line            int    `json:"line,omitempty"`
	Profile         string `json:"profile,omitempty"`
	Role            string `json:"role,omitempty"`
	RoleID          string `json:"roleId,omitempty"`
	PermissionSet   string `json:"permissionSet,omitempty"`
	PermissionSetID string `json:"permissionSetId,omitempty"`
	Legacy          string `json:"legacy,omitempty"`
	// Through is the string that is held, such as admin, when it is not the one asked about.
	Through string    `json:"through,omitempty"`
	Expires perm.Date `json:"expires,omitempty"`
}

// GrantOf returns what is held, with all its IDs.
func GrantOf(held access.Held) Grant {
	grant := Grant{
		Scope:     held.Scope(),
		Workspace: held.Workspace.String(), WorkspaceID: held.Workspace.ID,
		Team: held.Team().String(), TeamID: held.Team().ID,
		Permission: held.Permission, Sensitive: meaning.IsSensitive(held.Permission), Unseen: held.IsRoleOrSet(),
	}
	for _, h := range held.Paths {
		// One file may give a role or set by name, and another by ID.
		switch held.Kind {
		case entity.Role:
			h.Role = held.Ref
		case entity.Set:
			h.Set = held.Ref
		}
		grant.AddSource(Source{
			File: h.Pos.File, Line: h.Pos.Line, Profile: h.Profile,
			Role: h.Role.String(), RoleID: h.Role.ID,
			PermissionSet: h.Set.String(), PermissionSetID: h.Set.ID,
			Legacy: h.Legacy, Through: h.ImpliedBy, Expires: h.Expires,
		})
	}
	return grant
}

// AddSource adds a path, unless the grant has it already.
func (g *Grant) AddSource(source Source) {
	if !slices.Contains(g.Sources, source) {
		g.Sources = append(g.Sources, source)
	}
}

// KeepSharedIDs drops each ID that the name beside it makes needless.
func (g *Grant) KeepSharedIDs(namesakes *entity.Namesakes) {
	workspace := perm.Ref{Name: g.Workspace, ID: g.WorkspaceID}
	g.WorkspaceID = namesakes.ID(entity.OfWorkspace(workspace))
	g.TeamID = namesakes.ID(entity.OfTeam(workspace, perm.Ref{Name: g.Team, ID: g.TeamID}))
	for i := range g.Sources {
		s := &g.Sources[i]
		s.RoleID = namesakes.ID(entity.OfRole(perm.Ref{Name: s.Role, ID: s.RoleID}))
		set := perm.Ref{Name: s.PermissionSet, ID: s.PermissionSetID}
		s.PermissionSetID = namesakes.ID(entity.OfSet(workspace, set))
	}
}

// Place returns where the grant applies, for display.
func (g Grant) Place() entity.Entity {
	switch g.Scope {
	case perm.TeamScope:
		return entity.OfTeam(entity.Shown(g.Workspace, g.WorkspaceID), entity.Shown(g.Team, g.TeamID))
	case perm.WorkspaceScope:
		return entity.OfWorkspace(entity.Shown(g.Workspace, g.WorkspaceID))
	default:
		return entity.OfCompany()
	}
}

// ShownWorkspace is the name of the workspace, with its ID if that is needed. It is empty for the company.
func (g Grant) ShownWorkspace() string { return g.Place().Workspace.Name }

// ShownTeam is the same for the team.
func (g Grant) ShownTeam() string { return g.Place().Team().Name }

// Label is the permission, or says why there is none.
func (g Grant) Label() string {
	switch {
	case g.Unseen:
		return "(contents not visible)"
	case g.Permission == "":
		return "(no permissions)"
	}
	return g.Permission
}

// Item is Label, but names the role or set whose contents are unseen.
func (g Grant) Item() string {
	if !g.Unseen {
		return g.Label()
	}
	return access.Holding{Source: g.Sources[0].shown()}.Container().String()
}

// SensitiveCell is for the column "sensitive" of a table.
func (g Grant) SensitiveCell() string {
	switch {
	case g.Sensitive:
		return "yes"
	case g.Unseen:
		return "unknown"
	}
	return "no"
}

// Expires returns the last day on which some path gives the grant, or "" if one never ends.
func (g Grant) Expires() perm.Date {
	return access.LastDay(g.Sources, func(s Source) perm.Date { return s.Expires })
}

// Why words every path, such as "profile on-call (users/profiles/on-call.yaml:5), until 2027-03-31".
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

func (s Source) shown() access.Source {
	return access.Source{
		Profile: s.Profile, Legacy: s.Legacy,
		Role: entity.Shown(s.Role, s.RoleID), Set: entity.Shown(s.PermissionSet, s.PermissionSetID),
	}
}

// path words the source without its expiry.
func (s Source) path() string {
	steps := s.shown().Steps()
	if s.Through != "" {
		steps = append(steps, s.Through)
	}
	where := cmp.Or(diag.Pos{File: s.File, Line: s.Line}.String(), "not in the files")
	if len(steps) == 0 {
		return where
	}
	return strings.Join(steps, " > ") + " (" + where + ")"
}
