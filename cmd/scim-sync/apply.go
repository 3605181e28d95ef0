package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/apply"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

func applyCommand() command {
	return command{
		name: "apply", args: "[FILE]", maxArgs: 1, summary: "make the changes, or those of a saved plan",
		about: "Show the plan, ask, and make the changes: updates, then creates, then deletes. Deletion is permanent.\n" +
			"Given FILE, apply that saved plan without asking, provided that its users have not changed since.",
		examples: []string{
			"scim-sync apply --dir examples/users --sandbox sandbox.yaml",
			"scim-sync apply plan.json --format json > result.json",
		},
		flags:   slices.Concat([]string{"dir", "format", "auto-approve"}, scopeFlags, []string{"max-deletes", "github"}, brazeFlags),
		formats: reportFormats,
		run:     runApply,
	}
}

func runApply(ctx context.Context, s *invocation) error {
	saved := len(s.args) == 1
	getPlan := s.freshPlan
	if saved {
		getPlan = s.savedPlan
	}
	p, err := getPlan(ctx)
	if err != nil {
		return err
	}
	s.planned = &p
	s.warn(p.Warnings...)
	s.aside(func(t report.Terminal) string { return t.Plan(p) })

	asks := !saved && !s.autoApprove && len(p.Blockers) == 0 && len(p.Changes) > 0
	if asks {
		if err := s.confirm(ctx, p); err != nil {
			return err
		}
	}
	results, err := s.applyPlan(ctx, p, saved || asks)
	if stale, ok := errors.AsType[*apply.StaleError](err); ok {
		s.moved = stale.Moved
		s.note("\nIn Braze, since the plan was made:\n\n" + s.styleOf(s.stderr).Moved(stale.Moved))
	}
	problems := slices.Concat(unknownProblems(p.Unknown), resultProblems(results, err), problemsOf(err))
	s.applied = new(reconcile.NewApplied(p, results, errorOf(problemsOf(err)), s.braze.Usage()))
	err = emit(s, *s.applied, report.Terminal.Results, func() string { return s.document(problems).String() })
	return errorOf(problems, diag.Of(err))
}

func (s *invocation) freshPlan(ctx context.Context) (plan.Plan, error) {
	v, err := s.survey(ctx)
	if err != nil {
		return plan.Plan{}, err
	}
	if !s.autoApprove && !s.interactive {
		return plan.Plan{}, diag.Problem{
			Message: "apply asks before it writes, and there is no terminal to ask on",
			Hint:    `add --auto-approve, or review a plan from "scim-sync plan --out FILE" and apply that file`,
		}
	}
	return s.makePlan(ctx, &v)
}

func (s *invocation) savedPlan(context.Context) (plan.Plan, error) {
	for _, flag := range append([]string{"max-deletes"}, scopeFlags...) {
		if s.given(flag) {
			return plan.Plan{}, diag.Problem{Message: "--" + flag + " cannot change a saved plan", Hint: "give it to plan, and save the plan again"}
		}
	}
	p, err := readPlan(s.args[0])
	if err != nil {
		return p, err
	}
	if err := s.connect(); err != nil {
		return p, err
	}
	if now := s.braze.endpoint; p.Endpoint != now {
		message := fmt.Sprintf("the plan was made for another endpoint: %s, not %s", p.Endpoint.URL, now.URL)
		if p.Endpoint.URL == now.URL {
			message = "the plan was made for another endpoint: the URL is the same, but the origin is not"
		}
		return p, diag.Problem{Pos: diag.Pos{File: s.args[0]}, Message: message, Hint: "connect as you did for the plan, or plan again"}
	}
	return p, nil
}

func (s *invocation) confirm(ctx context.Context, p plan.Plan) error {
	question := "Apply " + english.Count(len(p.Changes), "change") + " to " + s.braze.endpoint.URL
	if p.Summary.Delete > 0 {
		question += ", deleting " + english.Count(p.Summary.Delete, "account") + " permanently"
	}
	s.note("\n" + safe.Text(question) + "? Type yes: ")
	answer := make(chan string, 1)
	go func() {
		line, _ := bufio.NewReader(s.stdin).ReadString('\n') // the end of input is a no
		answer <- line
	}()
	select {
	case <-ctx.Done():
		s.note("\n")
	case line := <-answer:
		if strings.EqualFold(strings.TrimSpace(line), "yes") {
			return nil
		}
		if !strings.HasSuffix(line, "\n") {
			s.note("\n")
		}
	}
	return errors.New(`the answer was not "yes", so nothing was changed`)
}

func (s *invocation) applyPlan(ctx context.Context, p plan.Plan, recheck bool) ([]apply.Result, error) {
	label, steps := "Applying", len(p.Changes)
	if recheck {
		label, steps = "Reading again, then applying", 2*steps
	}
	step, done := s.progress(label, steps)
	defer done()
	noticed := make(chan struct{})
	stopNotice := context.AfterFunc(ctx, func() {
		s.note("\nStopping: waiting for the writes in flight. Interrupt again to quit at once.\n")
		close(noticed)
	})
	defer func() {
		if !stopNotice() {
			<-noticed // or it could come after the results
		}
	}()
	return apply.Run(ctx, s.braze, p, apply.Options{
		Concurrency: s.concurrency, Today: s.today(), Recheck: recheck,
		OnRead: step, OnResult: func(apply.Result) { step() },
	})
}

// resultProblems names each user who is not as planned. When the run was stopped, that one error covers those skipped.
func resultProblems(results []apply.Result, stopped error) diag.List {
	var problems diag.List
	for _, result := range results {
		if result.Outcome == apply.Failed || result.Outcome == apply.Skipped && stopped == nil {
			problems = append(problems, diag.Problem{
				Pos: result.Pos, Hint: result.Hint,
				Message: fmt.Sprintf("%s of %s %s: %s", result.Action, result.UserName, result.Outcome, result.Error),
			})
		}
	}
	return problems
}
