package desired

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

func TestSlipsGetAHintThatNamesTheCause(t *testing.T) {
	const user = "userName: a@example.com\n"
	for want, contents := range map[string][]string{
		`"---" between two users`: {"- " + user, "users:\n  - " + user, "people:\n  - " + user, "users:\n  a@example.com: {}"},
		"no-break space": {
			user + "name:\n\u00a0\u00a0givenName: A\n", user + "profiles:\n\u00a0\u00a0- a\n", user + "profiles:\n \u00a0- a\n", user + "name:\n\u2003givenName: A\n",
		},
		"a space after the key": {
			user + "department:marketing\n", "department:marketing\n" + user, user + "name: {givenName:A}", user + "name:\n  givenName:A\n", user + "department：pm\n",
		},
		"read as one item": {
			user + "permissions:\n  companyPermissions:\n    - launch_campaigns, view_campaigns\n", user + "profiles:\n  - a; b\n",
			user + "permissions:\n  companyPermissions: [view_pii view_tags]\n",
		},
		`a plain "-"`:                        {user + "profiles:\n  -a\n", user + "profiles:\n  – a\n"},
		`did you mean "o'neil@example.com"`:  {"userName: o’neil@example.com", "userName: “o'neil@example.com”", "userName: oʼneil@example.com"},
		`did you mean "eve@Insight.example"`: {"userName: eve@İnsight.example"},
	} {
		for _, content := range contents {
			if _, err := load("a.yaml", content); len(diag.Of(err)) != 1 || !strings.Contains(diag.Of(err)[0].Hint, want) {
				t.Errorf("%q: got %#v, want %q", content, err, want)
			}
		}
	}
	if got := only(t, "a.yaml", "{userName: eve@İnsight.example, state: absent}").UserName; got != "eve@İnsight.example" {
		t.Errorf("the account to delete is %q", got)
	}
}

func TestAPersonsNameIsReadAsMeant(t *testing.T) {
	for typed, want := range map[string]string{
		"“Nina”": "Nina", "„Nina“": "Nina", "« Nina »": "Nina", "‘D’Arcy’": "D’Arcy", `"Ann "`: "Ann",
		`"“Nina”"`: "“Nina”", "’t Hart": "’t Hart", "Robert “Bob”": "Robert “Bob”", "“A” or “B”": "“A” or “B”",
	} {
		if got := only(t, "a.yaml", strings.Replace(clean, "Zoë", typed, 1)).Name.Given; got != want {
			t.Errorf("%s is read as %q", typed, got)
		}
	}
}

// holding gives each permissions value to a user of its own, beside a profile named base.
func holding(t testing.TB, base string, permissions ...string) *Config {
	t.Helper()
	files := fstest.MapFS{"profiles/base.yaml": {Data: []byte("permissions: {" + base + "}")}}
	for i, p := range permissions {
		files[fmt.Sprintf("u%d.yaml", i)] = &fstest.MapFile{Data: fmt.Appendf(nil,
			"{userName: u%d@example.com, name: {givenName: A, familyName: B}, department: pm, profiles: [base], permissions: {%s}}", i, p)}
	}
	config, err := Load(files, "users")
	if err != nil {
		t.Fatal(err)
	}
	return config
}

func TestNearMisses(t *testing.T) {
	for _, shape := range []string{
		"appGroup: [{appGroupName: %q}]", "roles: [{roleName: %q}]", "appGroup: [{appGroupName: W, team: [{teamName: %q}]}]",
		"appGroup: [{appGroupName: W, appGroupPermissionSets: [{appGroupPermissionSetName: %q}]}]",
	} {
		warnings := func(common, rare string) diag.List {
			c, r := fmt.Sprintf(shape, common), fmt.Sprintf(shape, rare)
			return holding(t, "", c, r, c, r, c).Warnings
		}
		for rare, common := range map[string]string{
			"Stagng": "Staging", "Stagign": "Staging", "production": "Production", "Prodcton": "Production", "Pr0duction": "Production", "EU  Brand": "EU Brand",
			"EU\u00a0Brand": "EU Brand", "EU – Brand": "EU - Brand", "EU Br\u0430nd": "EU Brand", "“QA”": "QA", "Cafe": "Café", "Taem 1": "Team 1",
		} {
			if got := warnings(common, rare); len(got) != 1 || got[0].File != "users/u1.yaml" || !strings.Contains(got[0].Hint, fmt.Sprintf("%q", common)) {
				t.Errorf("%q beside %q: %v", rare, common, got)
			}
		}
		for a, b := range map[string]string{
			"EU Brand": "US Brand", "Brand A": "Brand B", "Team 1": "Team 2", "BrandA": "BrandB", "Brand": "Brand X", "Sales East": "Sales West",
			"North": "South", "Editor": "Auditor", "Austria": "Australia", "App 1.1": "App 11", "Café": "Cafe\u0301", "FY2026": "FY2027", "Pro": "Pro+",
		} {
			if got := warnings(a, b); len(got) != 0 {
				t.Errorf("%q beside %q: %v", a, b, got)
			}
		}
	}
	const ireland, iceland = "roles: [{roleName: Ireland}]", "roles: [{roleName: Iceland}]"
	for name, c := range map[string]struct {
		config *Config
		want   int
	}{
		"listed together":           {holding(t, "", ireland, "roles: [{roleName: Ireland}, {roleName: Iceland}]"), 0},
		"held together":             {holding(t, iceland, ireland, ireland), 0},
		"with an ID":                {holding(t, "", ireland, ireland, "roles: [{roleName: Iceland, roleId: 1}]"), 0},
		"a lone slip, by a profile": {holding(t, ireland, "", iceland), 1},
	} {
		if len(c.config.Warnings) != c.want {
			t.Errorf("%s: %v", name, c.config.Warnings)
		}
	}
}

func BenchmarkNearMisses(b *testing.B) {
	permissions := make([]string, 5000)
	for i := range permissions {
		permissions[i] = fmt.Sprintf("roles: [{roleName: Regional Brand %d}, {roleName: Market%c%c%cing}]", i, 'a'+i%26, 'a'+i/26%26, 'a'+i/676)
	}
	config := holding(b, "", permissions...)
	for b.Loop() {
		_ = nearMisses(config)
	}
}

func TestAnExpiryWarningNamesOnlyWhatIsLost(t *testing.T) {
	const base = "roles: [{roleName: R}], appGroup: [{appGroupName: P, appGroupPermissions: [view_tags], team: [{teamName: T}]}]"
	for entry, want := range map[string]string{
		"appGroup: [{appGroupName: P, appGroupPermissions: [view_pii, view_tags]":               "view_pii in workspace P",
		"appGroup: [{appGroupName: P, appGroupPermissions: [view_tags]":                         "",
		"appGroup: [{appGroupName: P, team: [{teamName: U}]":                                    "team U of workspace P",
		"appGroup: [{appGroupName: P, team: [{teamName: T, teamPermissions: [view_campaigns]}]": "view_campaigns in team T of workspace P",
		"appGroup: [{appGroupName: S, team: [{teamName: U}]":                                    "workspace S",
		"roles: [{roleName: R": "",
		"roles: [{roleName: Q": "role Q",
	} {
		got := ""
		for _, warning := range holding(t, base, entry+", expires: 2027-01-05}]").ExpiryWarnings("2027-01-01") {
			got += strings.TrimSuffix(strings.TrimPrefix(warning.Message, "u0@example.com loses "), " when it expires after 2027-01-05")
		}
		if got != want {
			t.Errorf("%s: loses %q, want %q", entry, got, want)
		}
	}
}
