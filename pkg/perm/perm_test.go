package perm

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestCatalogIsConsistent(t *testing.T) {
	seen := map[scopedString]bool{}
	for _, entry := range Catalog() {
		key := scopedString{entry.Scope, entry.String}
		knownScope := entry.Scope == CompanyScope || entry.Scope == WorkspaceScope || entry.Scope == TeamScope
		knownVocabulary := entry.Vocabulary == Granular || entry.Vocabulary == Legacy || entry.Vocabulary == Both
		if seen[key] || !knownScope || !knownVocabulary || entry.DashboardName == "" || entry.String != strings.ToLower(entry.String) {
			t.Errorf("repeated or malformed: %+v", entry)
		}
		seen[key] = true
	}
	for _, row := range catalog().Migrations {
		for _, s := range append([]string{row.Legacy}, row.Granular...) {
			if !seen[scopedString{row.Scope, s}] {
				t.Errorf("the row of %s names %s, which is no %s permission", row.Legacy, s, row.Scope)
			}
		}
		// A legacy string must not hide a sensitive one.
		legacy, _ := Lookup(WorkspaceScope, row.Legacy)
		for _, s := range row.Granular {
			if entry, _ := Lookup(WorkspaceScope, s); entry.Sensitive && !legacy.Sensitive {
				t.Errorf("%s grants %s but is not marked sensitive", row.Legacy, s)
			}
		}
	}
}

func TestParseDate(t *testing.T) {
	for _, text := range []string{"2027-03-04", "2027-3-4", "2027/03/04", "4 March 2027", "Mar 4, 2027", "04-Mar-2027"} {
		if got, err := ParseDate(text); got != "2027-03-04" || err != nil {
			t.Errorf("%q: %q, %v", text, got, err)
		}
	}
	for text, cause := range map[string]string{
		"03/04/2027": "two ways", "3.4.27": "two ways", "03-04-2027": "two ways",
		"31/03/2027": "YYYY-MM-DD", "2027-02-30": "YYYY-MM-DD", "2027-03-04T10:00:00+09:00": "YYYY-MM-DD", "soon": "YYYY-MM-DD",
	} {
		if _, err := ParseDate(text); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: %v, want %q", text, err, cause)
		}
	}
}

func TestAGrantHoldsThroughItsDate(t *testing.T) {
	if expires := Date("2027-03-31"); expires.Lapsed("2027-03-31") || !expires.Lapsed(expires.AddDays(1)) || Date("").Lapsed("9999-12-31") {
		t.Error("the last day is wrong")
	}
}

func TestTimestampDate(t *testing.T) {
	for _, c := range []struct {
		text Timestamp
		date Date
		ok   bool
	}{
		{"2024 Nov 11, 4:20 PM", "2024-11-11", true},
		{"2024 Nov 01,  4:20\u202fPM", "2024-11-01", true},
		{"Monday, November 11, 2024 4:20:00 PM", "2024-11-11", true},
		{"N/A", "", true},
		{"Thursday, January 1, 1970 12:00:00 AM", "", true},
		{"11/12/2024", "", false},
		{"", "", false},
	} {
		if date, ok := c.text.Date(); date != c.date || ok != c.ok {
			t.Errorf("%q: %q, %v", c.text, date, ok)
		}
	}
}

func TestOnlyActiveFalseIsKept(t *testing.T) {
	const ordinary = `{"userName":"a","name":{"givenName":"","familyName":""},"permissions":{}`
	for _, active := range []string{"false", "true", "null", `"false"`, "0", "[false]", `{"value": false}`} {
		var user User
		if err := json.Unmarshal([]byte(ordinary+`, "active" : `+active+" }"), &user); err != nil {
			t.Fatalf("%s: %v", active, err)
		}
		want := ordinary + "}"
		if active == "false" {
			want = ordinary + `,"active":false}`
		}
		if got, _ := json.Marshal(user); string(got) != want || user.Suspended() != (active == "false") {
			t.Errorf("%s: got %s, suspended %t", active, got, user.Suspended())
		}
	}
}
