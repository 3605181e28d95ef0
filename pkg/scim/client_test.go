package scim

import (
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

func serve(t *testing.T, handler http.HandlerFunc) *Client {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	client, err := New(Config{URL: server.URL, Origin: "https://origin.example", Token: "the-secret-token", RetryWait: time.Millisecond})
	if err != nil {
		t.Fatal(err)
	}
	return client
}

func replying(body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, body) }
}

const nobody = `{"schemas": ["urn:ietf:params:scim:api:messages:2.0:ListResponse"], "totalResults": 0, "Resources": []}`

func TestDocumentedReplyShapes(t *testing.T) {
	client := serve(t, replying(`{"schemas": ["urn:ietf:params:scim:api:messages:2.0:ListResponse"], "totalResults": 1, "Resources": [{
		"userName": "A@example.com", "id": "dfa2-45b7", "name": {"givenName": "A", "familyName": "B"}, "somethingNew": {"x": 1},
		"createdAt": "2024 Nov 11, 4:20 PM", "lastSignInAt": "Thursday, January 1, 1970 12:00:00 AM",
		"permissions": {"companyPermissions": null,
			"roles": [{"roleName": "Support", "roleId": "r1", "appGroup": [{"appGroupId": "w1", "appGroupName": "Production",
				"appGroupPermissionSets": [{"appGroupPermissionSetName": "Old", "appGroupPermissionSetID": "s1", "permissions": ["basic_access"]}]}]}],
			"appGroup": [
				{"appGroupId": "w2", "appGroupName": "Staging", "appGroupPermissions": ["brand_new"],
					"team": [{"teamId": "t1", "teamName": "Growth", "teamPermissions": ["admin"]}]},
				{"appGroupId": "w1", "appGroupName": "Production",
					"appGroupPermissionSets": [{"appGroupPermissionSetName": "New", "appGroupPermissionSetId": "s2", "permissions": ["view_pii"]}]}]}}]}`))
	want := &perm.User{
		ID: "dfa2-45b7", UserName: "A@example.com", Name: perm.Name{Given: "A", Family: "B"},
		CreatedAt: "2024 Nov 11, 4:20 PM", LastSignInAt: "Thursday, January 1, 1970 12:00:00 AM",
		Permissions: perm.Permissions{
			Roles: []perm.Role{{Name: "Support", ID: "r1", Workspaces: []perm.Workspace{
				{Name: "Production", ID: "w1", Sets: []perm.Set{{Name: "Old", ID: "s1", Permissions: []string{"basic_access"}}}},
			}}},
			Workspaces: []perm.Workspace{
				{Name: "Staging", ID: "w2", Permissions: []string{"brand_new"}, Teams: []perm.Team{{Name: "Growth", ID: "t1", Permissions: []string{"admin"}}}},
				{Name: "Production", ID: "w1", Sets: []perm.Set{{Name: "New", ID: "s2", Permissions: []string{"view_pii"}}}},
			},
		},
	}
	got, err := client.Find(t.Context(), "a@example.com")
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Errorf("%v\n%s", err, diff)
	}
}

func TestOnlyAWellFormedListMeansNoSuchUser(t *testing.T) {
	for _, body := range []string{nobody, `{"totalResults": 0}`, `{"totalResults": 0, "Resources": null}`} {
		if user, err := serve(t, replying(body)).Find(t.Context(), "a@example.com"); user != nil || err != nil {
			t.Errorf("%s: %v, %v", body, user, err)
		}
	}
	for _, body := range []string{
		``, `null`, `{}`, `[]`, `<html>Sign in</html>`, `{"Resources": []}`, `{"totalResults": 1, "Resources": []}`, `{"totalResults": "0"}`,
		`{"schemas": ["urn:ietf:params:scim:api:messages:2.0:Error"], "totalResults": 0}`,
		`{"totalResults": 0, "Resources": [{"id": "1", "userName": "a@example.com"}]}`,
		`{"totalResults": 1, "Resources": [{"userName": "a@example.com"}]}`,
		`{"totalResults": 1, "Resources": [{"id": "1", "userName": "b@example.com"}]}`,
		`{"totalResults": 2, "Resources": [{"id": "1", "userName": "a@example.com"}, {"id": "2", "userName": "A@example.com"}]}`,
		nobody + "x", nobody + strings.Repeat(" ", 4<<20),
	} {
		if user, err := serve(t, replying(body)).Find(t.Context(), "a@example.com"); user != nil || err == nil {
			t.Errorf("%.80s: %v, %v", body, user, err)
		}
	}
	if _, err := serve(t, http.NotFound).Find(t.Context(), "a@example.com"); err == nil {
		t.Error("a 404 passed for no such user")
	}
}

