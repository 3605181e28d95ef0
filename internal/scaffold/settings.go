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
	// Variable is its name under the workflows' env. The runner has none, since runs-on cannot read env.
	Variable string
	// DriftInput says that only drift has it, as the action's input of the flag's name.
	DriftInput bool

	required bool
	valid    func(string) bool
	want     string
}

// Values holds settings by flag.
type Values map[string]string

const (
	runnerFlag    = "runner"
	defaultRunner = "ubuntu-latest"
	wantPath      = "a path from the top of the repository, in letters, digits, spaces, and . _ - /"
)

// Settings are all of them. Values go into YAML as they are, so no check lets a quote, a backslash or a $ through.
var Settings = []Setting{
	{
		Flag: "url", Variable: "BRAZE_URL", Usage: "Braze's base `URL`, or an instance such as US-01", required: true,
		valid: isBraze, want: "an https URL such as https://rest.iad-01.braze.com, or an instance such as US-01",
	},
	{
		Flag: "origin", Variable: "BRAZE_ORIGIN", Usage: "the service `ORIGIN` configured in Braze", required: true,
		valid: matches(`^(https?://[\w.-]+|[\w-]+(\.[\w-]+)+)(:\d+)?(/[\w./-]*)?$`), want: "an origin such as https://example.com",
	},
	{
		Flag: "repository", Variable: "TOOL_REPOSITORY", Usage: "a `REPO` with a copy of scim-sync that you trust, as owner/name", required: true,
		valid: matches(`^\w[\w-]*/[\w.-]*\w[\w.-]*$`), want: "a repository on GitHub as owner/name",
	},
	{
		Flag: "ref", Variable: "TOOL_COMMIT", Usage: "the full hash of the `COMMIT` of that copy to run", required: true,
		valid: matches(`^[0-9a-f]{40}$`), want: "all 40 hex digits of a commit, since a branch or a tag can be moved with no review",
	},
	{
		Flag: "archive", Variable: "TOOL_ARCHIVE", Usage: "the `URL` of a release archive, which saves each job the build",
		valid: isArchive, want: "the https URL of a .tar.gz, with no credentials or query",
	},
	{
		Flag: "sha256", Variable: "TOOL_SHA256", Usage: "the `SUM` that the archive must have",
		valid: matches(`^[0-9a-f]{64}$`), want: "the archive's 64 hex digits from the release's checksums.txt",
	},
	{
		Flag: runnerFlag, Usage: "a runner's `LABEL`, in place of " + defaultRunner,
		valid: matches(`^\w[\w.-]*$`), want: "one label, in letters, digits, and . _ -",
	},
	{
		Flag: "roster", Variable: "ROSTER", Usage: "a `FILE` of addresses for the nightly drift, from the top of the repository", DriftInput: true,
		valid: isPath, want: wantPath,
	},
	{
		Flag: "staff", Variable: "STAFF", Usage: "HR's list in `FILE`, for the nightly drift, from the top of the repository", DriftInput: true,
		valid: isPath, want: wantPath,
	},
}

func matches(pattern string) func(string) bool { return regexp.MustCompile(pattern).MatchString }

var (
	plainPath = matches(`^[\p{L}\p{N}_][\p{L}\p{N}_./ -]*$`)
	plainURL  = matches(`^[\w.:/%+~\[\]-]+$`)
)

func isPath(text string) bool { return plainPath(text) && filepath.IsLocal(text) }

func isBraze(text string) bool {
	_, err := scim.New(scim.Config{URL: text, Origin: "unused", Token: "unused"})
	return err == nil && plainURL(text)
}

func isArchive(text string) bool {
	u, err := url.Parse(text)
	return err == nil && plainURL(text) && u.Hostname() != "" && safe.ForToken(u) && strings.HasSuffix(u.Path, ".tar.gz")
}

// tidy gives hashes the one spelling that the workflows accept, and clears an optional value that is "none".
func (v Values) tidy() {
	for _, s := range Settings {
		value, ok := v[s.Flag]
		switch value = strings.TrimSpace(value); {
		case !ok:
		case value == "none" && !s.required:
			v[s.Flag] = ""
		case s.Flag == "ref" || s.Flag == "sha256":
			v[s.Flag] = strings.ToLower(value)
		default:
			v[s.Flag] = value
		}
	}
}

// check never quotes a value, in case a token was pasted in its place. file is where the values were read, if anywhere.
func (v Values) check(file string) error {
	for _, s := range Settings {
		if value := v[s.Flag]; value != "" && !s.valid(value) {
			return diag.Problem{Pos: diag.Pos{File: file}, Message: fmt.Sprintf("the value for --%s cannot go into a workflow", s.Flag), Hint: "give " + s.want}
		}
	}
	return nil
}
