package adopt

import (
	"testing"

	"github.com/scim-sync/scim-sync/pkg/perm"
)

func TestAddExtraPermissionsKeepsTheRestOfTheSettings(t *testing.T) {
	const block = "extraPermissions:\n  workspace:\n    - fresh\n"
	for _, c := range [][2]string{
		{"", block},
		{"# only a comment", "# only a comment\n" + block},
		{"maxDeletes:   2 # few\n\n# protect: []\n", "maxDeletes:   2 # few\n" + block + "\n# protect: []\n"},
		{"maxDeletes: 2\r\n...\r\n", "maxDeletes: 2\r\nextraPermissions:\r\n  workspace:\r\n    - fresh\r\n...\r\n"},
		{"# above\nextraPermissions:\n  workspace: [old] # beside\n  # below\n\n# next\nmaxDeletes:   2\n",
			"# above\nextraPermissions:\n  workspace: [old, fresh] # beside\n  # below\n\n# next\nmaxDeletes:   2\n"},
		{"extraPermissions:\nmaxDeletes:   2\n", block + "maxDeletes:   2\n"},
		{"{maxDeletes: 2}\n", "{maxDeletes: 2, extraPermissions: {workspace: [fresh]}}\n"},
	} {
		if got, err := addExtraPermissions([]byte(c[0]), map[perm.Scope][]string{perm.WorkspaceScope: {"fresh"}}); string(got) != c[1] || err != nil {
			t.Errorf("%q: %v\n got %q\nwant %q", c[0], err, got, c[1])
		}
	}
}
