package add

import (
	"os"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/edit/edittest"
	"github.com/scim-sync/scim-sync/internal/table"
)

func TestJoinersWritesOnlyWhatPassesTheCheck(t *testing.T) {
	files := map[string]string{
		"profiles/p.yaml": "permissions:\n  roles: [{roleName: Support}]\n",
		"jo.yaml":         "userName: jo@example.com\ndepartment: pm\nprofiles: [p]\n",
	}
	maya := []Joiner{{
		UserName: table.Cell{Text: "maya@example.com"},
		Name:     table.Cell{Text: "Maya Okafor"},
		Like:     table.Cell{Text: "jo@example.com"},
		Expires:  table.Cell{Text: "14d"},
	}}
	const want = "userName: maya@example.com\nname: {givenName: Maya, familyName: Okafor}\n" +
		"department: pm\nexpires: 2030-01-15\nprofiles: [p]\n"

	dir := edittest.Open(t, files)
	_, err := Joiners(dir, maya, "2030-01-01")
	if got, _ := os.ReadFile(dir.Shown("maya@example.com.yaml")); err != nil || string(got) != want {
		t.Errorf("%v\n got %q\nwant %q", err, got, want)
	}

	dir = edittest.Open(t, files)
	dir.Config.Users = append(dir.Config.Users, dir.Config.Users[0]) // so the result seems one user short
	_, err = Joiners(dir, maya, "2030-01-01")
	if err == nil || !strings.Contains(err.Error(), "would not be read as a user") {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(dir.Shown("maya@example.com.yaml")); err == nil {
		t.Error("the file was written")
	}
}
