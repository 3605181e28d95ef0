// Package hr reads HR's list of staff, and says who is current on it.
//
// Start at Open, in this file. columns.go says which header is taken for what, words.go what a status means, and
// employment.go what all the cells of a row amount to. list.go and manager.go answer for one person.
package hr

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Employee is one row of HR's list. What the list has no column for is empty.
type Employee struct {
	// Pos is the cell of the address.
	Pos                     diag.Pos
	UserName, ID, Name, Job string
	// OtherName is the first and last name, where the list has those beside a whole name.
	OtherName string
	// Manager is an address. ManagerName is the name or ID that the list has when it gives none.
	Manager, ManagerName string
	Standing
}

// Open reads a list for a command that acts on who is current. It refuses a status or date that it cannot read.
func Open(path string, settings desired.StaffSettings, today perm.Date) (*List, diag.List, error) {
	list, employment, warnings, err := read(path, settings, today)
	if err != nil {
		return nil, warnings, err
	}
	doubts, refusals := employment.faults(list.Columns)
	if len(refusals) > 0 {
		return nil, warnings, refusals
	}
	return list, append(warnings, doubts...), nil
}

// OpenForJobs reads a list for a command that wants only the jobs, and warns if it has none.
func OpenForJobs(path string, settings desired.StaffSettings, today perm.Date) (*List, diag.List, error) {
	list, _, warnings, err := read(path, settings, today)
	if err == nil && !slices.ContainsFunc(list.Columns, func(c Column) bool { return c.For == forJob }) {
		warnings = append(warnings, diag.Problem{
			Pos: diag.Pos{File: path}, Message: "no job column was found, so the list is of no help here",
			Hint: "if it has one, " + settingsHint(append(list.Columns, Column{forJob, unknownHeader}), settings),
		})
	}
	return list, warnings, err
}

// read leaves out a row with no address, with a warning.
func read(path string, settings desired.StaffSettings, today perm.Date) (*List, *EmploymentReader, diag.List, error) {
	sheet, err := readTable(path, settings)
	if err != nil {
		return nil, nil, nil, err
	}
	employment := NewEmploymentReader(sheet, settings, today)
	columns := columnsOf(sheet, employment)
	if err := checkNamed(path, columns, settings); err != nil {
		return nil, nil, nil, err
	}
	var staff []Employee
	var warnings diag.List
	for _, row := range sheet.Rows {
		cell := row.Cell(table.AddressColumn.Name)
		switch userName, ok := cell.Address(); {
		case ok:
			employee := employeeOf(row)
			employee.Pos, employee.UserName, employee.Standing = cell.Pos, userName, employment.Read(row)
			staff = append(staff, employee)
		case cell.Text == "":
			warnings = append(warnings, cell.Problem("this row has no address, and is left out",
				"fill it in if the person uses Braze"))
		default:
			warnings = append(warnings, cell.Problem(fmt.Sprintf("%+.300q is not an address, so its row is left out",
				cell.Text), "correct it if it is meant as one"))
		}
	}
	if more := len(warnings) - maxWarnings; more > 0 {
		warnings = append(warnings[:maxWarnings], diag.Problem{
			Pos: diag.Pos{File: path}, Message: "left out for the same reason: " + english.Count(more, "more row"),
		})
	}
	if len(staff) == 0 {
		header := sheet.Headers[table.AddressColumn.Name]
		return nil, nil, warnings, header.Problem(fmt.Sprintf("there is no email address under %q", header.Text),
			"if another column has the work addresses, "+settingsHint([]Column{{forEmail, unknownHeader}}, settings))
	}
	list := newList(staff)
	list.Columns = columns
	hasEnd := func(e Employee) bool { return e.LastDay != "" }
	list.NamesOnly = len(employment.statuses) == 0 && !slices.ContainsFunc(staff, hasEnd)
	return list, employment, append(sheet.Warnings, warnings...), nil
}

func employeeOf(row table.Row) Employee {
	text := func(column table.Column) string { return strings.Join(strings.Fields(row.Cell(column.Name).Text), " ") }
	inParts := perm.Name{Given: text(table.GivenNameColumn), Family: text(table.FamilyNameColumn)}.String()
	e := Employee{
		ID: text(idColumn), Job: text(jobColumn),
		Name: table.PlainName(cmp.Or(text(table.NameColumn), inParts)), OtherName: inParts,
	}
	for _, column := range []table.Column{managerColumn, managerNameColumn} {
		if manager, ok := row.Cell(column.Name).Address(); ok {
			e.Manager = cmp.Or(e.Manager, manager)
		} else {
			e.ManagerName = cmp.Or(text(column), e.ManagerName)
		}
	}
	if id := text(managerIDColumn); id != "" && e.ID != "" {
		e.ManagerName = id
	}
	return e
}

// maxWarnings keeps a wrong file from burying the rest of the output.
const maxWarnings = 10
