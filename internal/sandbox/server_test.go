package sandbox

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestItIsAsStrictAsBraze(t *testing.T) {
	company := Sample()
	company.Quota = 12
	server := New(company)
	url, stop, err := server.Listen()
	if err != nil {
		t.Fatal(err)
	}
	defer stop()
	user := func(userName, permissions string) string {
		return `{"schemas": ["` + userSchema + `"], "userName": "` + userName + `", "name": {"givenName": "A", "familyName": "B"}, "department": "pm", "permissions": ` + permissions + `}`
	}
	workspace := func(entry string) string { return user("new@example.com", `{"appGroup": [`+entry+`]}`) }
	const search = "?filter=userName%20eq%20%22a@example.com%22"
	for _, c := range []struct {
		method, path, without, body string
		status                      int
	}{
		{"GET", search, "Authorization", "", 401},
		{"GET", search, "X-Request-Origin", "", 401},
		{"GET", search, "Content-Type", "", 400},
		{"GET", "", "", "", 400},
		{"GET", "?filter=userName%20co%20%22a%22", "", "", 400},
		{"GET", "/" + company.Users[0].ID, "", "", 200},
		{"DELETE", "/nobody", "", "", 404},
		{"POST", "", "", user("MAYA@example.com", `{"appGroup": []}`), 409},
		{"POST", "", "", user("new@example.com", `{"appGroup": [], "roles": null}`), 400},
		{"POST", "", "", workspace(`{"appGroupName": "Nowhere", "appGroupPermissions": []}`), 400},
		{"POST", "", "", workspace(`{"appGroupName": "Staging", "appGroupPermissions": ["fly"]}`), 400},
		{"POST", "", "", workspace(`{"appGroupName": "Staging", "appGroupPermissions": [], "appGroupPermissionSets": [{"appGroupPermissionSetName": "Analyst"}]}`), 400},
		{"POST", "", "", workspace(`{"appGroupName": "Staging", "appGroupPermissions": []}`), 201},
		{"GET", search, "", "", 200},
		{"GET", search, "", "", 429},
	} {
		request, _ := http.NewRequestWithContext(t.Context(), c.method, url+usersPath+c.path, strings.NewReader(c.body))
		request.Header = http.Header{"Authorization": {"Bearer " + server.Token}, "X-Request-Origin": {Origin}, "Content-Type": {"application/json"}}
		request.Header.Del(c.without)
		reply, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		reply.Body.Close()
		if reply.StatusCode != c.status {
			t.Errorf("%+v: got %d", c, reply.StatusCode)
		}
	}
}

func TestAFileThatWouldBeMisreadIsRefusedAndKept(t *testing.T) {
	sample := string(sampleYAML)
	for content, cause := range map[string]string{
		strings.Replace(sample, "Okafor", "No", 1):                                                    "familyName cannot be a bool",
		strings.Replace(sample, "63b7f0c2d41a", "0123", 1):                                            "teamId cannot be a number",
		strings.Replace(sample, "formatVersion: 1", "formatVersion: 2", 1):                            "reads up to 1",
		strings.Replace(sample, "- roleName: Support\n    roleId", "- roleName: Gone\n    roleId", 1): `there is no role "Support"`,
		sample + "---\nusers: []\n":                                                                   "2 YAML documents",
		"userName: a@example.com\n":                                                                   "no formatVersion",
	} {
		path := filepath.Join(t.TempDir(), "sandbox.yaml")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := Open(path)
		if kept, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), cause) || string(kept) != content {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}
