package main

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// parses demands that a command line from the help or the docs is one that scim-sync takes.
func parses(t *testing.T, where, line string) {
	args := strings.Fields(regexp.MustCompile(` +[>|#].*`).ReplaceAllString(line, ""))
	i := slices.IndexFunc(commands(), func(c command) bool { return c.name == args[0] })
	if i < 0 {
		t.Errorf("%s: %q is no command", where, line)
		return
	}
	var o options
	if err := o.parse(commands()[i], o.flagSet(commands()[i]), args[1:]); err != nil {
		t.Errorf("%s: %q: %v", where, line, err)
	}
}

func TestEveryHelpHasAnExampleThatParses(t *testing.T) {
	for _, c := range commands() {
		var out bytes.Buffer
		if code := execute(t.Context(), []string{c.name, "--help"}, host{stdout: stream{Writer: &out}, stderr: stream{Writer: &out}}); code != 0 ||
			!strings.Contains(out.String(), "Examples:\n  scim-sync "+c.name) {
			t.Errorf("%s --help exits %d with:\n%s", c.name, code, out.String())
		}
		for _, example := range c.examples {
			parses(t, c.name, strings.TrimPrefix(example, "scim-sync "))
		}
	}
}

func TestTheDocsHaveRealCommandsAndLinks(t *testing.T) {
	pages, _ := filepath.Glob("../../docs/*.md")
	for _, page := range append(pages, "../../README.md") {
		text, err := os.ReadFile(page)
		must(t, err)
		for _, block := range regexp.MustCompile("(?s)```sh\n.*?```").FindAllString(string(text), -1) {
			for _, match := range regexp.MustCompile(`(?m)^(?:go run \./cmd/)?scim-sync (.*)$`).FindAllStringSubmatch(block, -1) {
				parses(t, page, strings.NewReplacer(`"`, "", "'", "").Replace(match[1]))
			}
		}
		for _, match := range regexp.MustCompile(`\]\(([^)#:]+)[)#]`).FindAllStringSubmatch(string(text), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), match[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}
