package main

import (
	"github.com/scim-sync/scim-sync/internal/hr"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// staffOpener is hr.Open or hr.OpenForJobs.
type staffOpener func(string, desired.StaffSettings, perm.Date) (*hr.List, diag.List, error)

// openStaff reads HR's list, and says how it was read.
func openStaff(c *console, open staffOpener, path string, settings desired.Settings) (*hr.List, error) {
	staff, warnings, err := open(path, settings.Staff, perm.DateOf(c.now()))
	c.warn(warnings...)
	if err == nil {
		c.note(safe.Lines([]string{"Read " + path + ": " + hr.Describe(staff.Columns) + "."}))
	}
	return staff, err
}
