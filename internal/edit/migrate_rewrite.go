package edit

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// replacement turns one list item into any number of strings.
type replacement struct {
	item    *yaml.Node
	flow    bool
	strings []string
}

// rewrite returns a file with its legacy strings replaced, or nil if it has none to replace.
// It edits the text rather than encoding the nodes again, so that every other byte stays.
func rewrite(data []byte) ([]byte, error) {
	documents, err := source.ParseYAML("", data)
	if err != nil {
		return nil, err
	}
	var replacements []replacement
	seen := map[*yaml.Node]bool{}
	visit := func(scope perm.Scope, list *yaml.Node) {
		if list != nil && !seen[list] {
			seen[list] = true
			replacements = append(replacements, replacementsIn(scope, list)...)
		}
	}
	for _, user := range source.UserNodes(documents) {
		for _, workspace := range source.Items(source.Field(source.Field(user, "permissions"), "appGroup")) {
			if len(source.Items(source.Field(workspace, "appGroupPermissionSets"))) == 0 {
				visit(perm.WorkspaceScope, source.Field(workspace, "appGroupPermissions"))
			}
			for _, team := range source.Items(source.Field(workspace, "team")) {
				visit(perm.TeamScope, source.Field(team, "teamPermissions"))
			}
		}
	}
	if len(replacements) == 0 {
		return nil, nil
	}

	text, encoding, _ := source.Decode("", data) // Parse has checked the encoding
	lines, lineEnd := source.Lines(text), source.LineEnd(text)
	// From the end, so that an edit moves nothing that is still to be edited.
	slices.SortFunc(replacements, func(a, b replacement) int {
		return cmp.Or(cmp.Compare(b.item.Line, a.item.Line), cmp.Compare(b.item.Column, a.item.Column))
	})
	for _, r := range replacements {
		edited, ok := r.apply(lines[r.item.Line-1], lineEnd)
		if !ok {
			return nil, fmt.Errorf("the item on line %d has an anchor, an alias or a form that cannot be edited in place", r.item.Line)
		}
		lines[r.item.Line-1] = edited
	}
	return encoding.Encode(strings.Join(lines, "")), nil
}

func replacementsIn(scope perm.Scope, list *yaml.Node) []replacement {
	typed := source.Texts(list)
	legacyList := meaning.IsLegacyList(scope, typed)
	present := map[string]bool{}
	for _, s := range typed {
		present[strings.ToLower(s)] = true
	}
	var replacements []replacement
	for i, s := range typed {
		r := replacement{item: list.Content[i], flow: list.Style&yaml.FlowStyle != 0}
		for _, meant := range meaning.ExpandString(perm.LaterTable, scope, s, legacyList) {
			switch {
			case meant == strings.ToLower(s):
				r.strings = append(r.strings, s)
			case !present[meant]:
				r.strings, present[meant] = append(r.strings, meant), true
			}
		}
		if !slices.Equal(r.strings, []string{s}) {
			replacements = append(replacements, r)
		}
	}
	return replacements
}

var (
	blockItemStart = regexp.MustCompile(`^( *)-[ \t]+$`)
	commaAfter     = regexp.MustCompile(`^[ \t]*,[ \t]*`)
	commaBefore    = regexp.MustCompile(`,[ \t]*$`)
)

// apply edits the line that the item stands on, which may become several lines or none.
func (r replacement) apply(line, lineEnd string) (string, bool) {
	quote := map[yaml.Style]string{yaml.SingleQuotedStyle: `'`, yaml.DoubleQuotedStyle: `"`}[r.item.Style]
	runes := []rune(line)
	before := string(runes[:min(r.item.Column-1, len(runes))])
	after, found := strings.CutPrefix(line[len(before):], quote+r.item.Value+quote)
	if !found || r.item.Kind != yaml.ScalarNode || !r.flow && !blockItemStart.MatchString(before) {
		return "", false
	}
	if len(r.strings) == 0 {
		return r.remove(before, after), true
	}
	tokens := make([]string, len(r.strings))
	for i, s := range r.strings {
		tokens[i] = quote + s + quote
	}
	if r.flow {
		separator := ", "
		if rest := strings.TrimSpace(commaAfter.ReplaceAllString(after, "")); strings.TrimSpace(before) == "" && (rest == "" || rest[0] == '#') {
			separator = "," + lineEnd + before // one item per line, like this one
		}
		return before + strings.Join(tokens, separator) + after, true
	}
	// The first string keeps the line, and with it any comment.
	comment := strings.TrimRight(after, "\r\n")
	tokens[0] += comment
	return before + strings.Join(tokens, lineEnd+before) + after[len(comment):], true
}

// remove drops an item whose strings the list has already. A comment beside it stays.
func (r replacement) remove(before, after string) string {
	switch {
	case !r.flow:
		before, after = blockItemStart.ReplaceAllString(before, "$1"), strings.TrimLeft(after, " \t")
	case commaAfter.MatchString(after):
		after = commaAfter.ReplaceAllString(after, "")
		if strings.HasPrefix(after, "#") && strings.TrimRight(before, " \t") == before && before != "" {
			before += " "
		}
	default:
		before = commaBefore.ReplaceAllString(before, "")
	}
	if strings.TrimSpace(before+after) == "" {
		return ""
	}
	return before + after
}
