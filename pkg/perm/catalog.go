package perm

import (
	_ "embed"
	"slices"
	"sync"

	"sigs.k8s.io/yaml"
)

// Admin is the string that holds everything at and below its scope.
const Admin = "admin"

// Scope is where a permission string applies.
type Scope string

// The scopes, from widest to narrowest.
const (
	CompanyScope   Scope = "company"
	WorkspaceScope Scope = "workspace"
	TeamScope      Scope = "team"
)

// Vocabulary says which of Braze's two sets of strings has a string.
type Vocabulary string

// The vocabularies.
const (
	Granular Vocabulary = "granular"
	Legacy   Vocabulary = "legacy"
	Both     Vocabulary = "both"
)

// Entry is one permission string at one scope.
type Entry struct {
	Scope         Scope      `json:"scope"`
	String        string     `json:"string"`
	Vocabulary    Vocabulary `json:"vocabulary"`
	DashboardName string     `json:"dashboardName"`
	// OtherName is a newer or older name in the dashboard.
	OtherName string `json:"otherName,omitempty"`
	Sensitive bool   `json:"sensitive"`
	// Inferred is set when Braze gives the permission at this scope, and its string only at another.
	Inferred bool `json:"inferred,omitempty"`
}

// Department is one of the departments that Braze accepts.
type Department struct {
	String        string `json:"string"`
	DashboardName string `json:"dashboardName"`
}

// Migration is a row of Braze's legacy-to-granular table.
type Migration struct {
	Legacy   string   `json:"legacy"`
	Granular []string `json:"granular"`
	// Unpublished names the dashboard permissions of the row that have no published string at its scope.
	Unpublished []string `json:"unpublished,omitempty"`
}

// Revision is one of the two migration tables that Braze has published. They disagree in half their rows.
type Revision string

// The revisions. Only the later one has rows for teams.
const (
	EarlierTable Revision = "earlier"
	LaterTable   Revision = "later"
)

type migrationRow struct {
	Table Revision `json:"table"`
	Scope Scope    `json:"scope"`
	Migration
}

//go:embed catalog.yaml
var catalogYAML []byte

type scopedString struct {
	scope Scope
	text  string
}

type catalogData struct {
	Permissions []Entry        `json:"permissions"`
	Departments []Department   `json:"departments"`
	Migrations  []migrationRow `json:"migrations"`
	byString    map[scopedString]int
}

var catalog = sync.OnceValue(func() *catalogData {
	data := &catalogData{byString: map[scopedString]int{}}
	if err := yaml.UnmarshalStrict(catalogYAML, data); err != nil {
		panic("the embedded catalog is broken: " + err.Error())
	}
	for i, entry := range data.Permissions {
		data.byString[scopedString{entry.Scope, entry.String}] = i
	}
	return data
})

// Catalog returns every permission string that Braze publishes.
func Catalog() []Entry { return slices.Clone(catalog().Permissions) }

// Departments returns every department that Braze accepts.
func Departments() []Department { return slices.Clone(catalog().Departments) }

// Lookup finds a lower-case string at a scope.
func Lookup(scope Scope, text string) (Entry, bool) {
	data := catalog()
	if i, ok := data.byString[scopedString{scope, text}]; ok {
		return data.Permissions[i], true
	}
	return Entry{}, false
}

// LookupMigration is EarlierTable.Migration.
func LookupMigration(scope Scope, legacy string) (Migration, bool) {
	return EarlierTable.Migration(scope, legacy)
}

// Migration finds the row of a legacy string. Where the table has none for
// the scope, it is the workspace's, keeping the strings that exist at the scope.
func (r Revision) Migration(scope Scope, legacy string) (Migration, bool) {
	if entry, ok := Lookup(scope, legacy); !ok || entry.Vocabulary == Granular {
		return Migration{}, false
	}
	for _, at := range []Scope{scope, WorkspaceScope} {
		for _, row := range catalog().Migrations {
			if row.Table != r || row.Scope != at || row.Legacy != legacy {
				continue
			}
			row.Unpublished = slices.Clone(row.Unpublished)
			row.Granular = slices.DeleteFunc(slices.Clone(row.Granular), func(s string) bool {
				_, ok := Lookup(scope, s)
				return !ok
			})
			return row.Migration, true
		}
	}
	return Migration{}, false
}
