package add

import (
	"fmt"
	"slices"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/hr"
	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Joiner is one person to add, as typed. A cell that comes from a flag has no place.
type Joiner struct {
	UserName, Name, GivenName, FamilyName, Department, Like, Expires table.Cell
	// Job gives the profile of that name to a joiner with no other.
	Job table.Cell
	// Profiles may each hold several names.
	Profiles []table.Cell

	// dates knows whether the table writes the day or the month first.
	dates table.Dates
}

var (
	departmentColumn = table.Column{Name: "department", Headers: []string{
		"braze department",
		"department, department name, dept, home department description, abteilung",
	}}
	profilesColumn = table.Column{Name: "profiles", Headers: []string{
		"braze profile, braze profiles",
		"profile, profiles, access profile, access profiles",
	}}

	likeColumn = table.Column{Name: "like", Headers: []string{
		"like, same as, same access as, copy from, copy access from",
	}}
	expiresColumn = table.Column{Name: "expires", Headers: []string{
		"expires, expires on, expires at, expiry, expiry date, expiration, expiration date, access ends, access until",
		"ends, until, valid until",
	}}
)

// ReadJoiners reads a joiner from each row of a table. flags fills the cells that are missing or empty.
// The table may be HR's own list, so it leaves out whoever that does not show as current.
func ReadJoiners(
	path string, flags Joiner, settings desired.StaffSettings, today perm.Date,
) (joiners []Joiner, warnings diag.List, err error) {
	list, err := table.Read(path, []table.Column{
		table.NameColumn, table.GivenNameColumn, table.FamilyNameColumn, departmentColumn, profilesColumn, likeColumn,
		expiresColumn, table.JobColumn.Preferring(settings.Job), table.AddressColumn.Preferring(settings.Email),
	})
	if err != nil {
		return nil, nil, err
	}
	if len(list.Rows) == 0 {
		header := list.Headers[table.AddressColumn.Name]
		return nil, nil, header.Problem("there are no rows under this header", "add a row for each joiner")
	}
	employment := hr.NewEmploymentReader(list, settings, today)
	dates := list.Dates(list.Headers[expiresColumn.Name])
	for _, row := range list.Rows {
		joiner := joinerOf(row, flags)
		if joiner.Expires != flags.Expires { // a date in a flag need not be written like those of the table
			joiner.dates = dates
		}
		standing := employment.Read(row)
		if standing.Answer != hr.Current && standing.Answer != hr.Blank {
			warnings = append(warnings, joiner.UserName.Problem(
				fmt.Sprintf("%.300s is not added: %s", joiner.UserName.Text, standing.Reason),
				`if they do work here, correct the list, or use "scim-sync add ADDRESS"`))
			continue
		}
		if standing.End.Text != "" && row.Cell(expiresColumn.Name).Text == "" {
			joiner.Expires, joiner.dates = standing.End, employment.DatesOf(standing.End)
		}
		joiners = append(joiners, joiner)
	}
	return joiners, slices.Concat(warnings, employment.UnknownStatuses(), unreadColumns(employment.Unread)), nil
}

func joinerOf(row table.Row, flags Joiner) Joiner {
	cell := func(column table.Column, flag table.Cell) table.Cell {
		if own := row.Cell(column.Name); own.Text != "" || flag.Text == "" {
			return own
		}
		return flag
	}
	joiner := Joiner{
		UserName:   row.Cell(table.AddressColumn.Name),
		Name:       row.Cell(table.NameColumn.Name),
		GivenName:  row.Cell(table.GivenNameColumn.Name),
		FamilyName: row.Cell(table.FamilyNameColumn.Name),
		Department: cell(departmentColumn, flags.Department),
		Like:       cell(likeColumn, flags.Like),
		Expires:    cell(expiresColumn, flags.Expires),
		Job:        row.Cell(table.JobColumn.Name),
		Profiles:   flags.Profiles,
	}
	if _, isBrazes := meaning.FindDepartment(joiner.Department.Text); !isBrazes && flags.Department.Text != "" {
		joiner.Department = flags.Department // HR has departments of its own
	}
	if profiles := row.Cell(profilesColumn.Name); profiles.Text != "" {
		joiner.Profiles = []table.Cell{profiles}
	}
	return joiner
}

// unreadColumns is a warning, since an end date under an unknown header would give lasting access.
func unreadColumns(headers []table.Cell) diag.List {
	const maxNamed = 20
	if len(headers) == 0 {
		return nil
	}
	var names []string
	for _, header := range headers {
		names = append(names, fmt.Sprintf("%.60q", header.Text))
	}
	return diag.List{headers[0].Problem("columns that are not read: "+english.List(names, maxNamed),
		"the columns are email, name (or first name and last name), department, profiles, job title, expires and like")}
}
