package scaffold

import (
	"fmt"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/scim-sync/scim-sync/internal/safe"
	"github.com/scim-sync/scim-sync/pkg/diag"
	"github.com/scim-sync/scim-sync/pkg/scim"
)

// Setting is a flag of init whose value is written into the workflows.
type Setting struct {
	Flag, Usage string
	// Variable is its name under the workflows' env. The runner has none, since GitHub's runs-on cannot read env.
	Variable string
	// DriftInput says that only the drift workflow has the setting. It passes it to the action, as the input that
	// is named like the flag.
	DriftInput bool

	// required says that the workflows fail until the setting has a value.
	required bool
	valid    func(string) bool
	// expected describes a valid value, for the hint "give ...".
	expected string
}

// Help returns the flag and what to give it, for a list of several.
func (s Setting) Help() string {
	return fmt.Sprintf("  --%-11s %s", s.Flag, strings.ReplaceAll(s.Usage, "`", ""))
}

// Values holds the value of each setting, by the name of its flag.
type Values map[string]string

const (
	runnerFlag    = "runner"
	defaultRunner = "ubuntu-latest"
	expectedPath  = "a path from the top of the repository, in letters, digits, spaces, and . _ - /"
)

// Settings lists every setting. A value goes into the YAML unescaped, so valid must refuse a quote, a backslash
// and a $.
var Settings = []Setting{
	{
		Flag:     "url",
		Variable: "BRAZE_URL",
		Usage:    "Braze's base `URL`, or an instance such as US-01",
		required: true,
		valid:    isBrazeURL,
		expected: "an https URL such as https://rest.iad-01.braze.com, or an instance such as US-01",
	},
	{
		Flag:     "origin",
		Variable: "BRAZE_ORIGIN",
		Usage:    "the service `ORIGIN` configured in Braze",
		required: true,
		valid:    matches(`^(https?://[\w.-]+|[\w-]+(\.[\w-]+)+)(:\d+)?(/[\w./-]*)?$`),
		expected: "an origin such as https://example.com",
	},
	{
		Flag:     "repository",
		Variable: "TOOL_REPOSITORY",
		Usage:    "a `REPO` with a copy of scim-sync that you trust, as owner/name",
		required: true,
		valid:    matches(`^\w[\w-]*/[\w.-]*\w[\w.-]*$`),
		expected: "a repository on GitHub as owner/name",
	},
	{
		Flag:     "ref",
		Variable: "TOOL_COMMIT",
		Usage:    "the full hash of the `COMMIT` of that copy to run",
		required: true,
		valid:    matches(`^[0-9a-f]{40}$`),
		expected: "all 40 hex digits of a commit, since a branch or a tag can be moved with no review",
	},
	{
		Flag:     "archive",
		Variable: "TOOL_ARCHIVE",
		Usage:    "the `URL` of a release archive, which saves each job the build",
		valid:    isArchiveURL,
		expected: "the https URL of a .tar.gz, with no credentials or query",
	},
	{
		Flag:     "sha256",
		Variable: "TOOL_SHA256",
		Usage:    "the `SUM` that the archive must have",
		valid:    matches(`^[0-9a-f]{64}$`),
		expected: "the archive's 64 hex digits from the release's checksums.txt",
	},
	{
		Flag:     runnerFlag,
		Usage:    "a runner's `LABEL`, in place of " + defaultRunner,
		valid:    matches(`^\w[\w.-]*$`),
		expected: "one label, in letters, digits, and . _ -",
	},
	{
		Flag:       "roster",
		Variable:   "ROSTER",
		Usage:      "a `FILE` of addresses for the nightly drift, from the top of the repository",
		DriftInput: true,
		valid:      isPathInRepository,
		expected:   expectedPath,
	},
	{
		Flag:       "staff",
		Variable:   "STAFF",
		Usage:      "HR's list in `FILE`, for the nightly drift, from the top of the repository",
		DriftInput: true,
		valid:      isPathInRepository,
		expected:   expectedPath,
	},
}

func matches(pattern string) func(string) bool { return regexp.MustCompile(pattern).MatchString }

var (
	hasOnlyPathCharacters = matches(`^[\p{L}\p{N}_][\p{L}\p{N}_./ -]*$`)
	hasOnlyURLCharacters  = matches(`^[\w.:/%+~\[\]-]+$`)
)

func isPathInRepository(text string) bool {
	return hasOnlyPathCharacters(text) && filepath.IsLocal(text)
}

// isBrazeURL asks the client, so that init accepts no URL that the workflows would then refuse. It sends nothing.
func isBrazeURL(text string) bool {
	_, err := scim.New(scim.Config{URL: text, Origin: "unused", Token: "unused"})
	return err == nil && hasOnlyURLCharacters(text)
}

func isArchiveURL(text string) bool {
	u, err := url.Parse(text)
	if err != nil || !hasOnlyURLCharacters(text) {
		return false
	}
	return u.Hostname() != "" && safe.ForToken(u) && strings.HasSuffix(u.Path, ".tar.gz")
}

// normalized returns the values as the workflows need them: with no spaces around them, with hashes in lower case,
// and with an optional value of "none" made empty.
func (v Values) normalized() Values {
	normal := Values{}
	for _, setting := range Settings {
		value, ok := v[setting.Flag]
		if !ok {
			continue
		}
		value = strings.TrimSpace(value)
		switch {
		case value == "none" && !setting.required:
			value = ""
		case setting.Flag == "ref" || setting.Flag == "sha256":
			value = strings.ToLower(value)
		}
		normal[setting.Flag] = value
	}
	return normal
}

// check refuses the first invalid value. It never quotes the value, in case a token was pasted in its place.
// file is the workflow that the values belong to, or empty if they are from the command line.
func (v Values) check(file string) error {
	for _, setting := range Settings {
		value := v[setting.Flag]
		if value != "" && !setting.valid(value) {
			return diag.Problem{
				Pos:     diag.Pos{File: file},
				Message: fmt.Sprintf("the value for --%s cannot go into a workflow", setting.Flag),
				Hint:    "give " + setting.expected,
			}
		}
	}
	return nil
}
