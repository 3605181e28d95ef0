package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/scaffold"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func schemaCommand() command {
	return command{
		name: "schema", args: "[user|profile|settings]", maxArgs: 1, summary: "print a JSON Schema for editors",
		about:    "Print a JSON Schema for all three kinds of file, or for one. Given --dir, it includes that directory's extraPermissions.",
		examples: []string{"scim-sync schema > users/.schema.json", "scim-sync schema user --dir users"},
		flags:    []string{"dir"},
		run:      runSchema,
	}
}

func runSchema(_ context.Context, s *invocation) error {
	kind := strings.Join(s.args, "")
	if kind != "" && !slices.Contains(scaffold.SchemaKinds(), kind) {
		return diag.Problem{Message: fmt.Sprintf("unknown kind of file %q", kind), Hint: "the kinds are " + strings.Join(scaffold.SchemaKinds(), ", ")}
	}
	var extra map[perm.Scope][]string
	if s.given("dir") {
		config, err := s.load()
		if err != nil {
			return err
		}
		extra = config.Settings.ExtraPermissions
	}
	encoded, err := scaffold.Schema(kind, extra)
	s.print(string(encoded))
	return err
}
