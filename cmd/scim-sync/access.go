package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/review"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

func accessCommand() command {
	return command{
		name: "access", args: "[ADDRESS]", maxArgs: 1, summary: "who holds what, and why",
		about: "Show effective access through profiles, roles, permission sets, teams, legacy strings and admin.\n" +
			"It answers from the files, or with --live from Braze, which also shows what roles and sets contain.",
		examples: []string{
			"scim-sync access maya@example.com --dir examples/users",
			"scim-sync access --permission view_pii --workspace Production",
			"scim-sync access --live --dormant 90",
			"scim-sync access --live --roster company-users.csv --format html > review.html",
		},
		flags:   slices.Concat([]string{"dir", "format", "permission", "workspace", "live", "roster", "dormant", "no-history", "as-of"}, brazeFlags),
		formats: append([]string{"csv", "html"}, reportFormats...),
		run:     runAccess,
	}
}

func runAccess(ctx context.Context, s *invocation) error {
	for _, flag := range []string{"roster", "dormant", "sandbox", "url"} {
		if s.given(flag) && !s.live {
			return diag.Problem{Message: "--" + flag + " needs --live", Hint: "without --live, access reads only the files"}
		}
	}
	if err := checkAddresses(s.args); err != nil {
		return err
	}
	in := review.Input{Live: s.live, Now: s.now(), Question: review.Question{Permission: s.permission, Workspace: s.workspace, DormantDays: s.dormant}}
	if len(s.args) == 1 {
		in.Question.UserName = s.args[0]
	}
	s.noHistory = s.noHistory || !s.live // leavers matter only if they still have accounts
	v, err := s.survey(ctx)
	if err != nil {
		return err
	}
	in.Input = v.input
	if err := checkQuestion(&in.Question, in.Desired, s.live); err != nil {
		return err
	}
	in.Provenance = s.provenance(ctx)
	if s.live {
		if len(s.args) == 1 {
			v.userNames = []string{declaredSpelling(v.userNames, s.args[0])}
		}
		if in.Observed, err = s.fetch(ctx, v.userNames); err != nil {
			return err
		}
		if len(s.args) == 1 && in.Observed[0].User == nil && in.Observed[0].Err == nil {
			return fmt.Errorf("%s has no account in Braze", s.args[0])
		}
		in.Provenance.Endpoint, in.Provenance.Sandbox = s.braze.endpoint.URL, s.sandbox != ""
	}
	report := review.Build(in)
	s.warn(report.Warnings...)
	return errorOf(diag.Of(s.printReview(report)), unknownProblems(report.Unknown))
}

// declaredSpelling prefers the capitals of the files, in case Braze's search minds them.
func declaredSpelling(userNames []string, typed string) string {
	if i := slices.IndexFunc(userNames, func(userName string) bool { return address.Compare(userName, typed) == 0 }); i >= 0 {
		return userNames[i]
	}
	return typed
}

// checkQuestion refuses a typo, whose answer, "nobody", would look like good news.
func checkQuestion(q *review.Question, config *desired.Config, live bool) error {
	if extra := config.Settings.ExtraPermissions; q.Permission != "" {
		spelled, ok := meaning.Find(extra, q.Permission, meaning.Scopes()...)
		if !ok {
			return diag.Problem{Message: fmt.Sprintf("unknown permission %q", q.Permission), Hint: meaning.Hint(extra, q.Permission, meaning.Scopes()...)}
		}
		q.Permission = spelled
	}
	if q.UserName == "" {
		return nil
	}
	if config.Settings.Ignores(q.UserName) {
		return diag.Problem{Message: q.UserName + " is ignored, so it is never read or reported", Hint: "take it out of ignore in scim-sync.yaml"}
	}
	var similar []string
	for _, user := range config.Users {
		switch {
		case address.Compare(user.UserName, q.UserName) != 0:
			if spelling.IsTypo(q.UserName, user.UserName) {
				similar = append(similar, user.UserName)
			}
		case user.Absent && !live:
			return diag.Problem{Pos: user.Pos, Message: user.UserName + " is declared absent", Hint: "--live shows whether the account still exists"}
		default:
			return nil
		}
	}
	if live {
		return nil
	}
	return diag.Problem{Message: "no file declares " + q.UserName + "; --live looks the address up in Braze", Hint: spelling.Hint(q.UserName, spelling.Words(similar), "")}
}

func (s *invocation) provenance(ctx context.Context) review.Provenance {
	provenance := review.Provenance{Dir: s.inRepository(s.dir), RosterChecked: s.roster != ""}
	repo, err := history.Open(ctx, s.dir)
	if err == nil {
		provenance.Uncommitted, err = repo.Modified(ctx)
	}
	if err == nil {
		provenance.Commit = repo.Head
	} else if !errors.Is(err, history.ErrNoRepository) {
		s.warn(diag.Problem{Message: "git failed, so the review names no commit", Hint: `"git status" shows why`})
	}
	return provenance
}

func (s *invocation) printReview(answer review.Report) error {
	var page string
	var err error
	switch s.format {
	case "csv":
		s.note(safe.Lines(answer.Caveats(safe.Text)))
		page, err = answer.CSV()
	case "html":
		page, err = answer.HTML()
	default:
		return emit(s, answer, func(_ report.Terminal, r review.Report) string { return r.Text() }, answer.Markdown)
	}
	s.print(page)
	return err
}
