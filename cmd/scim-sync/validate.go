package main

import (
	"context"
	"fmt"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/plan"
)

func validateCommand() command {
	return command{
		name: "validate", summary: "check the files, offline",
		about:    "Check every file, and the rules, without Braze or a token. All errors are reported at once.",
		examples: []string{"scim-sync validate", "scim-sync validate --dir examples/users --as-of 2027-03-01"},
		flags:    []string{"dir", "format", "as-of", "github"}, formats: reportFormats,
		run: runValidate,
	}
}

type validation struct {
	Valid    bool      `json:"valid"`
	Users    int       `json:"users"`
	Profiles int       `json:"profiles"`
	Errors   diag.List `json:"errors"`
	Warnings diag.List `json:"warnings"`
}

func (v validation) verdict() string {
	if !v.Valid {
		return "Not valid: " + english.Count(len(v.Errors), "error") + "."
	}
	return fmt.Sprintf("Valid: %s and %s.", english.Count(v.Users, "user"), english.Count(v.Profiles, "profile"))
}

func runValidate(_ context.Context, s *invocation) error {
	config, err := s.load()
	v := validation{Errors: append(diag.List{}, diag.Of(err)...)}
	if err == nil {
		// A plan that reads nobody still checks the rules and the directory as a whole.
		offline := plan.Build(plan.Input{Desired: config, Today: s.today()})
		s.warn(append(config.Warnings, offline.Warnings...).Sorted()...)
		v.Users, v.Profiles, v.Errors = len(config.Users), len(config.Profiles), append(v.Errors, offline.Blockers...)
	}
	v.Valid, v.Warnings = len(v.Errors) == 0, append(diag.List{}, s.warnings...)
	s.validated = &v
	text := func(_ report.Terminal, v validation) string {
		if !v.Valid {
			return "" // the errors say it
		}
		return v.verdict() + "\n"
	}
	err = emit(s, v, text, func() string { return s.document(v.Errors).String() })
	return errorOf(v.Errors, diag.Of(err))
}
