package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// layers runs from top to bottom. A package imports only from the layers below its own.
var layers = [][]string{
	{"cmd/scim-sync"},
	{"internal/doctor/githubcheck", "internal/doctor/filecheck", "internal/doctor/probe"},
	{"internal/doctor/brazecheck"},
	{"internal/github"},

	{"internal/audit/review", "internal/audit/certify", "internal/audit/accesslog", "internal/edit/everyday"},
	{"internal/audit"},
	{"internal/edit/adopt"},
	{"internal/edit/add", "internal/edit/migrate", "internal/edit/rename", "internal/edit/revoke", "internal/edit/tidy"},
	{"internal/edit/edittest"},
	{"internal/edit", "internal/scaffold"},
	{"internal/report", "internal/journal"},
	{"pkg/reconcile", "internal/signoff"},
	{"internal/history"},
	{"pkg/apply"},
	{"pkg/plan"},
	{"internal/policy"},
	{"internal/access/accesstest"},
	{"internal/access", "internal/hr"},
	{"pkg/desired", "pkg/observed", "internal/yamledit"},
	{sandboxPackage}, // here for what it may import; sandboxUsers says who may import it
	{"internal/source", "internal/table", "internal/spreadsheet", "pkg/scim"},
	{"internal/yamlfile"},
	{"internal/entity", "internal/fileio"},
	{"internal/meaning"},
	{"pkg/perm"},
	{"internal/address"},
	{"internal/doctor", "internal/history/historytest", "internal/github/githubtest"},
	{"internal/mining", "internal/spelling", "internal/safe", "internal/english", "pkg/diag"},
}

const (
	modulePrefix   = "github.com/scim-sync/scim-sync/"
	sandboxPackage = "internal/sandbox"
)

var sandboxUsers = []string{"cmd/scim-sync", "pkg/reconcile"}

// bannedImports also bans the packages below each path.
var bannedImports = []struct {
	from    string
	imports []string
	because string
}{
	{"pkg/apply", []string{"go.yaml.in/yaml", "sigs.k8s.io/yaml", "gopkg.in/yaml.v2", "gopkg.in/yaml.v3", "internal/source", "internal/yamlfile"}, "it acts on a plan, and never on the files"},
	{"pkg/plan", []string{"os", "net"}, "planning does no input or output"},
}

type sourcePackage struct {
	documented bool
	imports    map[string]string // to a file that has the import
}

// sourcePackages reads the module's files for every platform, without its tests.
func sourcePackages(t *testing.T) map[string]*sourcePackage {
	const root = "../.."
	packages := map[string]*sourcePackage{}
	must(t, fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		if entry.IsDir() {
			_, noModule := os.Stat(path.Join(root, name, "go.mod"))
			if noModule == nil || entry.Name() == "testdata" || strings.HasPrefix(entry.Name(), ".") {
				return fs.SkipDir
			}
		}
		if entry.IsDir() || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), path.Join(root, name), nil, parser.ImportsOnly|parser.ParseComments)
		must(t, err)
		p := packages[path.Dir(name)]
		if p == nil {
			p = &sourcePackage{imports: map[string]string{}}
			packages[path.Dir(name)] = p
		}
		p.documented = p.documented || file.Doc.Text() != ""
		for _, spec := range file.Imports {
			imported, err := strconv.Unquote(spec.Path.Value)
			must(t, err)
			p.imports[strings.TrimPrefix(imported, modulePrefix)] = name
		}
		return nil
	}))
	return packages
}

func layerOf(name string) int {
	return slices.IndexFunc(layers, func(layer []string) bool { return slices.Contains(layer, name) })
}

func TestImportsPointDown(t *testing.T) {
	t.Parallel()
	for name, p := range sourcePackages(t) {
		for imported, file := range p.imports {
			if layer := layerOf(imported); layer >= 0 && layer <= layerOf(name) {
				t.Errorf("%s imports %s, which is not in a layer below %s", file, imported, name)
			}
			if imported == sandboxPackage && !slices.Contains(sandboxUsers, name) {
				t.Errorf("%s imports %s, which is only for %v", file, imported, sandboxUsers)
			}
			for _, ban := range bannedImports {
				if ban.from == name && slices.ContainsFunc(ban.imports, func(banned string) bool { return strings.HasPrefix(imported+"/", banned+"/") }) {
					t.Errorf("%s must not import %s: %s", file, imported, ban.because)
				}
			}
		}
	}
}

func TestEveryPackageHasALayerAndAJob(t *testing.T) {
	t.Parallel()
	packages := sourcePackages(t)
	for name, p := range packages {
		if layerOf(name) < 0 {
			t.Errorf("%s has no layer; give it one here and in docs/contributing/architecture.md", name)
		}
		if !p.documented {
			t.Errorf("%s has no package comment; say its job in one sentence", name)
		}
	}
	for _, name := range slices.Concat(layers...) {
		if packages[name] == nil {
			t.Errorf("%s has a layer, and does not exist", name)
		}
	}
}
