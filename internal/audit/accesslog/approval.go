package accesslog

import (
	"context"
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
	// ApprovedBy are those who count and approved the commit that was merged, or else an older one.
	ApprovedBy []string `json:"approvedBy,omitempty"`
	// Branch is the one that it was merged into, and MergeCommit is where that branch then stood.
	Branch      string `json:"branch,omitempty"`
	MergeCommit string `json:"mergeCommit,omitempty"`
	// ChangesRequestedBy are those whose last word before the merge was to request changes.
	ChangesRequestedBy []string `json:"changesRequestedBy,omitempty"`
	// UnusualApprovers has everyone who approved and is not a person with write access, whether they count or not.
	UnusualApprovers []Approver `json:"unusualApprovers,omitempty"`
}

// Approver is someone who approved, and their access to the repository.
type Approver struct {
	Login  string         `json:"login"`
	Access ApproverAccess `json:"access"`
}

// ApproverAccess is how an approver differs from a person with write access.
type ApproverAccess string

// The kinds of access. Only the approval of someone who has left counts.
const (
	HasLeft       ApproverAccess = "left"
	Bot           ApproverAccess = "bot"
	NoWriteAccess ApproverAccess = "noWriteAccess"
	AccessUnknown ApproverAccess = "accessUnknown"
)

var accessWords = map[ApproverAccess]string{
	HasLeft:       "has left since",
	Bot:           "approved, but is a bot",
	NoWriteAccess: "approved, but has no write access",
	AccessUnknown: "approved, but has no write access today, and GitHub does not say what they had",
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
	OtherBranch     ApprovalVerdict = "otherBranch"
	// Draft is for an event that its pull request took back before the commit that was approved.
	Draft ApprovalVerdict = "notInApprovedCommit"
	// Unconfirmed is an approval that may or may not count.
	Unconfirmed ApprovalVerdict = "unconfirmed"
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
// in is what the log was read from.
func (l *Log) AddApprovals(ctx context.Context, in Input, byCommit map[string]Approval) error {
	l.approvals = true
	for i := range l.Events {
		approval, ok := byCommit[l.Events[i].Commit]
		if !ok {
			approval.Verdict = UnknownApproval
		}
		l.Events[i].Approval = &approval
	}
	return l.markDrafts(ctx, in)
}

func (a Approval) String() string {
	text := strings.Join(append([]string{a.headline()}, a.remarks()...), "; ")
	if a.Verdict == Approved && len(a.ChangesRequestedBy) > 0 {
		return "! " + text
	}
	return text
}

// remarks say what the verdict leaves out.
func (a Approval) remarks() []string {
	var remarks []string
	if a.Verdict == OtherBranch {
		remarks = append(remarks, "it was merged into "+a.Branch)
	}
	for _, approver := range a.UnusualApprovers {
		remarks = append(remarks, approver.Login+" "+accessWords[approver.Access])
	}
	if names := a.ChangesRequestedBy; len(names) > 0 {
		remarks = append(remarks, english.List(names, len(names))+" still requested changes")
	}
	return remarks
}

func (a Approval) headline() string {
	pull := fmt.Sprintf("pull request %d by %s", a.PullRequest, a.OpenedBy)
	approvers := english.List(a.ApprovedBy, len(a.ApprovedBy))
	switch {
	case a.Verdict == Approved:
		return pull + ", approved by " + approvers
	case a.Verdict == ApprovedOlder:
		return "! " + pull + ": only an older commit was approved, by " + approvers
	case a.Verdict == Draft:
		return "! " + pull + ": " + approvers + " approved a later commit, without what is marked"
	case a.Verdict == OtherBranch:
		return "! " + pull + " approves nothing on this branch"
	case a.Verdict == Unconfirmed:
		return "? " + pull + ": its approval cannot be confirmed"
	case a.Verdict == NotApproved && len(a.UnusualApprovers) > 0:
		return "! " + pull + ": no approval counts"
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
	OtherBranch: "merged into another branch", Draft: "not in the approved commit", Unconfirmed: "unconfirmed",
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

func (e Event) approvalNoteCell() string {
	if e.Approval == nil {
		return ""
	}
	return strings.Join(e.Approval.remarks(), "; ")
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
	for _, verdict := range []ApprovalVerdict{
		Approved, ApprovedOlder, Draft, NotApproved, OtherBranch, NoPullRequest, Unconfirmed, UnknownApproval,
	} {
		if n := len(verdicts[verdict]); n > 0 {
			counts = append(counts, verdictWords[verdict]+": "+english.Count(n, "commit"))
		}
	}
	if len(counts) == 0 {
		return nil
	}
	lines := []string{"On GitHub, " + strings.Join(counts, "; ") + "."}
	if len(verdicts[OtherBranch]) > 0 {
		lines = append(lines, "If this is not the default branch, or it was renamed, give its names with --branch.")
	}
	return lines
}
