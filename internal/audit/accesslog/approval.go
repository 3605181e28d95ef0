package accesslog

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/scim-sync/scim-sync/internal/english"
)

// Approval is what GitHub says of the review of a commit.
type Approval struct {
	Verdict     ApprovalVerdict `json:"verdict"`
	PullRequest int             `json:"pullRequest,omitempty"`
	URL         string          `json:"url,omitempty"`
	OpenedBy    string          `json:"openedBy,omitempty"`
	MergedAt    time.Time       `json:"mergedAt,omitzero"`
	// ApprovedBy are those who approved the commit that was merged, or else an older one.
	ApprovedBy []string `json:"approvedBy,omitempty"`
}

// ApprovalVerdict sums an approval up.
type ApprovalVerdict string

// The verdicts.
const (
	Approved        ApprovalVerdict = "approved"
	ApprovedOlder   ApprovalVerdict = "olderCommitApproved"
	NotApproved     ApprovalVerdict = "notApproved"
	NoPullRequest   ApprovalVerdict = "noPullRequest"
	UnknownApproval ApprovalVerdict = "unknown"
)

// Commits lists the commit of each event once, newest first.
func (l *Log) Commits() []string {
	var commits []string
	seen := map[string]bool{}
	for i := len(l.Events) - 1; i >= 0; i-- {
		if commit := l.Events[i].Commit; !seen[commit] {
			commits, seen[commit] = append(commits, commit), true
		}
	}
	return commits
}

// AddApprovals gives each event the approval of its commit. One that is missing is unknown.
func (l *Log) AddApprovals(byCommit map[string]Approval) {
	l.approvals = true
	for i := range l.Events {
		approval, ok := byCommit[l.Events[i].Commit]
		if !ok {
			approval.Verdict = UnknownApproval
		}
		l.Events[i].Approval = &approval
	}
}

func (a Approval) String() string {
	pull := fmt.Sprintf("pull request %d by %s", a.PullRequest, a.OpenedBy)
	approvers := english.List(a.ApprovedBy, len(a.ApprovedBy))
	switch {
	case a.Verdict == Approved:
		return pull + ", approved by " + approvers
	case a.Verdict == ApprovedOlder:
		return "! " + pull + ": only an older commit was approved, by " + approvers
	case a.Verdict == NotApproved:
		return "! " + pull + ": nobody else approved it before the merge"
	case a.Verdict == NoPullRequest:
		return "! no pull request"
	case a.PullRequest > 0:
		return "? " + pull + ": approval unknown, since the look-up failed"
	}
	return "? approval unknown, since the look-up failed"
}

var verdictWords = map[ApprovalVerdict]string{
	Approved: "approved", ApprovedOlder: "older commit approved", NotApproved: "not approved",
	NoPullRequest: "no pull request", UnknownApproval: "unknown",
}

func (e Event) approvalCells() []string {
	cells := make([]string, 3)
	if a := e.Approval; a != nil {
		cells[1], cells[2] = verdictWords[a.Verdict], strings.Join(a.ApprovedBy, ", ")
		if a.PullRequest > 0 {
			cells[0] = strconv.Itoa(a.PullRequest)
		}
	}
	return cells
}

// approvalSummary counts the commits with each verdict.
func (l *Log) approvalSummary() []string {
	verdicts := map[ApprovalVerdict]map[string]bool{}
	for _, e := range l.Events {
		if e.Approval != nil {
			if verdicts[e.Approval.Verdict] == nil {
				verdicts[e.Approval.Verdict] = map[string]bool{}
			}
			verdicts[e.Approval.Verdict][e.Commit] = true
		}
	}
	var counts []string
	for _, verdict := range []ApprovalVerdict{Approved, ApprovedOlder, NotApproved, NoPullRequest, UnknownApproval} {
		if n := len(verdicts[verdict]); n > 0 {
			counts = append(counts, verdictWords[verdict]+": "+english.Count(n, "commit"))
		}
	}
	if len(counts) == 0 {
		return nil
	}
	return []string{"On GitHub, " + strings.Join(counts, "; ") + "."}
}
