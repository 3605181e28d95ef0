package revoke

import (
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/edit/edittest"
)

const extras = "permissions:\n  companyPermissions: [admin]\n"

func TestEditsTouchOnlyTheUserNamed(t *testing.T) {
	const a, b = "userName: a@example.com\n", "userName: b@example.com\n" + extras
	for revocation, want := range map[Revocation]string{
		DropExtras: b + "---\n" + a,
		DropUser:   b,
		MarkAbsent: b + "---\n" + a + extras + "state: absent\n",
	} {
		dir := edittest.Open(t, map[string]string{"all.yaml": b + "---\n" + a + extras})
		edits, err := Edits(dir, map[string]Revocation{"a@example.com": revocation})
		if got := string(edits["all.yaml"]); err != nil || got != want {
			t.Errorf("revocation %d: %v\n got %q\nwant %q", revocation, err, got, want)
		}
	}
}

func TestEditsAreProved(t *testing.T) {
	dir := edittest.Open(t, map[string]string{"a.yaml": "userName: a@example.com\n" + extras})
	dir.Config.Users[0].Department = "pm" // the file has none, so the edit seems to lose it
	_, err := Edits(dir, map[string]Revocation{"a@example.com": DropExtras})
	if err == nil || !strings.Contains(err.Error(), "would not leave a@example.com as decided") {
		t.Errorf("got %v", err)
	}
}