func TestWhatGoesOnTheWire(t *testing.T) {
	var requests []string
	connections := map[string]bool{}
	client := serve(t, func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		requests, connections[r.RemoteAddr] = append(requests, strings.TrimSpace(r.Method+" "+r.RequestURI+" "+string(body))), true
		if headers := r.Header.Get("Authorization") + " " + r.Header.Get("X-Request-Origin") + " " + r.Header.Get("Content-Type"); headers != "Bearer the-secret-token https://origin.example application/json" {
			t.Errorf("headers: %s", headers)
		}
		switch r.Method {
		case http.MethodGet:
			replying(nobody)(w, r)
		case http.MethodDelete:
			w.WriteHeader(http.StatusNoContent)
		default:
			replying(`{"id": "1", "userName": "a@example.com"}`)(w, r)
		}
	})
	user := perm.User{UserName: "a@example.com", Name: perm.Name{Given: "A", Family: "B"}, Department: "pm"}
	_, findErr := client.Find(t.Context(), "A+b&c@example.com")
	_, createErr := client.Create(t.Context(), user)
	user.Permissions.Workspaces = []perm.Workspace{
		{Name: "W", ID: "w1", Sets: []perm.Set{{Name: "S", Permissions: []string{"view_pii"}}}},
		{Name: "X", Teams: []perm.Team{{Name: "T"}}},
	}
	_, replaceErr := client.Replace(t.Context(), "../x?y", user)
	if err := errors.Join(findErr, createErr, replaceErr, client.Delete(t.Context(), "1")); err != nil {
		t.Fatal(err)
	}
	const schemas, person = `{"schemas":["urn:ietf:params:scim:schemas:core:2.0:User"],`, `"name":{"givenName":"A","familyName":"B"},"department":"pm",`
	want := []string{
		"GET /scim/v2/Users?filter=userName%20eq%20%22A%2Bb%26c%40example.com%22",
		"GET /scim/v2/Users?filter=userName%20eq%20%22a%2Bb%26c%40example.com%22",
		"POST /scim/v2/Users " + schemas + `"userName":"a@example.com",` + person + `"permissions":{"companyPermissions":[],"roles":[],"appGroup":[]}}`,
		"PUT /scim/v2/Users/..%2Fx%3Fy " + schemas + person + `"permissions":{"companyPermissions":[],"roles":[],"appGroup":[` +
			`{"appGroupId":"w1","appGroupPermissionSets":[{"appGroupPermissionSetName":"S"}],"team":[]},` +
			`{"appGroupName":"X","appGroupPermissions":[],"team":[{"teamName":"T","teamPermissions":[]}]}]}}`,
		"DELETE /scim/v2/Users/1",
	}
	if !slices.Equal(requests, want) || len(connections) != 1 {
		t.Errorf("%d connections\n%s", len(connections), cmp.Diff(want, requests))
	}
	if client.Delete(t.Context(), "..") == nil {
		t.Error("an ID that climbs the path was sent")
	}
}

func TestEndpoints(t *testing.T) {
	for text, want := range map[string]string{
		"US-01": "https://rest.iad-01.braze.com", "us-08": "https://rest.iad-08.braze.com", "US-10": "https://rest.us-10.braze.com",
		"EU-02": "https://rest.fra-02.braze.eu", "KR-01": "https://rest.kr-01.braze.com",
		"https://REST.iad-01.braze.com:443/scim/v2/\n": "https://rest.iad-01.braze.com",
		"http://[::1]:8080":                            "http://[::1]:8080",
	} {
		if got, err := parseEndpoint(text); got != want+"/scim/v2" || err != nil {
			t.Errorf("%q: %q, %v", text, got, err)
		}
	}
	for _, text := range []string{"US-09", "rest.iad-01.braze.com", "http://braze.example", "http://localhost.example", "https://u:secret@braze.example", "https://braze.example?secret", "ftp://localhost"} {
		if _, err := parseEndpoint(text); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestRetryAfterForms(t *testing.T) {
	inAnHour := parseRetryAfter(time.Now().Add(time.Hour).UTC().Format(http.TimeFormat))
	if parseRetryAfter("7") != 7*time.Second || parseRetryAfter("-1") != 0 || parseRetryAfter("soon") != 0 || inAnHour < 50*time.Minute || inAnHour > time.Hour {
		t.Error("misread")
	}
	pauses := &askedPause{atLeast: time.Minute}
	if pauses.NextBackOff() < time.Minute {
		t.Error("the pause is shorter than Braze asked")
	}
}

func TestWhenA403EndsTheRun(t *testing.T) {
	for _, c := range []struct {
		replies string // x is a 403
		halts   bool
	}{
		{"xx", false}, {"xxx", true}, {"xx." + strings.Repeat("x", 24) + ".x", false}, {"." + strings.Repeat("x", 25), true},
	} {
		next := 0
		client := serve(t, func(w http.ResponseWriter, r *http.Request) {
			if c.replies[next] == 'x' {
				w.WriteHeader(http.StatusForbidden)
			}
			next++
			replying(nobody)(w, r)
		})
		var err error
		for range c.replies {
			_, err = client.Find(t.Context(), "a@example.com")
		}
		if next != len(c.replies) || errors.Is(err, ErrHalted) != c.halts || !errors.Is(err, ErrForbidden) || Status(err) != 403 {
			t.Errorf("%s: %v after %d requests", c.replies, err, next)
		}
	}
}
