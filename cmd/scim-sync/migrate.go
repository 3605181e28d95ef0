package main

import (
	"context"
	"strings"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/safe"
)

func migrateCommand() command {
	return command{
		name: "migrate", summary: "rewrite legacy permission strings as granular ones",
		about: "Show the edits that replace legacy permission strings with the granular ones that they mean.\n" +
			"Nobody's access changes. Exits 2 while any legacy string remains.",
		examples: []string{"scim-sync migrate", "scim-sync migrate --write"},
		flags:    []string{"dir", "format", "write"}, formats: dataFormats,
		run: runMigrate,
	}
}

func runMigrate(_ context.Context, s *invocation) error {
	config, err := s.load()
	if err != nil {
		return err
	}
	dir, err := edit.Open(s.dir)
	if err != nil {
		return err
	}
	report, err := edit.Migrate(dir, config, s.write)
	if err != nil {
		return err
	}
	s.warn(report.LeftAlone...)
	if err := emit(s, report, migrationText, nil); err != nil {
		return err
	}
	if len(report.Left)+len(report.LeftAlone) > 0 || len(report.Files) > 0 && !s.write {
		return errDifferences
	}
	return nil
}

func migrationText(t report.Terminal, report edit.Migration) string {
	var out strings.Builder
	for _, file := range report.Files {
		out.WriteString(safe.Block(file.Diff) + "\n")
	}
	if len(report.Left) > 0 {
		out.WriteString("To change by hand:\n\n" + t.Errors(report.Left) + "\n")
	}
	files := english.Count(len(report.Files), "file")
	switch {
	case len(report.Files) > 0 && report.Written:
		out.WriteString("Rewrote " + files + ". ")
	case len(report.Files) > 0:
		out.WriteString("--write would rewrite " + files + ". ")
	}
	switch {
	case len(report.Left) > 0:
		out.WriteString(english.Count(len(report.Left), "legacy string") + " to change by hand.\n")
	case len(report.LeftAlone) > 0:
		out.WriteString(english.Count(len(report.LeftAlone), "file") + " to change by hand.\n")
	case len(report.Files) > 0 && !report.Written:
		out.WriteString("No legacy strings would remain.\n")
	default:
		out.WriteString("No legacy strings remain.\n")
	}
	return out.String()
}
