package main

import (
	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/edit/migrate"
	"github.com/scim-sync/scim-sync/internal/report"
)

type migrateOptions struct {
	dir         string
	write, diff bool
}

func newMigrateCommand(c *console) *cobra.Command {
	var o migrateOptions
	cmd := &cobra.Command{
		Use: "migrate", Args: atMost(0), ValidArgsFunction: cobra.NoFileCompletions,
		Short: "rewrite legacy permission strings as granular ones",
		Long: "Show the edits that replace legacy permission strings, such as basic_access, with granular ones.\n" +
			"Braze has published two versions of its migration table, and this follows the newer.\n" +
			"It works offline. Exits 2 while any legacy string remains.",
		Example: examples("scim-sync migrate", "scim-sync migrate --write"),
		RunE:    func(*cobra.Command, []string) error { return o.run(c) },
	}
	dirFlag(cmd, &o.dir)
	formatFlag(cmd, c, dataFormats)
	cmd.Flags().BoolVar(&o.write, "write", false, "edit the files")
	cmd.Flags().BoolVar(&o.diff, "diff", false, "show the edit to every file, however many")
	return cmd
}

func (o migrateOptions) run(c *console) error {
	dir, err := edit.Open(o.dir)
	if err != nil {
		return err
	}
	migration, err := migrate.Run(dir, o.write)
	if err != nil {
		return err
	}
	c.warn(migration.LeftAlone...)
	text := func(t report.Terminal, migration migrate.Report) string {
		return migrate.Text(t, migration, o.diff)
	}
	if err := emit(c, migration, text, nil); err != nil {
		return err
	}
	unwritten := len(migration.Files) > 0 && !o.write
	if unwritten || len(migration.Left) > 0 || len(migration.LeftAlone) > 0 {
		return errDifferences
	}
	return nil
}
