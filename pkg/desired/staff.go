package desired

import (
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// StaffSettings says how to read HR's list. What is empty is guessed from the list itself.
type StaffSettings struct {
	// These are headers of the list.
	Email, Manager, Job, ID string
	Status, EndDate         []string
	// Current and Gone are statuses, beside the known ones.
	Current, Gone []string
	// Dates is "day-first" or "month-first".
	Dates string
}

func (r *reader) staff(node *yaml.Node) StaffSettings {
	values := r.mapping(node, "staff", "columns", "current", "gone", "dates")
	columns := r.mapping(values["columns"], "columns", "email", "status", "endDate", "manager", "job", "id")
	staff := StaffSettings{
		Email: r.optionalText(columns, "email"), Manager: r.optionalText(columns, "manager"),
		Job: r.optionalText(columns, "job"), ID: r.optionalText(columns, "id"),
		Status: r.headers(columns, "status"), EndDate: r.headers(columns, "endDate"),
		Current: r.texts(values["current"], "current", r.nonEmpty), Gone: r.texts(values["gone"], "gone", r.nonEmpty),
		Dates: strings.ToLower(r.optionalText(values, "dates")),
	}
	if !slices.Contains([]string{"", "day-first", "month-first"}, staff.Dates) {
		r.fail(values["dates"], fmt.Sprintf("unknown order of dates %q", staff.Dates), "write day-first or month-first")
	}
	for _, word := range staff.Gone {
		if slices.ContainsFunc(staff.Current, func(other string) bool { return strings.EqualFold(word, other) }) {
			r.fail(values["gone"], fmt.Sprintf("%q is under both current and gone", word), "keep one")
		}
	}
	return staff
}

// headers reads one header, or a list of them.
func (r *reader) headers(columns fields, key string) []string {
	if node := columns[key]; node != nil && node.Kind == yaml.ScalarNode {
		return []string{r.nonEmpty(node)}
	}
	return r.texts(columns[key], key, r.nonEmpty)
}
