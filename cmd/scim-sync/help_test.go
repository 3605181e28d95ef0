package main

import (
	"bytes"
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// parses demands that a command line from the help or the docs is one that scim-sync takes.
func parses(t *testing.T, where, line string) {
	var args []string
	for _, word := range regexp.MustCompile(`"[^"]*"|'[^']*'|\S+`).FindAllString(regexp.MustCompile(` +[>|#].*`).ReplaceAllString(line, ""), -1) {
		args = append(args, strings.Trim(word, `"'`))
	}
	root := newRootCommand(&console{host: host{now: time.Now}})
	cmd, rest, err := root.Find(args)
	if err != nil || cmd == root {
		t.Errorf("%s: %q is no command", where, line)
		return
	}
	err = cmp.Or(cmd.ParseFlags(rest), cmd.ValidateArgs(cmd.Flags().Args()))
	if err == nil && cmd.PreRunE != nil {
		err = cmd.PreRunE(cmd, cmd.Flags().Args())
	}
	if err != nil {
		t.Errorf("%s: %q: %v", where, line, err)
	}
}

func TestEveryHelpHasAnExampleThatParses(t *testing.T) {
	for _, c := range newRootCommand(&console{}).Commands() {
		var out bytes.Buffer
		if code := execute(t.Context(), []string{c.Name(), "--help"}, host{stdout: stream{Writer: &out}, stderr: stream{Writer: &out}}); code != 0 ||
			!strings.Contains(out.String(), "Examples:\n  scim-sync "+c.Name()) {
			t.Errorf("%s --help exits %d with:\n%s", c.Name(), code, out.String())
		}
		for _, example := range strings.Split(c.Example, "\n") {
			parses(t, c.Name(), strings.TrimPrefix(example, "  scim-sync "))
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
				parses(t, page, match[1])
			}
		}
		for _, match := range regexp.MustCompile(`\]\(([^)#:]+)[)#]`).FindAllStringSubmatch(string(text), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), match[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}
