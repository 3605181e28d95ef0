package accesslog

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func listIn(workspace perm.Ref, permissions ...string) []desired.Grant {
	grant := desired.Grant{Kind: desired.WorkspaceGrant, Workspace: workspace}
	for _, permission := range permissions {
		grant.Permissions = append(grant.Permissions, desired.Permission{String: permission})
	}
	return []desired.Grant{grant}
}

func TestWhatCountsAsAChange(t *testing.T) {
	prod, byID, both := perm.Ref{Name: "Prod"}, perm.Ref{ID: "1"}, perm.Ref{Name: "Prod", ID: "1"}
	for name, c := range map[string]struct {
		before, after []desired.Grant
		want          string
	}{
		"another order":         {listIn(prod, "view_tags", "view_pii"), listIn(prod, "view_pii", "view_tags"), ""},
		"a second path":         {listIn(prod, "view_tags"), append(listIn(prod, "view_tags"), listIn(prod, "view_tags")...), ""},
		"a name beside the ID":  {listIn(byID, "view_tags"), listIn(both, "view_tags"), ""},
		"an ID beside the name": {listIn(prod, "view_tags"), listIn(both, "view_tags"), ""},
		"another ID":            {listIn(both, "view_tags"), listIn(perm.Ref{Name: "Prod", ID: "2"}, "view_tags"), "-view_tags +view_tags"},
		"one for another":       {listIn(prod, "view_tags"), listIn(prod, "view_pii"), "-view_tags +view_pii"},
		"an entry left empty":   {listIn(prod, "view_tags"), listIn(prod), "-view_tags +(no permissions)"},
	} {
		aligned, _ := alignRefs(c.before, c.after)
		d := newNameTracker().compareGrants(aligned, c.after)
		var got []string
		for _, held := range d.Lost {
			got = append(got, "-"+audit.GrantOf(held).Item())
		}
		for _, held := range d.Gained {
			got = append(got, "+"+audit.GrantOf(held).Item())
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestOnlyANewNameForAllHoldersIsARename(t *testing.T) {
	// Each word is one person's workspace. One that ends in + comes with view_pii.
	for change, want := range map[[2]string]int{
		{"A A", "B B"}: 1, {"A", "B"}: 0, {"A A A", "B B A"}: 0, {"A A B", "B B B"}: 0, {"A A", "B B+"}: 0, {"A A C C", "B B D D"}: 2,
	} {
		var moves, joins []transition
		for i := range strings.Fields(change[0]) {
			side := func(words string) personState {
				name, more := strings.CutSuffix(strings.Fields(words)[i], "+")
				permission := map[bool]string{true: "view_pii", false: "view_tags"}[more]
				return personState{presence: present, user: desired.User{Grants: listIn(perm.Ref{Name: name}, permission)}}
			}
			joins = append(joins, transition{key: fmt.Sprint(i), to: side(change[0])})
			moves = append(moves, transition{key: fmt.Sprint(i), from: side(change[0]), to: side(change[1])})
		}
		n := newNameTracker()
		n.follow(joins)
		if got := n.follow(moves); len(got) != want {
			t.Errorf("%q: got %v, want %d", change, got, want)
		}
	}
}

func TestATimeThatCannotBeEncodedIsRefusedBeforeWriting(t *testing.T) {
	odd := time.Date(2026, 1, 1, 0, 0, 0, 0, time.FixedZone("", 24*60*60))
	log := Log{Events: []Event{{}, {ReachedBraze: odd}}}
	if _, err := log.Document(); err == nil {
		t.Error("the first event would be written, and the second would fail")
	}
}
