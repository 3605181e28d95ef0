package tidy

import (
	"fmt"
	"testing"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/edittest"
	"github.com/scim-sync/scim-sync/internal/mining"
)

func TestAProposalThatChangesAccessIsCaught(t *testing.T) {
	files := map[string]string{}
	for i := range 4 {
		files[fmt.Sprint(i, ".yaml")] = fmt.Sprintf("userName: u%d@example.com\npermissions:\n  appGroup:\n    - appGroupName: Production\n"+
			"      appGroupPermissions: [view_campaigns, view_canvases, view_segments, view_tags]\n", i)
	}
	dir := edittest.Open(t, files)
	for name, c := range map[string]struct {
		spoil  func(*proposal)
		faulty int
	}{
		"as found":          {func(*proposal) {}, 0},
		"a permission more": {func(p *proposal) { p.profiles[0].Grants[0].Permissions[0].String = "view_pii" }, 4},
		"no reference":      {func(p *proposal) { p.rewrites[0].profiles, p.rewrites[0].exceptions = nil, nil }, 1},
	} {
		m := newModel(dir.Config, nil, nil)
		proposed := m.propose(mining.Mine(m.company), nil)
		c.spoil(&proposed)
		if after, faulty := (&tidier{dir: dir, config: dir.Config}).try(proposed, edit.Edits{}); after == nil || len(faulty) != c.faulty {
			t.Errorf("%s: the faulty users are %v, want %d", name, faulty, c.faulty)
		}
	}
}
