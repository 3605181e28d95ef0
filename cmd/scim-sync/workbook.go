package main

import (
	"github.com/spf13/cobra"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/spreadsheet"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// workbookOutput is where --format xlsx goes. It can be a file, because Windows PowerShell's > spoils what is not text.
type workbookOutput struct{ path string }

func (o *workbookOutput) flag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&o.path, "out", "",
		"with --format xlsx, write the workbook to `FILE` rather than to standard output")
}

// check belongs in checkUsage, so that no request is spent on a workbook that has nowhere to go.
func (o workbookOutput) check(c *console) error {
	switch {
	case o.path != "" && c.format != "xlsx":
		return diag.Problem{Message: "--out needs --format xlsx", Hint: "redirect other formats with >"}
	case o.path == "" && c.format == "xlsx" && c.stdout.terminal:
		return diag.Problem{Message: "a workbook cannot be shown in a terminal", Hint: "add --out FILE.xlsx"}
	}
	return nil
}

func (o workbookOutput) write(c *console, sheets ...spreadsheet.Sheet) error {
	data, err := spreadsheet.Workbook(sheets...)
	if err != nil {
		return err
	}
	if o.path == "" {
		_, err := c.stdout.Write(data)
		return err
	}
	if err := fileio.WriteFile(o.path, data, 0o600); err != nil {
		return err
	}
	c.note("Wrote " + safe.Text(o.path) + ".\n")
	return nil
}
