package review

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/policy"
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

const expiringDays = 30

// level is how much a cell of the grid grants.
type level int

const (
	levelNone level = iota
	levelMember
	levelView
	levelEdit
	levelSensitive
	levelAdmin
)

func (l level) String() string {
	return [...]string{"none", "member", "view", "edit", "sensitive", "admin"}[l]
}

type page struct {
	Report
	Policy      string
	Style       template.CSS
	Script      template.JS
	Phrase      string
	Notes       []string
	Headlines   []headline
	Holders     []headline
	Departments []string
	Columns     []string // the first, for the company, is empty
	Rows        []row
	// Details holds the grants of each row as indexes into Texts, which keeps the page small.
	Details struct {
		Texts []string   `json:"texts"`
		Rows  [][][5]int `json:"rows"` // column, team, permission, source, 1 if sensitive
	}
}

// headline is a count that doubles as a filter. Absent ones need a live review or a roster.
type headline struct {
	Tag, Label string
	Count      int
	Absent     string
}

type row struct {
	User
	Tags   string
	Badges []string
	Cells  []cell
}

type cell struct {
	Level     level
	Count     int
	Unseen    bool
	Inherited bool // through company admin
}

// HTML writes one page that needs nothing else. Its policy lets only its own script and style run.
func (r Report) HTML() (string, error) {
	digest := func(text string) string {
		sum := sha256.Sum256([]byte(text))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	p := page{
		Report: r, Style: template.CSS(pageStyle), Script: template.JS(pageScript),
		Policy: fmt.Sprintf("default-src 'none'; base-uri 'none'; form-action 'none'; style-src %s; script-src %s", digest(pageStyle), digest(pageScript)),
		Phrase: r.Question.phrase(safe.Text), Notes: r.Caveats(safe.Text),
	}
	p.layOut()
	parsed, err := template.New("page").Funcs(template.FuncMap{"text": safe.Text}).Parse(pageTemplate)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = parsed.Execute(&out, p)
	return out.String(), err
}

func (p *page) layOut() {
	columns, departments := map[string]bool{"": true}, map[string]bool{}
	for _, user := range p.Users {
		departments[user.Department] = true
		for _, grant := range user.Grants {
			columns[grant.Workspace] = true
		}
	}
	delete(departments, "")
	p.Columns, p.Departments = slices.Sorted(maps.Keys(columns)), slices.Sorted(maps.Keys(departments))

	queries := p.sensitiveQueries()
	counts, texts := map[string]int{}, map[string]int{}
	intern := func(text string) int {
		if _, ok := texts[text]; !ok {
			texts[text] = len(p.Details.Texts)
			p.Details.Texts = append(p.Details.Texts, safe.Text(text))
		}
		return texts[text]
	}
	for _, user := range p.Users {
		r := row{User: user, Badges: p.badges(user), Cells: make([]cell, len(p.Columns))}
		details := [][5]int{}
		for _, grant := range user.Grants {
			column, _ := slices.BinarySearch(p.Columns, grant.Workspace)
			r.Cells[column].add(grant)
			detail := [5]int{column, intern(grant.Team), intern(grant.label()), intern(grant.why())}
			if grant.Sensitive {
				detail[4] = 1
			}
			details = append(details, detail)
		}
		for i := 1; i < len(r.Cells) && slices.Contains(r.Badges, "admin"); i++ {
			r.Cells[i].Level, r.Cells[i].Inherited = levelAdmin, true
		}
		tags := slices.Clone(r.Badges)
		for _, query := range queries {
			if slices.ContainsFunc(user.held, query.Matches) {
				tags = append(tags, "holds-"+query.Permission)
			}
		}
		for _, tag := range tags {
			counts[tag]++
		}
		r.Tags = strings.Join(tags, " ")
		p.Rows, p.Details.Rows = append(p.Rows, r), append(p.Details.Rows, details)
	}
	p.count(counts, queries)
}

// sensitiveQueries asks about each sensitive permission, or only about the one that the review is narrowed to.
func (p *page) sensitiveQueries() []policy.Query {
	if p.Question.Permission != "" {
		return []policy.Query{policy.NewQuery(p.Question.Permission, p.extra)}
	}
	var queries []policy.Query
	for _, entry := range perm.Catalog() {
		// Legacy strings are counted under the granular ones that they mean.
		if entry.Sensitive && entry.Vocabulary != perm.Legacy && entry.Scope != perm.TeamScope && entry.String != perm.Admin {
			queries = append(queries, policy.NewQuery(entry.String, p.extra))
		}
	}
	return queries
}

func (p *page) badges(user User) []string {
	last := p.AsOf.AddDays(expiringDays)
	var badges []string
	for _, badge := range []struct {
		name  string
		holds bool
	}{
		{"admin", slices.ContainsFunc(user.held, policy.Holding.IsCompanyAdmin)},
		{"dormant", user.Activity == Dormant},
		{"expiring", slices.ContainsFunc(user.held, func(h policy.Holding) bool { return h.Expires != "" && h.Expires <= last })},
		{"undeclared", user.Status != Declared},
	} {
		if badge.holds {
			badges = append(badges, badge.name)
		}
	}
	return badges
}

func (p *page) count(counts map[string]int, queries []policy.Query) {
	dormant := headline{Tag: "dormant", Label: fmt.Sprintf("Dormant for %d days", p.dormantDays())}
	undeclared := headline{Tag: "undeclared", Label: "Undeclared"}
	if !p.Live {
		dormant.Absent = "needs a live review"
	}
	if !p.RosterChecked && counts["undeclared"] == 0 {
		undeclared.Absent = "needs a roster"
	}
	p.Headlines = []headline{{Tag: "admin", Label: "Company admins"}, dormant, {Tag: "expiring", Label: fmt.Sprintf("Expiring within %d days", expiringDays)}, undeclared}
	for i := range p.Headlines {
		p.Headlines[i].Count = counts[p.Headlines[i].Tag]
	}
	for _, query := range queries {
		tag := "holds-" + query.Permission
		p.Holders = append(p.Holders, headline{Tag: tag, Label: query.Permission, Count: counts[tag]})
	}
}

func (c *cell) add(grant Grant) {
	granted := levelEdit
	switch {
	case grant.Permission == "":
		granted = levelMember
	case grant.Permission == perm.Admin && grant.Scope != perm.TeamScope:
		granted = levelAdmin
	case grant.Sensitive:
		granted = levelSensitive
	case strings.HasPrefix(grant.Permission, "view_"):
		granted = levelView
	}
	c.Level, c.Unseen = max(c.Level, granted), c.Unseen || grant.Unseen
	if grant.Permission != "" {
		c.Count++
	}
}
