package address

import (
	"slices"
	"strings"
	"testing"
)

func TestValid(t *testing.T) {
	for text, want := range map[string]bool{
		"a+tag@example.com": true, "o'neil@mail.example.com": true, "zoë@example.com": true,
		"": false, "a@example": false, ".a@example.com": false, "a.@example.com": false, "a..b@example.com": false,
		"a@-example.com": false, "A <a@example.com>": false, "a@example.com\n": false, strings.Repeat("a", 243) + "@example.com": false,
	} {
		if Valid(text) != want {
			t.Errorf("Valid(%q) is not %v", text, want)
		}
	}
	for text, want := range map[string]bool{"example.com": true, "*.example.com": true, "*": false, "@example.com": false} {
		if ValidDomain(text) != want {
			t.Errorf("ValidDomain(%q) is not %v", text, want)
		}
	}
}

func TestIdentityIgnoresCaseAndTheEncodingOfAccents(t *testing.T) {
	got := Unique([]string{"Zo\u00eb@example.com", "zoe\u0308@EXAMPLE.com", "a@example.com"})
	slices.SortFunc(got, Compare)
	if want := []string{"a@example.com", "Zo\u00eb@example.com"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestGlobs(t *testing.T) {
	for _, c := range []struct {
		glob           string
		valid, matches bool
	}{
		{"*@EXAMPLE.com", true, true}, {"a/b@example.com", true, true}, {"a?b@*", true, true}, {"*@*.example.com", true, false},
		{"[a", false, false}, {"@example.com", false, false}, {"example.com", false, false}, {"a*, b*", false, false},
	} {
		if err, matches := CheckGlob(c.glob), Matches([]string{c.glob}, "A/b@example.com"); (err == nil) != c.valid || matches != c.matches {
			t.Errorf("%q: error %v, matches %v", c.glob, err, matches)
		}
	}
}

func TestAsMeant(t *testing.T) {
	for typed, want := range map[string]string{
		"“*@agency.example”": "*@agency.example", "‘o’neil@x.example’": "o'neil@x.example", "mailto:a@x.example.": "a@x.example",
		"a–b＠x.example\u00a0": "a-b@x.example", "'t.hart@x.example": "'t.hart@x.example", "[a-c]?@x.example": "[a-c]?@x.example",
	} {
		if got := AsMeant(typed); got != want {
			t.Errorf("%q is read as %q, want %q", typed, got, want)
		}
	}
}
