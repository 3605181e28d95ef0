package source

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/history/historytest"
)

func TestWhatEachPathIs(t *testing.T) {
	for name, want := range map[string]Kind{
		"a.yaml": UsersFile, "x/A.YML": UsersFile, "x/scim-sync.yaml": UsersFile, "Profiles/p.yaml": ProfileFile,
		"SCIM-SYNC.yml": SettingsFile, "a.json": ForeignFile, "README.md": SkippedFile, "x/.old/a.yaml": SkippedFile,
	} {
		if got := Classify(name); got != want {
			t.Errorf("%s: got %d, want %d", name, got, want)
		}
	}
}

func TestPartOfADirectoryIsRefused(t *testing.T) {
	dir := historytest.Repository(t, historytest.Files{SettingsName: "{}", "it/a.yaml": "userName: a@example.com"})
	if err := CheckDir(dir); err != nil {
		t.Error(err)
	}
	if err := CheckDir(filepath.Join(dir, "it")); err == nil || !strings.Contains(err.Error(), "lies below") {
		t.Errorf("got %v", err)
	}
}

func TestAUserInAFileThatIsNotReadIsFound(t *testing.T) {
	dir := t.TempDir()
	historytest.Write(t, dir, historytest.Files{"jo.json": `{"userName": "Jo@example.com"}`})
	unread, err := FindUnread(dir)
	if err != nil || unread.StandingFor("jo@example.com", "") == "" || unread.StandingFor("al@example.com", "") != "" {
		t.Errorf("%+v, %v", unread, err)
	}
}
