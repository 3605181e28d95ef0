package hr

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/table"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// Column is a header of the list, and what it was taken for: a key of staff.columns in the settings.
type Column struct{ For, Header string }

const (
	forEmail   = "email"
	forStatus  = "status"
	forEndDate = "endDate"
	forManager = "manager"
	forJob     = "job"
	forID      = "id"
	// unknownHeader stands in a hint where the user must fill in a header.
	unknownHeader = "ITS HEADER"
)

var (
	jobColumn = table.Column{Name: table.JobColumn.Name, Headers: append(slices.Clip(table.JobColumn.Headers), "role")}
	idColumn  = table.Column{Name: "employee id", Headers: []string{
		"employee id", "worker id", "associate id", "employee number", "personnel number", "personalnummer", "id",
	}}
	managerColumn = table.Column{Name: "manager email", Headers: []string{
		"manager work email, manager's work email, supervisor work email",
		"manager email, manager's email, manager email address, email manager, supervisor email, " +
			"supervisor's email, reports to email, line manager email",
	}}
	managerNameColumn = table.Column{Name: "manager", Cosmetic: true, Headers: []string{
		"manager", "line manager", "reports to, reporting to", "supervisor",
		"manager name, manager's name, supervisor name", "reports to name", "worker's manager", "führungskraft",
	}}
	managerIDColumn = table.Column{Name: "manager id", Headers: []string{
		"manager id", "manager employee id", "supervisor id", "reports to id", "reports to associate id",
	}}

	// Every column with one of the following headers is read. The one of the best rank is the main one.
	statusColumn = table.Column{Headers: []string{
		"employee status, worker status, position status", "status", "lifecycle status", "active status",
		"active, is active, currently active, worker active", "terminated, is terminated", "employment status",
		"account enabled, enabled", "suspended, disabled, blocked",
	}}
	endDateColumn = table.Column{Headers: []string{
		"termination date, date of termination, term date, austrittsdatum",
		"employment end date, end employment date, end of employment", "leaving date, exit date, separation date",
		"end date", "last day of work, last working day, last day", "contract end date, contract ends, contract end",
	}}
	rehireColumn = table.Column{Headers: []string{
		"rehire date, rehired, rehired on, last hire date, latest hire date, most recent hire date, hire date",
	}}

	// These find the headers that may matter and were not used.
	likeStatus  = regexp.MustCompile(`(?i)status|activ|enabled|terminated|employed|suspend`)
	likeEndDate = regexp.MustCompile(
		`(?i)\bend(?:s|ed)?\b|end_?date|terminat|leaving|left|exit|depart(?:ure|ed)|(?:last|final) (?:\w+ )?day|until`)
	likeNeither = regexp.MustCompile(
		`(?i)marital|tax|flsa|visa|veteran|password|probation|reason|type|activation|activity`)
)

func readTable(path string, settings desired.StaffSettings) (*table.Table, error) {
	var columns []table.Column
	for _, column := range []table.Column{table.NameColumn, table.GivenNameColumn, table.FamilyNameColumn} {
		column.Cosmetic = true
		columns = append(columns, column)
	}
	if settings.Manager == "" {
		columns = append(columns, managerColumn, managerIDColumn)
	}
	columns = append(columns, managerNameColumn.Preferring(settings.Manager), idColumn.Preferring(settings.ID),
		jobColumn.Preferring(settings.Job), table.AddressColumn.Preferring(settings.Email))
	sheet, err := table.Read(path, columns)
	if missing, ok := errors.AsType[table.MissingColumnsError](err); ok {
		missing.Hint += "; or " + settingsHint([]Column{{forEmail, unknownHeader}}, settings)
		return nil, missing
	}
	problems := diag.Of(err)
	for i, problem := range problems {
		if problem.Code == table.AmbiguousCode {
			problems[i].Hint += "; or, for email, manager, job or id, " +
				settingsHint([]Column{{forEmail, unknownHeader}}, settings)
		}
	}
	return sheet, diag.Join(problems)
}

func columnsOf(sheet *table.Table, employment *EmploymentReader) []Column {
	var columns []Column
	addFirst := func(purpose string, candidates ...table.Column) {
		for _, candidate := range candidates {
			if header, ok := sheet.Headers[candidate.Name]; ok {
				columns = append(columns, Column{purpose, header.Text})
				return
			}
		}
	}
	addFirst(forEmail, table.AddressColumn)
	for _, header := range employment.statuses {
		columns = append(columns, Column{forStatus, header.Text})
	}
	for _, header := range employment.ends {
		columns = append(columns, Column{forEndDate, header.Text})
	}
	addFirst(forManager, managerColumn, managerIDColumn, managerNameColumn)
	addFirst(forJob, jobColumn)
	addFirst(forID, idColumn)
	return columns
}

// checkNamed refuses a list that lacks a column which the settings name, since a guess would pass for their word.
func checkNamed(path string, found []Column, settings desired.StaffSettings) error {
	named := []Column{
		{forEmail, settings.Email}, {forManager, settings.Manager}, {forJob, settings.Job}, {forID, settings.ID},
	}
	for _, header := range settings.Status {
		named = append(named, Column{forStatus, header})
	}
	for _, header := range settings.EndDate {
		named = append(named, Column{forEndDate, header})
	}
	var problems diag.List
	for _, column := range named {
		isIt := func(c Column) bool {
			return c.For == column.For && table.HeaderKey(c.Header) == table.HeaderKey(column.Header)
		}
		if column.Header != "" && !slices.ContainsFunc(found, isIt) {
			problems = append(problems, diag.Problem{
				Pos: diag.Pos{File: path},
				Message: fmt.Sprintf("the list has no column %q, which the settings give as %s", column.Header,
					column.For),
				Hint: "export that column too, or correct staff.columns in scim-sync.yaml",
			})
		}
	}
	return diag.Join(problems)
}

// Describe says how a list was read, such as: email from "Work Email", status from "Status".
func Describe(columns []Column) string {
	var parts []string
	for _, group := range english.Group(columns, func(c Column) string { return c.For }) {
		parts = append(parts, group[0].For+" from "+english.List(quotedHeaders(group), len(group)))
	}
	return strings.Join(parts, "; ")
}

func quotedHeaders(columns []Column) []string {
	var headers []string
	for _, column := range columns {
		headers = append(headers, column.Header)
	}
	return quoted(headers)
}

func quoted(texts []string) []string {
	list := make([]string, len(texts))
	for i, text := range texts {
		list[i] = fmt.Sprintf("%.200q", text)
	}
	return list
}

// settingsHint gives the settings to paste, on one line. A list of words is shown unless it is nil.
func settingsHint(columns []Column, settings desired.StaffSettings) string {
	var headers []string
	for _, group := range english.Group(columns, func(c Column) string { return c.For }) {
		value := strings.Join(quotedHeaders(group), ", ")
		if len(group) > 1 {
			value = "[" + value + "]"
		}
		headers = append(headers, group[0].For+": "+value)
	}
	keys := []string{"columns: {" + strings.Join(headers, ", ") + "}"}
	if settings.Current != nil || settings.Gone != nil {
		keys = append(keys, "current: ["+strings.Join(quoted(settings.Current), ", ")+"]",
			"gone: ["+strings.Join(quoted(settings.Gone), ", ")+"]")
	}
	if settings.Dates != "" {
		keys = append(keys, "dates: "+settings.Dates)
	}
	return "say so in scim-sync.yaml with: staff: {" + strings.Join(keys, ", ") + "}"
}
