package safe

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	yamlnode "go.yaml.in/yaml/v3"
	"sigs.k8s.io/yaml"
)

// JSON encodes a value, indented, with escapes for hidden characters and for
// what GitHub would take for a command. The value that a reader decodes is unchanged.
func JSON[T any](value T) ([]byte, error) {
	plain, err := plainJSON(value, "")
	return escapeQuoted(plain, jsonEscape), err
}

// YAML encodes a value by its JSON tags, with the same escapes as JSON.
func YAML[T any](value T) ([]byte, error) { return yamlOf(value, false) }

// yamlOf writes in the style that has escapes if the value needs it, or if withQuotes asks for it.
func yamlOf[T any](value T, withQuotes bool) ([]byte, error) {
	plain, err := plainJSON(value, "")
	if err != nil {
		return nil, err
	}
	encoded, err := plainYAML(plain)
	if err != nil || !withQuotes && !needsEscapes(string(encoded)) {
		return encoded, err
	}
	var document yamlnode.Node
	if err := yamlnode.Unmarshal(encoded, &document); err != nil {
		return nil, err
	}
	quoteForEscapes(&document)
	var quoted bytes.Buffer
	encoder := yamlnode.NewEncoder(&quoted)
	encoder.SetIndent(2)
	encoder.CompactSeqIndent()
	if err := encoder.Encode(&document); err != nil {
		return nil, err
	}
	err = encoder.Close()
	return escapeQuoted(quoted.String(), yamlEscape), err
}

func plainYAML(fromJSON string) ([]byte, error) {
	// The converter refuses raw control characters.
	return yaml.JSONToYAML(escapeQuoted(fromJSON, yamlEscape))
}

// plainJSON puts margin before each line but the first.
func plainJSON[T any](value T, margin string) (string, error) {
	var plain strings.Builder
	encoder := json.NewEncoder(&plain)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent(margin, "  ")
	err := encoder.Encode(value)
	return plain.String(), err
}

func jsonEscape(r rune) string {
	if high, low := utf16.EncodeRune(r); high != utf8.RuneError {
		return fmt.Sprintf(`\u%04x\u%04x`, high, low)
	}
	return fmt.Sprintf(`\u%04x`, r)
}

func yamlEscape(r rune) string {
	if r > 0xffff {
		return fmt.Sprintf(`\U%08x`, r)
	}
	return fmt.Sprintf(`\u%04x`, r)
}

var commandLine = regexp.MustCompile(`(?m)^ *::`)

func needsEscapes(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && isHidden(r) }) ||
		strings.Contains(text, "##[") || strings.Contains(text, "::") && commandLine.MatchString(text)
}

// quoteForEscapes picks double quotes, the only style of YAML that has escapes.
func quoteForEscapes(node *yamlnode.Node) {
	if needsEscapes(node.Value) || strings.Contains(node.Value, "\n") {
		node.Style = yamlnode.DoubleQuotedStyle
	}
	for _, child := range node.Content {
		quoteForEscapes(child)
	}
}

// escapeQuoted escapes hidden characters and "##[". In the document they must all be inside double quotes.
func escapeQuoted(document string, escape func(rune) string) []byte {
	escaped := make([]byte, 0, len(document))
	for _, r := range document {
		if r != '\n' && isHidden(r) {
			escaped = append(escaped, escape(r)...)
		} else {
			escaped = utf8.AppendRune(escaped, r)
		}
	}
	return bytes.ReplaceAll(escaped, []byte("##["), []byte(`#\u0023[`))
}
