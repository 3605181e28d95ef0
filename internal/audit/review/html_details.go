package review

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/scim-sync/scim-sync/internal/audit"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/safe"
)

// pageDetails is what the script shows on demand. It holds each text once, and indexes elsewhere, which keeps the page small.
type pageDetails struct {
	Texts []string `json:"texts"`
	// Rows has for each grant: column, team, permission, 1 if sensitive, and the source as text, line number (or 0) and more text.
	Rows       [][][7]int `json:"rows"`
	Exceptions [][]int    `json:"exceptions"`

	indexes map[string]int
}

func (d *pageDetails) add(user User, columns []string) {
	grants, exceptions := make([][7]int, len(user.Grants)), make([]int, len(user.Exceptions))
	for i, grant := range user.Grants {
		column, _ := slices.BinarySearch(columns, grant.Workspace)
		sensitive := 0
		if grant.Sensitive {
			sensitive = 1
		}
		// Without its line number, a source is the same for most of a file's grants.
		line := grant.Sources[0].Line
		before, after, found := strings.Cut(grant.Why(), ":"+strconv.Itoa(line)+")")
		if found && line > 0 {
			before, after = before+":", ")"+after
		} else {
			before, line, after = grant.Why(), 0, ""
		}
		grants[i] = [7]int{column, d.index(grant.Team), d.index(grant.Label()), sensitive, d.index(before), line, d.index(after)}
	}
	for i, exception := range user.Exceptions {
		exceptions[i] = d.index(exception)
	}
	d.Rows, d.Exceptions = append(d.Rows, grants), append(d.Exceptions, exceptions)
}

func (d *pageDetails) index(text string) int {
	index, ok := d.indexes[text]
	if !ok {
		if d.indexes == nil {
			d.indexes = map[string]int{}
		}
		index = len(d.Texts)
		d.indexes[text], d.Texts = index, append(d.Texts, safe.Text(text))
	}
	return index
}

// grantList is a paragraph of the grants at one place by one path, for paper and for a browser without scripts.
type grantList struct {
	Place, Via, Sensitive, Others string
}

func grantListsOf(grants []audit.Grant) []grantList {
	type path struct {
		workspace, team string
		source          audit.Source
	}
	type given struct {
		path
		grant *audit.Grant
	}
	all := make([]given, 0, len(grants))
	for i, grant := range grants {
		for _, source := range grant.Sources {
			source.Line, source.Legacy, source.Through = 0, "", ""
			all = append(all, given{path{grant.Workspace, grant.Team, source}, &grants[i]})
		}
	}
	var lists []grantList
	for _, group := range english.Group(all, func(g given) path { return g.path }) {
		var sensitive, others []string
		for _, g := range group {
			if g.grant.Sensitive {
				sensitive = append(sensitive, g.grant.Label())
			} else {
				others = append(others, g.grant.Label())
			}
		}
		list := grantList{
			Place: cmp.Or(group[0].workspace, "Company"), Via: audit.Grant{Sources: []audit.Source{group[0].source}}.Why(),
			Sensitive: strings.Join(slices.Compact(sensitive), ", "), Others: strings.Join(slices.Compact(others), ", "),
		}
		if group[0].team != "" {
			list.Place += " / team " + group[0].team
		}
		lists = append(lists, list)
	}
	return lists
}
