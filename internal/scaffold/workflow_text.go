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
	fingerprintFormat = "# Written by scim-sync init. With --update it keeps env, runs-on and action versions. " +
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
	runnerLine = regexp.MustCompile(`(?m)^    runs-on` + plainValue)
)

// ownVersions are the versions of GitHub's actions that init writes or once wrote. An update replaces these, and
// keeps any other as someone's choice.
var ownVersions = []string{
	"actions/checkout@v6",
	"actions/checkout@d23441a48e516b6c34aea4fa41551a30e30af803 # v6.1.0",
	"actions/upload-artifact@v4",
	"actions/upload-artifact@v6",
	"actions/upload-artifact@b7c566a772e6b6bfb58ed0dc250532a479d7789f # v6.0.0",
}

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

// chosenVersions returns, by action, the different versions that a person has given it.
func (w workflowText) chosenVersions() map[string][]string {
	chosen := map[string][]string{}
	for _, match := range actionLine.FindAllStringSubmatch(string(w), -1) {
		action, version := match[1], strings.TrimSpace(match[2])
		if !slices.Contains(ownVersions, action+"@"+version) && !slices.Contains(chosen[action], version) {
			chosen[action] = append(chosen[action], version)
		}
	}
	return chosen
}

// withVersionsOf returns the workflow with each action at the version that a person chose for it in old.
func (w workflowText) withVersionsOf(old workflowText) workflowText {
	chosen := old.chosenVersions()
	text := actionLine.ReplaceAllStringFunc(string(w), func(line string) string {
		action := actionLine.FindStringSubmatch(line)[1]
		if versions, ok := chosen[action]; ok {
			return "uses: " + action + "@" + versions[0]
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
	text = withoutRunner(text, w.values()[runnerFlag])
	for _, setting := range Settings {
		text = withoutValue(text, setting)
	}
	sum := sha256.Sum256([]byte(strings.TrimSpace(text)))
	return fmt.Sprintf("%.8x", sum)
}

// withoutRunner cuts the label from each job that is on runner. A job on another runner stays an edit.
func withoutRunner(text, runner string) string {
	// Released workflows have jobs with this fixed line, and their fingerprints include it.
	const released = "    runs-on: " + defaultRunner
	return runnerLine.ReplaceAllStringFunc(text, func(line string) string {
		if line == released || runnerLine.FindStringSubmatch(line)[1] != runner {
			return line
		}
		return "    runs-on:"
	})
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
	for _, versions := range w.chosenVersions() {
		if len(versions) > 1 {
			return true // an update keeps one version of an action
		}
	}
	actual := w.fingerprint(w.dir())
	stated := fingerprintLine.FindStringSubmatch(string(w))
	if stated == nil {
		return !slices.Contains(firstReleaseFingerprints, actual)
	}
	return stated[1] != actual
}
