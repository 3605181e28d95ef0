package scim

import (
	"io"
	"net/http"
	"testing"
)

func TestGetMeansNoSuchUserOnlyWhenBrazeSaysSo(t *testing.T) {
	for _, c := range []struct {
		status       int
		body         string
		found, fails bool
	}{
		{http.StatusOK, `{"id": "u1", "userName": "a@example.com"}`, true, false},
		{http.StatusNotFound, `{"schemas": ["` + errorSchema + `"], "detail": "User not found"}`, false, false},
		{http.StatusNotFound, "<html>a proxy's page</html>", false, true},
		{http.StatusOK, `{"id": "u2", "userName": "b@example.com"}`, false, true},
		{http.StatusOK, "", false, true},
	} {
		user, err := serve(t, func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(c.status)
			_, _ = io.WriteString(w, c.body)
		}).Get(t.Context(), "u1")
		if (user != nil) != c.found || (err != nil) != c.fails {
			t.Errorf("%d %s: got %v, %v", c.status, c.body, user, err)
		}
	}
}

func TestCountSendsOnlyTheSpellingThatItIsGiven(t *testing.T) {
	client := serve(t, func(w http.ResponseWriter, r *http.Request) {
		replies := map[string]string{
			"": `{"totalResults": 250}`, `userName eq "a@example.com"`: `{"totalResults": 1}`,
			`userName eq "A@example.com"`: nobody,
		}
		_, _ = io.WriteString(w, replies[r.URL.Query().Get("filter")])
	})
	for userName, want := range map[string]int{"": 250, "a@example.com": 1, "A@example.com": 0} {
		if got, err := client.Count(t.Context(), userName); got != want || err != nil {
			t.Errorf("%q: got %d, %v", userName, got, err)
		}
	}
	if _, err := client.Count(t.Context(), "b@example.com"); err == nil {
		t.Error("an empty reply passed for a count")
	}
}

func TestDailyQuotaIsZeroUnlessAReplyGivesIt(t *testing.T) {
	for header, want := range map[string]int{"5000": 5000, "": 0, "-1": 0, "many": 0} {
		client := serve(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("X-Ratelimit-Limit", header)
			_, _ = io.WriteString(w, nobody)
		})
		if _, err := client.Count(t.Context(), ""); err != nil || client.DailyQuota() != want {
			t.Errorf("%q: got %d, %v", header, client.DailyQuota(), err)
		}
	}
}
