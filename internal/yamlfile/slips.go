package yamlfile

import (
	"regexp"

	"go.yaml.in/yaml/v3"
)

// oddSpace matches what looks like a space, or like nothing, and is a letter to YAML.
const oddSpace = `[\x{a0}\x{1680}\x{2000}-\x{200f}\x{202f}\x{205f}\x{2060}\x{3000}\x{feff}]`

const (
	oddSpaceHint = "this is a no-break space or another odd space, which YAML takes for a letter; type plain spaces"
	colonHint    = `put a plain colon and a space after the key, as in "department: marketing"`
	dashHint     = `start each item with a plain "-" and a space`
)

type mistake struct {
	pattern *regexp.Regexp
	hint    string
}

// slips are the mistakes that still parse, as text where a key, a mapping or a list was meant.
var slips = []mistake{
	{regexp.MustCompile(`^(?:-|\w+:?)?` + oddSpace), oddSpaceHint},
	{regexp.MustCompile(`^\w+(?::\S|：)`), colonHint},
	{regexp.MustCompile(`^(?:-\pL|[–—•])`), dashHint},
}

// SlipHint names the slip that left text where structure was meant, or returns fallback.
func SlipHint(node *yaml.Node, fallback string) string {
	for _, slip := range slips {
		if node.Style == 0 && slip.pattern.MatchString(node.Value) {
			return slip.hint
		}
	}
	return fallback
}
