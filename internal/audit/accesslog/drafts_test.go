package accesslog

import (
	"testing"

	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/entity"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func TestWhatALaterCommitTakesBack(t *testing.T) {
	pii := func(kind EventKind, workspace string, until perm.Date) Event {
		return Event{Kind: kind, packed: []packedGrant{{permission: "view_pii", rest: &audit.Grant{
			Scope: perm.WorkspaceScope, Workspace: workspace, Sources: []audit.Source{{Expires: until}},
		}}}}
	}
	gain, loss := pii(Gained, "Prod", ""), pii(Lost, "Prod", "")
	move := pii(Renamed, "Test", "")
	move.Renaming = &Renaming{Kind: entity.Workspace, From: "Prod", To: "Test"}
	for name, c := range map[string]struct {
		event Event
		later []Event
		want  ApprovalVerdict
	}{
		"a gain that is lost":     {gain, []Event{loss}, Draft},
		"lost elsewhere":          {gain, []Event{pii(Lost, "Test", "")}, Approved},
		"lost and gained again":   {gain, []Event{loss, gain}, Approved},
		"given a last day":        {gain, []Event{pii(Redated, "Prod", "2027-01-01")}, Draft},
		"moved, as if renamed":    {gain, []Event{move}, Draft},
		"a loss that is regained": {loss, []Event{gain}, Draft},
		"a joiner who goes":       {Event{Kind: Joined}, []Event{loss, {Kind: Left}}, Draft},
		"a joiner who returns":    {Event{Kind: Joined}, []Event{{Kind: Left}, {Kind: Joined}}, Approved},
	} {
		c.event.Approval = &Approval{Verdict: Approved}
		if got := c.event.splitBy(c.later); len(got) != 1 || got[0].Approval.Verdict != c.want {
			t.Errorf("%s: got %+v, want %s", name, got, c.want)
		}
	}
}
