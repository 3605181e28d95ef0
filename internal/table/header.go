package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

const (
	maxTitleRows    = 50
	maxHeaderLength = 200
	maxHeadersNamed = 12
)

// Any other remark in brackets counts, since it may be "(manager)" or "(private)".
var headerRemark = regexp.MustCompile(`(?i)[(\[](?:optional|required|read only|[dmy]+[-/.][dmy]+[-/.][dmy]+)[)\]]`)

// HeaderKey reduces a header or a status to its letters and digits, so that "E-Mail" and "email" are equal.
func HeaderKey(text string) string {
	if len(text) > maxHeaderLength {
		return ""
	}
	text = strings.ReplaceAll(text, " #", " number") // "Employee #" is no name
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(headerRemark.ReplaceAllString(text, "")))
}

// Rank returns the rank of a header among a column's spellings, or -1 if it is none of them.
func (c Column) Rank(header string) int {
	key := HeaderKey(header)
	return slices.IndexFunc(c.Headers, func(spellings string) bool {
		return slices.ContainsFunc(strings.Split(spellings, ","), func(s string) bool { return HeaderKey(s) == key })
	})
}

// Preferring returns the column with a spelling that outranks all of its own, unless header is empty.
func (c Column) Preferring(header string) Column {
	if header != "" {
		c.Headers = append([]string{HeaderKey(header)}, c.Headers...)
	}
	return c
}

// headerFinder knows the columns of one call by their headers.
type headerFinder struct {
	columns   []Column
	spellings map[string]rankedColumn
}

type rankedColumn struct {
	name string
	rank int
}

func newHeaderFinder(columns []Column) headerFinder {
	w := headerFinder{columns, map[string]rankedColumn{}}
	for _, column := range columns {
		w.spellings[HeaderKey(column.Name)] = rankedColumn{column.Name, 0}
		for rank, headers := range slices.Backward(column.Headers) { // so that a repeated one keeps its best rank
			for header := range strings.SplitSeq(headers, ",") {
				w.spellings[HeaderKey(header)] = rankedColumn{column.Name, rank}
			}
		}
	}
	return w
}

// candidates returns, for each wanted column that a row names, the cells that name it best.
func (w headerFinder) candidates(r record) map[string][]int {
	found, ranks := map[string][]int{}, map[string]int{}
	for index, text := range r.texts {
		switch column, ok := w.spellings[HeaderKey(text)]; {
		case !ok:
		case found[column.name] == nil || column.rank < ranks[column.name]:
			found[column.name], ranks[column.name] = []int{index}, column.rank
		case column.rank == ranks[column.name]:
			found[column.name] = append(found[column.name], index)
		}
	}
	return found
}

// header is the row that looks most like one.
type header struct {
	at, matches int
	missing     []string
}

func (h header) beats(other header) bool {
	if len(h.missing) != len(other.missing) {
		return len(h.missing) < len(other.missing)
	}
	return h.matches > other.matches
}

func (w headerFinder) findHeader(s sheet) header {
	best := w.asHeader(record{}, -1)
	for at, r := range s.records[:min(len(s.records), maxTitleRows+1)] {
		if h := w.asHeader(r, at); h.beats(best) {
			best = h
		}
	}
	return best
}

func (w headerFinder) asHeader(r record, at int) header {
	found := w.candidates(r)
	h := header{at: at, matches: len(found)}
	for _, column := range w.columns {
		if column.Required && found[column.Name] == nil {
			h.missing = append(h.missing, fmt.Sprintf("%q", column.Name))
		}
	}
	return h
}

// chooseSheet refuses two lists rather than join them, since the second may be of leavers.
func (w headerFinder) chooseSheet(name string, sheets []sheet) (chosen sheet, headerAt int, err error) {
	nearest, pos, seen := w.asHeader(record{}, -1), diag.Pos{File: name}, ""
	for _, hidden := range []bool{false, true} {
		var places []string
		for _, s := range sheets {
			if s.hidden != hidden {
				continue
			}
			switch h := w.findHeader(s); {
			case h.at >= 0 && len(h.missing) == 0:
				if h.at == len(s.records)-1 && len(places) > 0 {
					continue // a header alone is no second list
				}
				if len(places) == 1 && headerAt == len(chosen.records)-1 {
					places = nil
				}
				chosen, headerAt, places = s, h.at, append(places, strings.TrimPrefix(s.place, name))
			case h.beats(nearest):
				nearest, pos = h, diag.Pos{File: s.place, Line: s.records[h.at].line}
				seen = "; its headers are " + quoted(s.records[h.at].texts)
			}
		}
		if len(places) == 1 {
			return chosen, headerAt, nil
		}
		if len(places) > 1 {
			return sheet{}, 0, diag.Problem{
				Pos:     diag.Pos{File: name},
				Message: "the sheets " + english.List(places, maxHeadersNamed) + " could each be the list",
				Hint:    "put all rows on one sheet, and hide or delete the others",
			}
		}
	}
	missing := english.List(nearest.missing, len(nearest.missing))
	return sheet{}, 0, MissingColumnsError{diag.Problem{
		Pos: pos, Message: "the table has no column " + missing + seen,
		Hint: fmt.Sprintf("write %s above the right column, in a header row", missing),
	}}
}

// MissingColumnsError says that no row of the file names every required column.
type MissingColumnsError struct{ diag.Problem }

// Unwrap returns the problem, with its place and hint.
func (e MissingColumnsError) Unwrap() error { return e.Problem }

func quoted(texts []string) string {
	var list []string
	for _, text := range slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return text == "" }) {
		list = append(list, fmt.Sprintf("%.60q", text))
	}
	return english.List(list, maxHeadersNamed)
}

// locate returns the index of each wanted column that the header has.
func (w headerFinder) locate(s sheet, header record) (map[string]int, error) {
	found, indexes := w.candidates(header), map[string]int{}
	var problems diag.List
	for _, column := range w.columns {
		at := found[column.Name]
		if len(at) > 0 {
			indexes[column.Name] = at[0]
		}
		if len(at) > 1 {
			problem := s.cell(header, at[1]).Problem(
				fmt.Sprintf("columns %d (%q) and %d (%q) could both be %q", at[0]+1, header.texts[at[0]], at[1]+1,
					header.texts[at[1]], column.Name),
				"rename or remove the one that is not meant")
			problem.Code = AmbiguousCode
			problems = append(problems, problem)
		}
	}
	return indexes, diag.Join(problems)
}
