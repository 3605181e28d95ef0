package scaffold

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// written is the text of a workflow in a repository, with Unix line ends.
type written string

const (
	stampFormat = "# Written by scim-sync init. With --update it keeps env, runs-on and pinned actions. Fingerprint: %s\n"
	// scalar is a value alone on its line. One with a comment or an expression is someone's own edit.
	scalar = `: *["']?([^"'#$\n]*?)["']? *$`
)

var (
	stampLine  = regexp.MustCompile(`(?m)^# Written by scim-sync init\..* Fingerprint: (\w+)\n`)
	dirLine    = regexp.MustCompile(`(?m)^ +dir: *["']?([^"'#$\n]+?)["']? *(#.*)?$`)
	actionLine = regexp.MustCompile(`(?m)uses: (actions/[\w-]+)@(.*)$`)
	pinned     = matches(`^[0-9a-f]{40}( +#.*)?$`)
)

// firstRelease has the fingerprints of the first release's workflows, which carry none.
var firstRelease = []string{"f1dc77ee1c605cf1", "0e049f959aae1fc1", "9953e886a1c9605a"}

// line finds a setting. The first runs-on is that of the job with the token.
func (s Setting) line() *regexp.Regexp {
	if s.Variable == "" {
		return regexp.MustCompile(`(?m)\A(?s:.*?)^    runs-on(?:` + scalar + `|.*$)`)
	}
	return regexp.MustCompile(`(?m)^  ` + s.Variable + scalar)
}

func (w written) values() Values {
	values := Values{}
	for _, s := range Settings {
		if match := s.line().FindStringSubmatch(string(w)); match != nil {
			values[s.Flag] = match[1]
		}
	}
	values.tidy()
	return values
}

func (w written) dir() string {
	if match := dirLine.FindStringSubmatch(string(w)); match != nil {
		return match[1]
	}
	return ""
}

// pin carries this workflow's actions that are pinned by hash over to its new text.
func (w written) pin(text string) string {
	pins := map[string]string{}
	for _, match := range actionLine.FindAllStringSubmatch(string(w), -1) {
		if pinned(match[2]) {
			pins[match[1]] = match[0]
		}
	}
	return actionLine.ReplaceAllStringFunc(text, func(line string) string {
		if pin, ok := pins[actionLine.FindStringSubmatch(line)[1]]; ok {
			return pin
		}
		return line
	})
}

// fingerprint covers everything but the values that an update keeps, and the actions' versions.
func fingerprint(text, dir string) string {
	text = stampLine.ReplaceAllString(text, "")
	text = strings.ReplaceAll(text, `dir: "`+dir+`"`, "dir:")
	text = actionLine.ReplaceAllString(text, "uses: $1")
	for _, s := range Settings {
		if at := s.line().FindStringSubmatchIndex(text); at != nil && at[2] >= 0 {
			text = strings.TrimRight(text[:at[2]], `"' `) + text[at[1]:]
		}
	}
	return fmt.Sprintf("%.8x", sha256.Sum256([]byte(strings.TrimSpace(text))))
}

func stamped(text, dir string) string { return fmt.Sprintf(stampFormat, fingerprint(text, dir)) + text }

// edited says whether a person has changed more than an update would keep.
func (w written) edited() bool {
	sum := fingerprint(string(w), w.dir())
	if match := stampLine.FindStringSubmatch(string(w)); match != nil {
		return match[1] != sum
	}
	return !slices.Contains(firstRelease, sum)
}
