// Package hr reads HR's list of staff, and says who is current on it. Start at Open.
package hr

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// Employee is one row of HR's list. What the list has no column for is empty.
type Employee struct {
	// Pos is the cell of the address.
	Pos                             diag.Pos
	UserName, Name, Job, Department string
	// Manager is an address. ManagerName is what the list has when it gives none.
	Manager, ManagerName string
	// Status is as written. Read it with StatusHeader, since "Yes" may stand under "Active" or under "Terminated".
	Status       table.Cell
	StatusHeader string
	// EndDate is empty if the cell is, or if EndDateErr says why it cannot be read.
	// Whoever judges leavers must check that.
	EndDate    perm.Date
	EndDateErr error
}

var (
	jobColumn = table.Column{Name: "job title", Headers: []string{
		"job title", "job", "job profile, job profile name", "position, position title", "business title", "job role",
		"designation", "title", "role",
	}}
	staffDepartmentColumn = table.Column{
		Name: "department", Cosmetic: true, Headers: []string{"department, department name, dept"},
	}
	managerColumn = table.Column{Name: "manager email", Headers: []string{
		"manager work email, manager's work email, supervisor work email",
		"manager email, manager's email, manager email address, email manager, supervisor email, " +
			"supervisor's email, reports to email, line manager email",
	}}
	managerNameColumn = table.Column{Name: "manager", Cosmetic: true, Headers: []string{
		"manager", "line manager", "reports to, reporting to", "supervisor",
		"manager name, manager's name, supervisor name", "worker's manager",
	}}
	// Beside a "Status", BambooHR's "Employment Status" is full-time or part-time.
	statusColumn = table.Column{Name: "status", Headers: []string{
		"employee status, worker status", "status", "lifecycle status", "active status",
		"active, is active, currently active", "terminated, is terminated", "employment status",
	}}
	endDateColumn = table.Column{Name: "end date", Headers: []string{
		"termination date, date of termination, term date", "employment end date, end employment date",
		"leaving date, exit date, separation date",
		"end date", "last day of work, last working day, last day", "contract end date, contract ends, contract end",
	}}
	// What exports write for a date that is not set.
	noDate = []string{"0000-00-00", "-", "–", "—", "n/a", "none", "null"}
)

// Read reads HR's list, in its order. A person who is listed twice is returned twice.
// A row with no address is left out, with a warning.
func Read(path string) ([]Employee, diag.List, error) {
	columns := []table.Column{
		table.AddressColumn, jobColumn, staffDepartmentColumn, managerColumn, managerNameColumn, statusColumn,
		endDateColumn,
	}
	for _, column := range []table.Column{table.NameColumn, table.GivenNameColumn, table.FamilyNameColumn} {
		column.Cosmetic = true
		columns = append(columns, column)
	}
	list, err := table.Read(path, columns)
	if err != nil {
		return nil, nil, err
	}
	var staff []Employee
	var warnings diag.List
	dates := list.Dates(endDateColumn.Name)
	for _, row := range list.Rows {
		cell := row.Cell(table.AddressColumn.Name)
		switch userName, ok := cell.Address(); {
		case ok:
			employee := employeeOf(row, dates)
			employee.Pos, employee.UserName = cell.Pos, userName
			employee.StatusHeader = list.Headers[statusColumn.Name].Text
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
		header := list.Headers[table.AddressColumn.Name]
		return nil, warnings, header.Problem(fmt.Sprintf("there is no email address under %q", header.Text),
			`export the list with work addresses, under the header "work email"`)
	}
	return staff, append(list.Warnings, warnings...), nil
}

func employeeOf(row table.Row, dates table.Dates) Employee {
	text := func(column table.Column) string { return strings.Join(strings.Fields(row.Cell(column.Name).Text), " ") }
	e := Employee{
		Name: cmp.Or(text(table.NameColumn), perm.Name{
			Given: text(table.GivenNameColumn), Family: text(table.FamilyNameColumn),
		}.String()),
		Job: text(jobColumn), Department: text(staffDepartmentColumn), Status: row.Cell(statusColumn.Name),
	}
	for _, column := range []table.Column{managerColumn, managerNameColumn} {
		if manager, ok := row.Cell(column.Name).Address(); ok {
			e.Manager = cmp.Or(e.Manager, manager)
		} else {
			e.ManagerName = cmp.Or(text(column), e.ManagerName)
		}
	}
	if end := row.Cell(endDateColumn.Name); !slices.Contains(noDate, strings.ToLower(end.Text)) {
		e.EndDate, e.EndDateErr = dates.Read(end)
	}
	return e
}

// maxWarnings keeps a wrong file from burying the rest of the output.
const maxWarnings = 10
