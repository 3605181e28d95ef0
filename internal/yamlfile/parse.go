// Package yamlfile parses the YAML that people type into nodes, within limits of size and nesting, and names
// the likely mistake when it cannot. Start at Parse.
package yamlfile

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// MaxMiB is the size limit of one file.
const MaxMiB = 1

const maxDepth = 32

// Parse returns the top node of each document that is not empty. With an
// error, it returns the documents before the one at fault.
func Parse(name string, data []byte) ([]*yaml.Node, error) {
	return (&limiter{name: name, maxBytes: maxAliasedMiB << 20}).parse(string(data))
}

func (l *limiter) parse(data string) ([]*yaml.Node, error) {
	text, _, err := fileio.DecodeString(l.name, data)
	if err != nil {
		return nil, err
	}
	if l.scratch != nil {
		if documents, ok := parsePlain(text, l.scratch); ok {
			return documents, nil
		}
	}
	if IsJSON(text) {
		top := parseJSON(text)
		if err := l.check(top, 1, nil); err != nil {
			return nil, err
		}
		return []*yaml.Node{top}, nil
	}
	var documents []*yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(asVersion11(text)))
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return documents, nil
		} else if err != nil {
			return documents, syntaxProblem(l.name, text, err)
		}
		top := document.Content[0]
		if err := l.check(top, 1, nil); err != nil {
			return documents, err
		}
		if !IsNull(top) {
			documents = append(documents, top)
		}
	}
}

// version12 reaches to the "---" below the directive, since no quoted text can hold that.
var version12 = regexp.MustCompile(`((?:^|[\r\n])%YAML[ \t]+1\.)2((?:\s|[#%][^\r\n]*)*[\r\n]---\s)`)

// asVersion11 rewrites "%YAML 1.2", which the library refuses although it reads such a file rightly.
func asVersion11(text string) string {
	if !strings.Contains(text, "%YAML") {
		return text
	}
	return version12.ReplaceAllString(text, "${1}1${2}")
}

type limiter struct {
	name     string
	maxBytes int64
	// scratch, if set, allows nodes that lack their comments and tags.
	scratch *Scratch
	// nodes and bytes are what aliases have added, in all documents so far.
	nodes, bytes int64
}

// check walks the document as expanded. via is the outermost alias being followed.
func (l *limiter) check(node *yaml.Node, depth int, via *yaml.Node) error {
	blame := node
	if via != nil {
		blame = via
		l.nodes, l.bytes = l.nodes+1, l.bytes+int64(len(node.Value))
	}
	switch {
	case depth > maxDepth:
		return diag.Problem{
			Pos:     NodePos(l.name, blame),
			Message: fmt.Sprintf("nested deeper than the limit of %d levels", maxDepth),
			Hint:    "check the brackets, and that no alias refers to a value that contains it",
		}
	case l.nodes > maxAliasedNodes:
		return diag.Problem{
			Pos:     NodePos(l.name, blame),
			Message: "aliases expand to more than the limit of " + english.Count(maxAliasedNodes, "value"),
			Hint:    aliasHint,
		}
	case l.bytes > l.maxBytes:
		return diag.Problem{
			Pos:     NodePos(l.name, blame),
			Message: fmt.Sprintf("aliases expand to more than the limit of %d MiB of text", maxAliasedMiB),
			Hint:    aliasHint,
		}
	case node.Style&yaml.TaggedStyle != 0 && (!strings.HasPrefix(node.Tag, "!!") || node.Tag == "!!binary"):
		return diag.Problem{
			Pos:     NodePos(l.name, node),
			Message: fmt.Sprintf("the YAML tag %q is not supported", node.Tag),
			Hint:    `put quotes around text that starts with "!"`,
		}
	case node.Kind == yaml.AliasNode:
		return l.check(node.Alias, depth+1, blame)
	}
	for _, child := range node.Content {
		if err := l.check(child, depth+1, via); err != nil {
			return err
		}
	}
	return nil
}

var (
	syntaxError   = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)$`)
	unknownAnchor = regexp.MustCompile(`unknown anchor '(.*)' referenced`)
)

const versionHint = `remove this line, or write "%YAML 1.2" with a line of "---" below it`

// mistakes are what people really type. The group of each pattern is the place to blame.
var mistakes = []mistake{
	{regexp.MustCompile(`(?m)^(<<<<<<<) `), "the file has merge conflict markers; resolve the conflict"},
	{regexp.MustCompile(`(?m)^(%YAML).*\n\s*[^\s#%-]`), versionHint},
	{regexp.MustCompile("(?m)^(```)"), "remove the Markdown fence around the YAML"},
	{
		regexp.MustCompile(`([\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x84\x86-\x9f])`),
		"remove the invisible control character here",
	},
	{regexp.MustCompile(`(?m)(?:^ *-?|\w:)(` + oddSpace + `)`), oddSpaceHint},
	{regexp.MustCompile(`[-\[,:] *(\*[@.])`), `put quotes around a pattern that starts with "*"`},
	{regexp.MustCompile(`(?m)^ *(\t)[ \t]*[^\s#]`), "indent with spaces, not tabs"},
	{regexp.MustCompile(`(?m)^[ -]*\w+(:[^\s/]|：| *=)`), colonHint},
	{regexp.MustCompile(`(?m)^ *(-\pL|[–—•])`), dashHint},
}

// causes are mistakes only if the parser's message says so too.
var causes = []struct {
	message, pattern *regexp.Regexp
	hint             string
}{
	{regexp.MustCompile(`incompatible YAML`), regexp.MustCompile(`(?m)^(%YAML)`), versionHint},
	{
		regexp.MustCompile(`escape`), regexp.MustCompile(`[^\\](\\/|\\u[dD][89abAB])`),
		"this escape works only in a file that is valid JSON as a whole; type the character itself",
	},
}

// syntaxProblem finds the place and the likely mistake, since the parser gives a line at best.
func syntaxProblem(name, text string, err error) diag.Problem {
	p := diag.Problem{
		Pos:     diag.Pos{File: name, Line: 1, Column: 1},
		Message: "invalid YAML: " + err.Error(),
		Hint:    "check the indentation, brackets and quotes on this line and those near it",
	}
	if match := syntaxError.FindStringSubmatch(err.Error()); match != nil {
		p.Message = "invalid YAML: " + match[2]
		if line, err := strconv.Atoi(match[1]); err == nil {
			p.Line = line
		}
	}
	blame := func(offset int, hint string) diag.Problem {
		p.Pos, p.Hint = fileio.PosAt(name, text, offset), hint
		return p
	}
	if strings.Contains(p.Message, "exceeded max depth") {
		p.Message = fmt.Sprintf("nested deeper than the limit of %d levels", maxDepth)
		return p
	}
	if match := unknownAnchor.FindStringSubmatch(p.Message); match != nil {
		return blame(max(0, strings.Index(text, "*"+match[1])),
			`define the anchor earlier in this file, or put quotes around text that starts with "*"`)
	}
	for _, cause := range causes {
		if at := cause.pattern.FindStringSubmatchIndex(text); at != nil && cause.message.MatchString(p.Message) {
			return blame(at[2], cause.hint)
		}
	}
	for _, mistake := range mistakes {
		if at := mistake.pattern.FindStringSubmatchIndex(text); at != nil {
			return blame(at[2], mistake.hint)
		}
	}
	return p
}
