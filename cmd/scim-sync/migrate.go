package main

import (
	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/report"
)

type migrateOptions struct {
	dir   string
	write bool
}

func newMigrateCommand(c *console) *cobra.Command {
	var o migrateOptions
	cmd := &cobra.Command{
		Use: "migrate", Args: atMost(0), ValidArgsFunction: cobra.NoFileCompletions,
		Short: "rewrite legacy permission strings as granular ones",
		Long: "Show the edits that replace legacy permission strings with the granular ones that they mean.\n" +
			"Nobody's access changes. Exits 2 while any legacy string remains.",
		Example: examples("scim-sync migrate", "scim-sync migrate --write"),
		RunE:    func(*cobra.Command, []string) error { return o.run(c) },
	}
	dirFlag(cmd, &o.dir)
	formatFlag(cmd, c, dataFormats)
	cmd.Flags().BoolVar(&o.write, "write", false, "edit the files")
	return cmd
}

func (o migrateOptions) run(c *console) error {
	dir, err := edit.Open(o.dir)
	if err != nil {
		return err
	}
	migration, err := edit.Migrate(dir, o.write)
	if err != nil {
		return err
	}
	c.warn(migration.LeftAlone...)
	if err := emit(c, migration, report.Terminal.Migration, nil); err != nil {
		return err
	}
	if len(migration.Left)+len(migration.LeftAlone) > 0 || len(migration.Files) > 0 && !o.write {
		return errDifferences
	}
	return nil
}
