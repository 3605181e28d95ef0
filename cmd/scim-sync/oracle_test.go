package main

import (
	_ "embed"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/sandbox"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// The oracle works docs/reference/legacy.md out from Braze's tables. It takes only types
// from the product, so that a mistake there cannot agree with itself.

var (
	//go:embed testdata/braze/permissions.tsv
	permissionsTable string
	//go:embed testdata/braze/legacy-to-granular.tsv
	migrationTable string
)

// revision is one of the two migration tables that Braze has published.
type revision string

const (
	earlier revision = "earlier"
	later   revision = "later"
)

var judges = map[revision]oracle{earlier: newOracle(earlier), later: newOracle(later)}

// judgeOf reads lists as a company does.
func judgeOf(behaviour sandbox.Behaviour) oracle {
	if behaviour.LaterTable {
		return judges[later]
	}
	return judges[earlier]
}

type scoped struct {
	scope perm.Scope
	text  string
}

type oracle struct {
	vocabulary map[scoped]string
	rows       map[scoped][]string
}

func records(table string) [][]string {
	var all [][]string
	for line := range strings.Lines(table) {
		all = append(all, strings.Split(strings.TrimRight(line, "\r\n"), "\t"))
	}
	return all[1:]
}

func newOracle(rev revision) oracle {
	o := oracle{vocabulary: map[scoped]string{}, rows: map[scoped][]string{}}
	for _, r := range records(permissionsTable) {
		o.vocabulary[scoped{perm.Scope(r[0]), r[1]}] = r[2]
	}

	// A row counts when either revision has it complete: the later one adds permissions with no string even to basic_access.
	complete, published := map[string]bool{}, map[scoped][]string{}
	for _, r := range records(migrationTable) {
		complete[r[2]] = complete[r[2]] || r[1] == "workspace" && r[4] == ""
		if revision(r[0]) == rev {
			published[scoped{perm.Scope(r[1]), r[2]}] = strings.Fields(r[3])
		}
	}
	for key := range o.vocabulary {
		row, own := published[key]
		if !own && key.scope == perm.TeamScope {
			for _, s := range published[scoped{perm.WorkspaceScope, key.text}] {
				if o.vocabulary[scoped{key.scope, s}] != "" {
					row = append(row, s)
				}
			}
		}
		if complete[key.text] && len(row) > 0 {
			o.rows[key] = row
		}
	}
	return o
}

func (o oracle) stringsAt(scope perm.Scope) []string {
	var all []string
	for key := range o.vocabulary {
		if key.scope == scope {
			all = append(all, key.text)
		}
	}
	slices.Sort(all)
	return all
}

// means returns what a list grants, sorted.
func (o oracle) means(scope perm.Scope, list []string) []string {
	written := map[string]bool{}
	for _, s := range list {
		written[o.vocabulary[scoped{scope, strings.ToLower(s)}]] = true
	}
	meant := map[string]bool{}
	for _, s := range list {
		key := scoped{scope, strings.ToLower(s)}
		grants := []string{key.text}
		switch row := o.rows[key]; {
		case row == nil:
		case o.vocabulary[key] == "legacy" || key.text == "send_campaigns_canvases":
			grants = row
		case written["legacy"] && !written["granular"]:
			grants = append(grants, row...)
		}
		for _, granted := range grants {
			meant[granted] = true
		}
	}
	if scope == perm.WorkspaceScope && meant["edit_global_control_group"] {
		meant["view_global_control_group"] = true
	}
	return slices.Sorted(maps.Keys(meant))
}

// holdings flattens a tree, naming things as the sample company does.
func (o oracle) holdings(tree perm.Permissions) map[string]bool {
	held := map[string]bool{}
	add := func(place string, scope perm.Scope, list []string) {
		for _, s := range o.means(scope, list) {
			held[place+"/"+s] = true
		}
	}
	add("company", perm.CompanyScope, tree.Company)
	if len(tree.Roles) > 0 {
		held["role"] = true
	}
	for _, entry := range tree.Workspaces {
		workspace := sample.Workspaces[slices.IndexFunc(sample.Workspaces, func(w perm.Workspace) bool {
			return w.ID == entry.ID || entry.ID == "" && w.Name == entry.Name
		})]
		add(workspace.Name, perm.WorkspaceScope, entry.Permissions)
		if len(entry.Sets) > 0 {
			held[workspace.Name+"/set"] = true
		}
		for _, team := range entry.Teams {
			name := workspace.Teams[slices.IndexFunc(workspace.Teams, func(t perm.Team) bool {
				return t.ID == team.ID || team.ID == "" && t.Name == team.Name
			})].Name
			held[workspace.Name+"/"+name] = true
			add(workspace.Name+"/"+name, perm.TeamScope, team.Permissions)
		}
	}
	return held
}

func TestTheOracleReadsBothRevisions(t *testing.T) {
	t.Parallel()
	const workspace, team = perm.WorkspaceScope, perm.TeamScope
	for _, c := range []struct {
		revision   revision
		scope      perm.Scope
		list, want string
	}{
		{earlier, workspace, "MANAGE_TAGS brand_new", "brand_new delete_tags edit_tags view_tags"},
		{earlier, workspace, "send_campaigns_canvases edit_segments", "edit_segments launch_campaigns launch_canvases"},
		{earlier, workspace, "manage_apps edit_segments", "archive_segments edit_segments manage_apps"},
		{earlier, workspace, "manage_apps edit_segments view_tags", "edit_segments manage_apps view_tags"},
		{earlier, workspace, "admin edit_segments", "admin edit_segments"},
		{earlier, team, "manage_media_library", "delete_media_library_assets edit_media_library_assets"},
		{later, workspace, "manage_apps", "manage_apps"},
		{later, workspace, "manage_external_integrations",
			"edit_api_keys edit_catalogs edit_cloud_data_ingestion edit_technology_partners view_api_keys view_canvases view_catalogs view_segments"},
		{later, team, "manage_media_library", "delete_media_library_assets edit_media_library_assets view_media_library_assets"},
		{later, team, "send_campaigns_canvases",
			"edit_campaigns edit_canvases launch_campaigns launch_canvases view_campaigns view_canvases view_segments"},
	} {
		if got := strings.Join(judges[c.revision].means(c.scope, strings.Fields(c.list)), " "); got != c.want {
			t.Errorf("%s, %s: %q means %q, want %q", c.revision, c.scope, c.list, got, c.want)
		}
	}
}
