package scaffold

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/jsonschema-go/jsonschema"
	"sigs.k8s.io/yaml"

	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func validator(t *testing.T, kind string, extra map[perm.Scope][]string) func(document string) error {
	encoded, err := Schema(kind, extra)
	var schema jsonschema.Schema
	if err != nil || json.Unmarshal(encoded, &schema) != nil {
		t.Fatal(err)
	}
	resolved, err := schema.Resolve(nil)
	if err != nil {
		t.Fatal(err)
	}
	return func(document string) error {
		var value any
		if err := yaml.Unmarshal([]byte(document), &value); err != nil {
			t.Fatal(err)
		}
		return resolved.Validate(value)
	}
}

func TestItAcceptsTheExamplesAndTheStarter(t *testing.T) {
	for _, dir := range []string{"../../examples/users", "../scaffold/starter"} {
		config, err := desired.Load(os.DirFS(dir), dir)
		if err != nil {
			t.Fatal(err)
		}
		validate := validator(t, "", config.Settings.ExtraPermissions)
		if err := source.WalkYAML(os.DirFS(dir), func(name string) error {
			data, err := os.ReadFile(dir + "/" + name)
			for document := range strings.SplitSeq(string(data), "\n---\n") {
				if err := validate(document); err != nil {
					t.Errorf("%s: %v", name, err)
				}
			}
			return err
		}); err != nil {
			t.Fatal(err)
		}
	}
}

func TestItAgreesWithTheLoader(t *testing.T) {
	user := func(rest string) string { return "{userName: a@example.com, " + rest + "}" }
	entry := func(rest string) string { return user("permissions: {appGroup: [{appGroupName: A, " + rest + "}]}") }
	const set = "{appGroupPermissionSetName: S}"
	for _, c := range []struct {
		kind, file string
		good, bad  []string
	}{
		{"user", "a.yaml", []string{
			user("state: absent"), user("department: PM, name: {givenName: No, familyName: 7}"), user("id: x, schemas: [y], permissions: null"),
			user("expires: 2027-03-31"), entry("appGroupId: 0123, appGroupPermissions: [View_PII]"), entry("appGroupPermissions: [], appGroupPermissionSets: [" + set + "]"),
		}, []string{
			"{department: pm}", "{userName: maya}", user("departmnet: pm"), user("department: sales"), user("state: gone"), user("expires: 03/04/2027"),
			user("profiles: marketer"), user("profiles: [{expires: 2027-03-31}]"), user("permissions: {companyPermissions: [view_pii]}"), user("permissions: {roles: [{}]}"),
			entry("appGroupPermissions: [edit_campaign]"), entry("team: [{teamName: T, teamPermissions: [view_api_keys]}]"), entry("team: [{teamName: T, expires: 2027-03-31}]"),
			entry("appGroupPermissions: [view_pii], appGroupPermissionSets: [" + set + "]"), entry("appGroupPermissionSets: [" + set + ", " + set + "]"),
		}},
		{"profile", "profiles/p.yaml", []string{"{description: x, permissions: {}}"}, []string{"{description: x}", "{permissions: {}, profiles: [other]}"}},
		{"settings", "scim-sync.yaml", []string{"{maxDeletes: 0, ignore: ['*@a.example']}", "{rules: [{name: r, limit: {permission: admin, users: 3}}]}"}, []string{
			"{maxDeletes: -1}", "{url: x}", "{protect: [example.com]}", "{allowedDomains: ['@example.com']}", "{extraPermissions: {app: [x]}}",
			"{rules: [{name: r}]}", "{rules: [{forbid: [view_pii]}]}", "{rules: [{name: r, forbid: [view_pi]}]}", "{rules: [{name: r, forbidTogether: [view_pii]}]}",
			"{rules: [{name: r, departments: [agencies], forbid: [view_pii]}]}", "{rules: [{name: r, limit: {users: 3}}]}",
		}},
	} {
		own, whole := validator(t, c.kind, nil), validator(t, "", nil)
		for _, document := range slices.Concat(c.good, c.bad) {
			good := slices.Contains(c.good, document)
			_, loadErr := desired.Load(fstest.MapFS{c.file: {Data: []byte(document)}}, ".")
			if (loadErr == nil) != good || (own(document) == nil) != good || (whole(document) == nil) != good {
				t.Errorf("%s: valid should be %v; the loader says %v, the schema %v", document, good, loadErr, own(document))
			}
		}
	}
}
