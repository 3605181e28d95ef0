package desired

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func load(name, content string) (*Config, error) {
	return Load(fstest.MapFS{name: {Data: []byte(content)}}, "users")
}

func only(t *testing.T, name, content string) perm.User {
	t.Helper()
	config, err := load(name, content)
	if err != nil || len(config.Users) != 1 {
		t.Fatalf("%v\nin:\n%s", err, content)
	}
	user := config.Users[0]
	tree, _ := Unite(user.UserName, user.Grants)
	return perm.User{UserName: user.UserName, Name: user.Name, Department: user.Department, Permissions: tree}
}

const clean = `userName: a@example.com
name: {givenName: Zoë, familyName: No}
department: pm
permissions:
  roles: [{roleId: 0123}]
  appGroup:
    - {appGroupId: 1234e56, appGroupPermissions: [view_pii]}
    - {appGroupName: Null, appGroupPermissions: [view_pii]}
`

var cleanUser = perm.User{
	UserName: "a@example.com", Name: perm.Name{Given: "Zoë", Family: "No"}, Department: "pm",
	Permissions: perm.Permissions{
		Roles:      []perm.Role{{ID: "0123"}},
		Workspaces: []perm.Workspace{{ID: "1234e56", Permissions: []string{"view_pii"}}, {Name: "Null", Permissions: []string{"view_pii"}}},
	},
}

func TestAFileAsPeopleSaveItReadsLikeACleanOne(t *testing.T) {
	wide := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, mark).NewEncoder().String(clean)
		return text
	}
	for name, content := range map[string]string{
		"clean.yaml":      clean,
		"deep/er/a.YML":   clean,
		"bom.yaml":        "\ufeff" + clean,
		"crlf.yaml":       strings.ReplaceAll(clean, "\n", "\r\n"),
		"utf16le.yaml":    wide(unicode.LittleEndian, unicode.UseBOM),
		"utf16be.yaml":    wide(unicode.BigEndian, unicode.UseBOM),
		"utf16plain.yaml": wide(unicode.LittleEndian, unicode.IgnoreBOM),
		"documents.yaml":  "---\n# nobody\n---\n" + clean + "---\n",
		"case.yaml":       strings.NewReplacer("view_pii", "View_PII", ": pm", ": PM").Replace(clean),
		"anchors.yaml": strings.NewReplacer("- {appGroupId", "- &first {appGroupId",
			"{appGroupName: Null, appGroupPermissions: [view_pii]}", "{<<: *first, appGroupId: ~, appGroupName: Null}").Replace(clean),
	} {
		if diff := cmp.Diff(cleanUser, only(t, name, content)); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

func TestAPastedReplyIsAValidFile(t *testing.T) {
	const reply = `{"schemas": ["urn:ietf:params:scim:schemas:core:2.0:User"], "id": "dfa245b7", "userName": "a@example.com",
	"name": {"givenName": "A", "familyName": "B"}, "department": null, "createdAt": "2024 Nov 11, 4:20 PM", "lastSignInAt": "N/A",
	"permissions": {"companyPermissions": null,
		"roles": [{"roleName": "R", "roleId": "1", "appGroup": [{"appGroupId": "2", "appGroupPermissions": ["not_in_any_catalog"]}]}],
		"appGroup": [{"appGroupId": "2", "appGroupName": "W", "appGroupPermissions": ["view_tags"], "team": [],
			"appGroupPermissionSets": [{"appGroupPermissionSetName": "S", "appGroupPermissionSetID": "3", "permissions": ["manage_tags"]}]}]}}`
	want := perm.Permissions{
		Roles:      []perm.Role{{Name: "R", ID: "1"}},
		Workspaces: []perm.Workspace{{Name: "W", ID: "2", Sets: []perm.Set{{Name: "S", ID: "3"}}}},
	}
	for _, content := range []string{reply, `{"totalResults": 1, "Resources": [` + reply + `]}`} {
		if diff := cmp.Diff(want, only(t, "a.yaml", content).Permissions); diff != "" {
			t.Error(diff)
		}
	}
}

func TestLimitsAndAmbiguityAreRefusedWithTheirCause(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 10; i++ {
		bomb += fmt.Sprintf("a%d: &a%d [%s]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 9))
	}
	for _, c := range [][2]string{
		{clean + "#" + strings.Repeat("x", 1<<20), "users/a.yaml:1:1: the file is larger than the limit of 1 MiB"},
		{bomb, "aliases expand to more than the limit of 500,000 values"},
		{"id: &a [*a]", "nested deeper than the limit of 32 levels"},
		{"id: " + strings.Repeat("[", 40) + strings.Repeat("]", 40), "nested deeper than the limit of 32 levels"},
		{strings.Repeat("[", 500_000), "nested deeper than the limit of 32 levels"},
		{strings.Replace(clean, "ë", "\xeb", 1), "users/a.yaml:2:21: byte 0xEB is not UTF-8"},
		{"userName: a@example.com\nname:\n\tgivenName: A\n", "users/a.yaml:3:1: invalid YAML"},
		{"userName: a@example.com\n<<<<<<< HEAD\nid: 1\n=======\n", "users/a.yaml:2:1: invalid YAML"},
		{"userName: !secret x", `users/a.yaml:1:11: the YAML tag "!secret" is not supported`},
		{"userName: a\u200b@example.com", `userName "a\u200b@example.com" is not an email address`},
		{"userName: a@example.com\nexpires:\n", "expires has no date"},
		{"# userName: a@example.com\n", "users/a.yaml:1:1: this file declares no user"},
		{"userName: a@example.com\npermissions: {companyPermissions: [" + strings.Repeat("x,", 100_000) + "]}", "more than 100 errors in this file"},
	} {
		if _, err := load("a.yaml", c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.60q: got %.300v, want %q", c[0], err, c[1])
		}
	}
}

func TestCommonMistakesAreNamed(t *testing.T) {
	for content, want := range map[string]string{
		"```yaml\n" + clean + "```\n":                                  "1:1 remove the Markdown fence",
		strings.Replace(clean, ": pm", ":\u00a0pm", 1):                 "3:12 this is a no-break space",
		strings.Replace(clean, ": pm", ": ｐｍ", 1):                      `3:13 did you mean "pm"?`,
		strings.Replace(clean, ": pm", ": p\x00m", 1):                  "3:14 remove the invisible control character",
		"ignore: [*@agency.example]":                                   "1:10 put quotes around a pattern",
		strings.Replace(clean, "view_pii", "edit_banner_templates", 1): `7:51 did you mean "view_banner_templates"? Otherwise: "scim-sync permissions"`,
	} {
		_, err := load("a.yaml", content)
		if p := diag.Of(err)[0]; !strings.HasPrefix(fmt.Sprintf("%d:%d %s", p.Line, p.Column, p.Hint), want) {
			t.Errorf("got %v (%s), want %q", p, p.Hint, want)
		}
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(clean)
	f.Add("protect: ['*@a.b']\nrules: [{name: x, limit: {permission: admin, users: 1}}]")
	f.Add("<<: [&a {permissions: {appGroup: [{appGroupName: a, appGroupPermissionSets: [{}]}]}}, *a]\nprofiles: [{name: a}]")
	f.Fuzz(func(t *testing.T, content string) {
		for _, name := range []string{"a.yaml", "scim-sync.yaml", "profiles/p.yaml"} {
			if _, err := load(name, content); err != nil && !strings.HasPrefix(err.Error(), "users/"+name+":") {
				t.Errorf("an error with no place: %v", err)
			}
		}
	})
}
