package review

import (
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

const (
	expiringDays   = 30
	columnsOnPaper = 8
)

type page struct {
	Report
	Policy            string
	Style             template.CSS
	Script            template.JS
	Counted, MadeFrom string
	Narrowed          bool
	Cautions          []string
	Headlines         []headline
	Holders           []headline
	Departments       []string
	Profiles          []string
	Columns           []string // the first, for the company, is empty
	Wide              bool     // too many columns for paper
	Rows              []row
	Details           pageDetails
}

// headline is a count that doubles as a filter. Absent ones need a live review or a roster.
type headline struct {
	Tag, Label string
	Count      int
	AtLeast    bool
	Absent     string
}

type row struct {
	User
	Tags   string
	Badges []string
	// Grid is the cells as markup.
	Grid template.HTML
	// ProfileIndexes point into the page's Profiles.
	ProfileIndexes string
	// ExtrasAndExceptions counts the extras and exceptions of someone who has a profile.
	ExtrasAndExceptions string
	Lists               []grantList
}

// WriteHTML writes one page that needs nothing else. Its policy lets only its own script and style run.
func (r Report) WriteHTML(out io.Writer) error {
	digest := func(text string) string {
		sum := sha256.Sum256([]byte(text))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	p := page{
		Report: r, Style: template.CSS(pageStyle), Script: template.JS(pageScript),
		Policy: fmt.Sprintf("default-src 'none'; base-uri 'none'; form-action 'none'; style-src %s; script-src %s",
			digest(pageStyle), digest(pageScript)),
		Counted: r.counted(safe.Text), MadeFrom: r.madeFrom(safe.Text), Narrowed: r.Question.phrase(safe.Text) != "",
		Cautions: r.Caveats(safe.Text),
	}
	p.layOut()
	parsed, err := template.New("page").Funcs(template.FuncMap{"text": safe.Text}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return parsed.Execute(out, p)
}

func (p *page) layOut() {
	columns, departments, profiles := map[string]bool{"": true}, map[string]bool{}, map[string]bool{}
	for user := range p.people() {
		departments[user.Department] = true
		for _, profile := range user.Profiles {
			profiles[profile] = true
		}
		for _, grant := range user.Grants {
			columns[grant.ShownWorkspace()] = true
		}
	}
	delete(departments, "")
	p.Columns, p.Departments = slices.Sorted(maps.Keys(columns)), slices.Sorted(maps.Keys(departments))
	p.Profiles, p.Wide = slices.Sorted(maps.Keys(profiles)), len(p.Columns) > columnsOnPaper

	queries := p.sensitiveQueries()
	counts, mayBeLow, titles := map[string]int{}, map[string]bool{}, make([]string, len(p.Columns))
	for i, column := range p.Columns {
		titles[i] = template.HTMLEscapeString(cmp.Or(safe.Text(column), "Company"))
	}
	for user := range p.people() {
		r := row{User: user.User, Badges: p.badges(user), Lists: grantListsOf(user.Grants)}
		r.Grants = nil // the page has them in Lists and Details, in far less memory
		p.Details.add(user.User, p.Columns)
		cells := make([]cell, len(p.Columns))
		for _, grant := range user.Grants {
			column, _ := slices.BinarySearch(p.Columns, grant.ShownWorkspace())
			cells[column].add(grant)
		}
		for _, profile := range user.Profiles {
			index, _ := slices.BinarySearch(p.Profiles, profile)
			r.ProfileIndexes += fmt.Sprint(index, " ")
		}
		if len(user.Profiles) > 0 {
			r.ExtrasAndExceptions = extrasAndExceptions(user.extraCount(), user.exceptionCount)
		}
		for i := 1; i < len(cells) && slices.Contains(r.Badges, "admin"); i++ {
			cells[i].Level, cells[i].Inherited = levelAdmin, true
		}
		r.Grid = markUpCells(cells, titles)
		tags := slices.Clone(r.Badges)
		hasUnseen := slices.ContainsFunc(user.askedAbout, func(h access.Holding) bool { return h.Unseen })
		for _, query := range queries {
			if slices.ContainsFunc(user.askedAbout, query.Matches) {
				tags = append(tags, "holds-"+query.Permission)
			} else if hasUnseen && query.CouldHideInRoles() {
				mayBeLow[query.Permission] = true
			}
		}
		for _, tag := range tags {
			counts[tag]++
		}
		r.Tags = strings.Join(tags, " ")
		p.Rows = append(p.Rows, r)
	}
	p.count(counts, mayBeLow, queries)
}

// sensitiveQueries asks about each sensitive permission, or only about the one that the review is narrowed to.
func (p *page) sensitiveQueries() []access.Query {
	if p.Question.Permission != "" {
		return []access.Query{access.NewQuery(p.Question.Permission, p.extra)}
	}
	var queries []access.Query
	for _, entry := range perm.Catalog() {
		// Legacy strings are counted under the granular ones that they mean.
		if entry.Sensitive && entry.Vocabulary != perm.Legacy && entry.Scope != perm.TeamScope &&
			entry.String != perm.Admin {
			queries = append(queries, access.NewQuery(entry.String, p.extra))
		}
	}
	return queries
}

func (p *page) badges(user person) []string {
	last := p.AsOf.AddDays(expiringDays)
	var badges []string
	for _, badge := range []struct {
		name  string
		holds bool
	}{
		{"admin", slices.ContainsFunc(user.askedAbout, access.Holding.IsCompanyAdmin)},
		{"dormant", user.Activity == Dormant},
		{
			"expiring",
			slices.ContainsFunc(user.askedAbout, func(h access.Holding) bool {
				return h.Expires != "" && h.Expires <= last
			}),
		},
		{"undeclared", user.Status != Declared},
	} {
		if badge.holds {
			badges = append(badges, badge.name)
		}
	}
	return badges
}

// count takes counts by tag. mayBeLow has the permissions that someone might hold unseen.
func (p *page) count(counts map[string]int, mayBeLow map[string]bool, queries []access.Query) {
	dormant := headline{Tag: "dormant", Label: fmt.Sprintf("Dormant for %d days", p.dormantDays())}
	undeclared := headline{Tag: "undeclared", Label: "Undeclared"}
	if !p.Live {
		dormant.Absent = "needs a live review"
	}
	if !p.RosterChecked && counts["undeclared"] == 0 {
		undeclared.Absent = "needs --roster"
	}
	p.Headlines = []headline{
		{Tag: "admin", Label: "Company admins"}, dormant,
		{Tag: "expiring", Label: fmt.Sprintf("Expiring within %d days", expiringDays)}, undeclared,
	}
	for i := range p.Headlines {
		p.Headlines[i].Count = counts[p.Headlines[i].Tag]
		p.Headlines[i].AtLeast = p.AtLeast
	}
	for _, query := range queries {
		tag := "holds-" + query.Permission
		atLeast := p.AtLeast || mayBeLow[query.Permission]
		p.Holders = append(p.Holders, headline{Tag: tag, Label: query.Permission, Count: counts[tag], AtLeast: atLeast})
	}
}

func extrasAndExceptions(extras, exceptions int) string {
	var parts []string
	if extras > 0 {
		parts = append(parts, "+"+strconv.Itoa(extras))
	}
	if exceptions > 0 {
		parts = append(parts, "-"+strconv.Itoa(exceptions))
	}
	return strings.Join(parts, " ")
}
