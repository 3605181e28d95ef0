package yamledit

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
)

// style writes new values as the file writes its own.
type style struct {
	mappingStep, listStep int
	// json says that every string has double quotes.
	json bool
	// onlyJSON says that the whole file is JSON, and must stay so.
	onlyJSON bool
}

func spaces(count int) string { return strings.Repeat(" ", count) }

func (s style) step(value *yaml.Node) int {
	if value.Kind == yaml.SequenceNode {
		return s.listStep
	}
	return s.mappingStep
}

func entriesOf(node *yaml.Node) []yamlfile.Pair {
	if node.Kind == yaml.MappingNode {
		return pairsOf(node)
	}
	var items []yamlfile.Pair
	for _, item := range yamlfile.Items(node) {
		items = append(items, yamlfile.Pair{Value: item})
	}
	return items
}

// block writes a value that starts at a column. It neither indents the first line nor ends the last.
func (s style) block(node *yaml.Node, column int) string {
	if !isBlock(node) {
		return s.inline(node)
	}
	var lines []string
	for _, pair := range entriesOf(node) {
		lines = append(lines, s.blockEntry(pair, column))
	}
	return strings.Join(lines, "\n"+spaces(column))
}

func (s style) blockEntry(pair yamlfile.Pair, column int) string {
	switch {
	case pair.Key == nil:
		return "- " + s.block(pair.Value, column+2)
	case isBlock(pair.Value):
		column += s.step(pair.Value)
		return s.inline(pair.Key) + ":\n" + spaces(column) + s.block(pair.Value, column)
	}
	return s.flowEntry(pair)
}

func (s style) flowEntry(pair yamlfile.Pair) string {
	if pair.Key == nil {
		return s.inline(pair.Value)
	}
	return s.inline(pair.Key) + ": " + s.inline(pair.Value)
}

func (s style) inline(node *yaml.Node) string {
	if node.Kind == yaml.ScalarNode {
		return s.scalar(node)
	}
	var entries []string
	for _, pair := range entriesOf(node) {
		entries = append(entries, s.flowEntry(pair))
	}
	if node.Kind == yaml.MappingNode {
		return "{" + strings.Join(entries, ", ") + "}"
	}
	return "[" + strings.Join(entries, ", ") + "]"
}

var (
	// plainText is safe without quotes, in brackets too, unless a YAML reader takes it for a keyword.
	plainText  = regexp.MustCompile(`^[\pL_]([\pL\pM\pN_@.+/()&'\p{Pd} ]*[\pL\pM\pN_.+)])?$`)
	keyword    = regexp.MustCompile(`(?i)^(y|n|yes|no|on|off|true|false|null)$`)
	bareValue  = regexp.MustCompile(`^[+-]?\w[\w.+-]*$`)
	jsonScalar = regexp.MustCompile(`^(true|false|0|-?[1-9]\d*)$`)
)

func (s style) scalar(node *yaml.Node) string {
	value := node.Value
	bare := node.Tag != "!!str" && node.Style == 0
	switch {
	case isNull(node):
		return "null"
	case bare && jsonScalar.MatchString(value):
		return value
	case s.json || node.Style&yaml.DoubleQuotedStyle != 0 || strings.ContainsFunc(value, isInvisible):
		return s.quote(value)
	case node.Style&yaml.SingleQuotedStyle != 0:
		return "'" + strings.ReplaceAll(value, "'", "''") + "'"
	case bare && bareValue.MatchString(value), plainText.MatchString(value) && !keyword.MatchString(value):
		return value
	}
	return s.quote(value)
}

func isInvisible(r rune) bool {
	return !strconv.IsPrint(r) || r > '~' && safe.Text(string(r)) != string(r)
}

// quote escapes whatever cannot be seen, which could disguise a file in review.
func (s style) quote(value string) string {
	var out strings.Builder
	for _, r := range value {
		switch {
		case strings.ContainsRune("\"\\\n\t", r):
			quoted := strconv.Quote(string(r))
			out.WriteString(quoted[1 : len(quoted)-1])
		case !isInvisible(r):
			out.WriteRune(r)
		case r > 0xffff && s.onlyJSON:
			high, low := utf16.EncodeRune(r)
			fmt.Fprintf(&out, `\u%04X\u%04X`, high, low)
		case r > 0xffff:
			fmt.Fprintf(&out, `\U%08X`, r)
		default:
			fmt.Fprintf(&out, `\u%04X`, r)
		}
	}
	return `"` + out.String() + `"`
}

// quotedLike gives a string the quotes of the one that it replaces or follows.
func quotedLike(model, node *yaml.Node) *yaml.Node {
	quotes := model.Style & (yaml.SingleQuotedStyle | yaml.DoubleQuotedStyle)
	if quotes == 0 || node.Tag != "!!str" {
		return node
	}
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: node.Tag, Value: node.Value, Style: quotes}
}

// styledLike gives a new item the quotes or brackets of its neighbour.
func styledLike(neighbour, item *yaml.Node) *yaml.Node {
	if item.Kind == neighbour.Kind && len(neighbour.Content) > 0 && !isBlock(neighbour) {
		return Flow(&yaml.Node{Kind: item.Kind, Content: item.Content})
	}
	return quotedLike(neighbour, item)
}
