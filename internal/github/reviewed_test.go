package github

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/signoff"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

func planComment(users int) (string, []plan.Change) {
	var p plan.Plan
	for i := range users {
		p.Changes = append(p.Changes, plan.Change{
			Action: plan.Update, UserName: fmt.Sprintf("u%d@example.com", i),
			Diff: []plan.Difference{{Op: plan.Add, Kind: plan.Permission, Workspace: "W", Value: "view_pii", Sensitive: true}},
		})
	}
	api := &API{job: Job{Getenv: func(string) string { return "" }}}
	return api.body("plan", report.PlanMarkdown(p, nil, nil), planNote(report.Outcome{})), p.Changes
}

func TestACommentVouchesForExactlyWhatItLists(t *testing.T) {
	body, changes := planComment(4000)
	shown := shownIn(body)
	if len(body) > maxBodyBytes || len(shown) < 1000 || len(shown) == len(changes) {
		t.Fatalf("%d bytes show %d of %d", len(body), len(shown), len(changes))
	}
	for _, change := range changes {
		if slices.Contains(shown, signoff.DigestOf(signoff.Items(change)[0].Key)) != strings.Contains(body, "`"+change.UserName+"`") {
			t.Fatalf("the data and the text disagree about %s", change.UserName)
		}
	}
}

func FuzzShownIn(f *testing.F) {
	body, _ := planComment(2)
	for _, seed := range []string{body, strings.ReplaceAll(body, "\n", "\r\n"), "\n" + shownStart + "AAAA" + noteEnd, shownStart + noteEnd, ""} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		shownIn(text)
		// Whatever the files put below the note, it adds nothing.
		if got := shownIn(body + text); len(got) != 2 {
			t.Fatalf("%d digests", len(got))
		}
	})
}

func TestWhichCommentsAreRecords(t *testing.T) {
	for body, want := range map[string]bool{
		"marker\n" + recordNote: true, "marker\n### apply\n\n**Applied: 0 created, 0 updated, 12 deleted.**": true,
		"marker\n### apply\n\n**Applied: 0 created, 0 updated, 0 deleted. 1 failed.**\n" + recordNote: false,
	} {
		if isRecord(body) != want {
			t.Errorf("%q: want %v", body, want)
		}
	}
}
