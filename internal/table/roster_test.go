package table

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func read(t *testing.T, content string) (addresses string, warnings string, err error) {
	path := filepath.Join(t.TempDir(), "roster.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	found, problems, err := ReadRoster(path)
	return strings.Join(found, " "), problems.Error(), err
}

func TestEveryShapeGivesTheSameAddresses(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("Name\tEmail\r\nZoë\ta+x@example.com\r\nB\to'b@example.com\r\n")
	for name, content := range map[string]string{
		"a column":       "a+x@example.com\no'b@example.com",
		"title rows":     "\ufeffCompany users\n\nsep=;\nName;Email\nA;a+x@example.com\n;\nB;\"o'b@example.com\"\n",
		"curly quotes":   "‘a+x@example.com’ o’b@example.com",
		"pipes":          "A|a+x@example.com|1\rB|o'b@example.com|2\r",
		"UTF-16":         utf16,
		"Windows-1252":   "Zo\xeb,a+x@example.com\xa0\n\x93o'b@example.com\x94\n",
		"a mail header":  "A <a+x@example.com>, mailto:o'b@example.com. A again: 'a+x@example.com'",
		"security event": "CreatedAt,EmailAtTimeOfEvent,CurrentEmail,JsonProperties\n1,a+x@example.com,5f1c0a77,\"{\"\"to\"\":\"\"\\u003co'b@example.com\\u003e\"\"}\"\n",
	} {
		if got, warnings, err := read(t, content); got != "a+x@example.com o'b@example.com" || warnings != "" || err != nil {
			t.Errorf("%s: %q, %q, %v", name, got, warnings, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for content, cause := range map[string]string{
		"Name\nMaya\n":              "no email address",
		"PK\x03\x04a@example.com":   "workbook",
		"x\nzo\xeb@example.com\n":   `:2:1: the address "zo\xeb@example.com" is not UTF-8`,
		"\xff\xfea\x00@\x00b\x00\n": "damaged",
	} {
		if _, _, err := read(t, content); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: %v, want %q", content, err, cause)
		}
	}
}

func TestANearAddressIsAWarning(t *testing.T) {
	if got, warnings, _ := read(t, "a@example.com\nb@example\n"); got != "a@example.com" || !strings.Contains(warnings, `:2:1: "b@example" is not an address`) {
		t.Errorf("%q, %q", got, warnings)
	}
}

func TestEachSpellingIsKeptForTheSearch(t *testing.T) {
	if got, _, err := read(t, "a@example.com A@EXAMPLE.COM"); got != "a@example.com A@EXAMPLE.COM" || err != nil {
		t.Errorf("%q, %v", got, err)
	}
}

func TestAnInvisibleCharacterDoesNotCutAnAddress(t *testing.T) {
	if got, warnings, err := read(t, "\u202aa@example.com\u202c jo\u200bann@example.com"); got != "a@example.com" || warnings == "" || err != nil {
		t.Errorf("%q, %q, %v", got, warnings, err)
	}
}
