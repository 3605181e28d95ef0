package scaffold

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// workflowText is the text of a workflow, with Unix line ends.
type workflowText string

const (
	// fingerprintFormat is the first line of a workflow. It lets an update notice that someone has edited the rest.
	fingerprintFormat = "# Written by scim-sync init. With --update it keeps env, runs-on and pinned actions. " +
		"Fingerprint: %s\n"
	// plainValue matches from a key's colon to the end of the line, and captures the value without its quotes.
	// It does not match a value with a comment or an expression, so that those count as someone's edit.
	plainValue = `: *["']?([^"'#$\n]*?)["']? *$`
)

var (
	fingerprintLine = regexp.MustCompile(`(?m)^# Written by scim-sync init\..* Fingerprint: (\w+)\n`)
	dirLine         = regexp.MustCompile(`(?m)^ +dir: *["']?([^"'#$\n]+?)["']? *(#.*)?$`)
	// actionLine captures the name and the version in "uses: actions/checkout@v6".
	actionLine = regexp.MustCompile(`(?m)uses: (actions/[\w-]+)@(.*)$`)
	// isPinned says whether an action's version is a commit hash, perhaps with a comment.
	isPinned = matches(`^[0-9a-f]{40}( +#.*)?$`)
)

// firstReleaseFingerprints identify the unedited workflows of the first release, which have no fingerprint line.
var firstReleaseFingerprints = []string{"f1dc77ee1c605cf1", "0e049f959aae1fc1", "9953e886a1c9605a"}

// pattern finds the setting in a workflow. The match ends with the setting's line, and captures a plain value.
func (s Setting) pattern() *regexp.Regexp {
	if s.Flag == runnerFlag {
		// Only the first runs-on counts, which belongs to the job with Braze's token. The match stops there even if
		// that value is not plain, or it would go on to another job's.
		return regexp.MustCompile(`(?m)\A(?s:.*?)^    runs-on(?:` + plainValue + `|.*$)`)
	}
	return regexp.MustCompile(`(?m)^  ` + s.Variable + plainValue)
}

// values returns the settings that the workflow has.
func (w workflowText) values() Values {
	values := Values{}
	for _, setting := range Settings {
		match := setting.pattern().FindStringSubmatch(string(w))
		if match != nil {
			values[setting.Flag] = match[1]
		}
	}
	return values.normalized()
}

// dir returns the directory of users that the workflow is for, or "" if it names none.
func (w workflowText) dir() string {
	match := dirLine.FindStringSubmatch(string(w))
	if match == nil {
		return ""
	}
	return match[1]
}

// readsRepositoryVariables is true of the first release's workflows, which held no values of their own.
func (w workflowText) readsRepositoryVariables() bool {
	return strings.Contains(string(w), "vars.SCIM_SYNC_")
}

// withPinsOf returns the workflow with each action that old pins to a commit hash pinned in the same way.
func (w workflowText) withPinsOf(old workflowText) workflowText {
	pinnedLines := map[string]string{}
	for _, match := range actionLine.FindAllStringSubmatch(string(old), -1) {
		line, action, version := match[0], match[1], match[2]
		if isPinned(version) {
			pinnedLines[action] = line
		}
	}
	text := actionLine.ReplaceAllStringFunc(string(w), func(line string) string {
		action := actionLine.FindStringSubmatch(line)[1]
		if pinned, ok := pinnedLines[action]; ok {
			return pinned
		}
		return line
	})
	return workflowText(text)
}

// fingerprint is a hash of the workflow without the parts that people may change freely: the directory, the values
// of the settings, and the versions of GitHub's actions. Released workflows carry it, so it must stay as it is.
func (w workflowText) fingerprint(dir string) string {
	text := fingerprintLine.ReplaceAllString(string(w), "")
	text = strings.ReplaceAll(text, `dir: "`+dir+`"`, "dir:")
	text = actionLine.ReplaceAllString(text, "uses: $1")
	for _, setting := range Settings {
		text = withoutValue(text, setting)
	}
	sum := sha256.Sum256([]byte(strings.TrimSpace(text)))
	return fmt.Sprintf("%.8x", sum)
}

// withoutValue cuts a setting's line after the colon, if its value is plain.
func withoutValue(text string, setting Setting) string {
	offsets := setting.pattern().FindStringSubmatchIndex(text)
	if offsets == nil {
		return text
	}
	lineEnd, valueStart := offsets[1], offsets[2]
	if valueStart < 0 {
		return text
	}
	return strings.TrimRight(text[:valueStart], `"' `) + text[lineEnd:]
}

func (w workflowText) withFingerprint(dir string) workflowText {
	return workflowText(fmt.Sprintf(fingerprintFormat, w.fingerprint(dir))) + w
}

// edited says whether a person has changed more than an update would keep.
func (w workflowText) edited() bool {
	actual := w.fingerprint(w.dir())
	stated := fingerprintLine.FindStringSubmatch(string(w))
	if stated == nil {
		return !slices.Contains(firstReleaseFingerprints, actual)
	}
	return stated[1] != actual
}
