package edit

import (
	"fmt"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Joiner is one person to add, as typed. A cell that comes from a flag has no place.
type Joiner struct {
	UserName, Name, GivenName, FamilyName, Department, Like, Expires source.Cell
	// Profiles may each hold several names.
	Profiles []source.Cell

	dates source.Dates
}

var (
	departmentColumn = source.Column{Name: "department", Headers: []string{"braze department", "department, department name, dept"}}
	profilesColumn   = source.Column{Name: "profiles", Headers: []string{"braze profile, braze profiles", "profile, profiles, access profile, access profiles"}}
	likeColumn       = source.Column{Name: "like", Headers: []string{"like, same as, same access as, copy from, copy access from"}}
	expiresColumn    = source.Column{Name: "expires", Headers: []string{
		"expires, expires on, expires at, expiry, expiry date, expiration, expiration date, access ends, access until",
		"end date, ends, until, valid until, last day, contract end date, contract ends, contract end, termination date",
	}}
)

// ReadJoiners reads a joiner from each row of a table. flags fills the cells that are missing or empty.
func ReadJoiners(path string, flags Joiner) ([]Joiner, diag.List, error) {
	table, err := source.ReadTable(path, []source.Column{
		source.AddressColumn, source.NameColumn, source.GivenNameColumn, source.FamilyNameColumn, departmentColumn, profilesColumn, likeColumn, expiresColumn,
	})
	if err != nil {
		return nil, nil, err
	}
	if len(table.Rows) == 0 {
		return nil, nil, table.Headers[source.AddressColumn.Name].Problem("there are no rows under this header", "add a row for each joiner")
	}
	var joiners []Joiner
	dates := table.Dates(expiresColumn.Name)
	for _, row := range table.Rows {
		cell := func(column source.Column, flag source.Cell) source.Cell {
			if own := row.Cell(column.Name); own.Text != "" || flag.Text == "" {
				return own
			}
			return flag
		}
		joiner := Joiner{
			UserName: row.Cell(source.AddressColumn.Name), Name: row.Cell(source.NameColumn.Name),
			GivenName: row.Cell(source.GivenNameColumn.Name), FamilyName: row.Cell(source.FamilyNameColumn.Name),
			Department: cell(departmentColumn, flags.Department), Like: cell(likeColumn, flags.Like), Expires: cell(expiresColumn, flags.Expires),
			Profiles: flags.Profiles,
		}
		if profiles := row.Cell(profilesColumn.Name); profiles.Text != "" {
			joiner.Profiles = []source.Cell{profiles}
		}
		if joiner.Expires != flags.Expires { // the column's order says nothing of a flag's
			joiner.dates = dates
		}
		joiners = append(joiners, joiner)
	}
	return joiners, unreadColumns(table.Unread), nil
}

// unreadColumns is a warning, since an end date under an unknown header would give lasting access.
func unreadColumns(headers []source.Cell) diag.List {
	const maxNamed = 20
	if len(headers) == 0 {
		return nil
	}
	var names []string
	for _, header := range headers {
		names = append(names, fmt.Sprintf("%.60q", header.Text))
	}
	return diag.List{headers[0].Problem("columns that are not read: "+english.List(names, maxNamed),
		"the columns are email, name (or first name and last name), department, profiles, expires and like")}
}
