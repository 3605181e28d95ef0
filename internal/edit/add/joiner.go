package add

import (
	"fmt"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/pkg/diag"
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
		"department, department name, dept",
	}}
	profilesColumn = table.Column{Name: "profiles", Headers: []string{
		"braze profile, braze profiles",
		"profile, profiles, access profile, access profiles",
	}}
	jobColumn = table.Column{Name: "job title", Headers: []string{
		"job title", "job", "job profile, job profile name", "position, position title", "business title", "job role",
		"designation", "title",
	}}
	likeColumn = table.Column{Name: "like", Headers: []string{
		"like, same as, same access as, copy from, copy access from",
	}}
	expiresColumn = table.Column{Name: "expires", Headers: []string{
		"expires, expires on, expires at, expiry, expiry date, expiration, expiration date, access ends, access until",
		"end date, ends, until, valid until, last day, contract end date, contract ends, contract end, " +
			"termination date",
	}}
)

// ReadJoiners reads a joiner from each row of a table. flags fills the cells that are missing or empty.
func ReadJoiners(path string, flags Joiner) ([]Joiner, diag.List, error) {
	list, err := table.Read(path, []table.Column{
		table.AddressColumn, table.NameColumn, table.GivenNameColumn, table.FamilyNameColumn,
		departmentColumn, profilesColumn, jobColumn, likeColumn, expiresColumn,
	})
	if err != nil {
		return nil, nil, err
	}
	if len(list.Rows) == 0 {
		header := list.Headers[table.AddressColumn.Name]
		return nil, nil, header.Problem("there are no rows under this header", "add a row for each joiner")
	}
	var joiners []Joiner
	dates := list.Dates(expiresColumn.Name)
	for _, row := range list.Rows {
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
			Job:        row.Cell(jobColumn.Name),
			Profiles:   flags.Profiles,
		}
		if profiles := row.Cell(profilesColumn.Name); profiles.Text != "" {
			joiner.Profiles = []table.Cell{profiles}
		}
		if joiner.Expires != flags.Expires { // a date in a flag need not be written like those of the table
			joiner.dates = dates
		}
		joiners = append(joiners, joiner)
	}
	return joiners, unreadColumns(list.Unread), nil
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
