package main

import (
	"context"
	"slices"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
	"github.com/scim-sync/scim-sync/pkg/reconcile"
)

func driftCommand() command {
	return command{
		name: "drift", summary: "report how Braze differs from the files; never writes",
		about: "Report what was changed in Braze, starting with who has more access than the files give.\n" +
			"Exits 2 on drift, and 1 if anyone could not be read. It never writes to Braze.",
		examples: []string{"scim-sync drift --dir examples/users --sandbox sandbox.yaml", "scim-sync drift --roster company-users.csv"},
		flags:    slices.Concat([]string{"dir", "format", "roster"}, scopeFlags, []string{"max-deletes", "as-of", "github"}, brazeFlags),
		formats:  reportFormats,
		run:      runDrift,
	}
}

func runDrift(ctx context.Context, s *invocation) error {
	v, err := s.survey(ctx)
	if err != nil {
		return err
	}
	p, err := s.makePlan(ctx, &v)
	if err != nil {
		return err
	}
	p.Endpoint = plan.Endpoint{} // a drift report is not for applying
	found := reconcile.Build(v.input, p, v.roster)
	s.warn(found.Warnings...)
	found.Warnings = s.warnings
	s.drifted, s.planned = &found, &found.Plan

	unread := unknownProblems(found.Unknown)
	err = emit(s, found, report.Terminal.Drift, func() string { return s.document(unread).String() })
	if err := errorOf(unread, diag.Of(err)); err != nil {
		return err
	}
	if len(found.Findings) > 0 {
		return errDifferences
	}
	return nil
}
