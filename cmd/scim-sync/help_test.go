package main

import (
	"bytes"
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

// wordsOf splits a command line as a shell would, up to any pipe, redirection or comment.
func wordsOf(line string) (args []string) {
	for _, word := range regexp.MustCompile(`"[^"]*"|'[^']*'|\S+`).FindAllString(regexp.MustCompile(` +[>|#].*`).ReplaceAllString(line, ""), -1) {
		args = append(args, strings.Trim(word, `"'`))
	}
	return args
}

// parses demands that a command line from the help or the docs is one that scim-sync takes.
func parses(t *testing.T, where, line string) {
	root := newRootCommand(&console{host: host{now: time.Now}})
	cmd, rest, err := root.Find(wordsOf(line))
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
	pages, _ := filepath.Glob("../../docs/*/*.md")
	for _, page := range append(pages, "../../README.md") {
		text, err := os.ReadFile(page)
		must(t, err)
		for _, block := range regexp.MustCompile("(?s)```sh\n.*?```").FindAllString(string(text), -1) {
			for _, match := range regexp.MustCompile(`(?m)^(?:go run \./cmd/)?scim-sync (.*)$`).FindAllStringSubmatch(block, -1) {
				parses(t, page, match[1])
			}
		}
		for _, link := range regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]+))?\)`).FindAllStringSubmatch(string(text), -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if link[2] != "" && !slices.Contains(anchorsOf(t, target), link[2]) {
				t.Errorf("%s: %s has no heading #%s", page, target, link[2])
			}
		}
	}
}

// anchorsOf returns the names by which GitHub links to a page's headings.
func anchorsOf(t *testing.T, page string) (anchors []string) {
	text, err := os.ReadFile(page)
	must(t, err)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(string(text), -1) {
		plain := regexp.MustCompile(`[^a-z0-9 -]`).ReplaceAllString(strings.ToLower(heading[1]), "")
		anchors = append(anchors, strings.ReplaceAll(plain, " ", "-"))
	}
	return anchors
}

func TestTheHelpListsEveryCommandInAGroupWithTheEverydayOnesFirst(t *testing.T) {
	var out bytes.Buffer
	execute(t.Context(), []string{"--help"}, host{stdout: stream{Writer: &out}, stderr: stream{Writer: &out}})
	_, groups, _ := strings.Cut(out.String(), "Everyday changes")
	for _, c := range newRootCommand(&console{}).Commands() {
		if !c.Hidden && !strings.Contains(groups, "\n  "+c.Name()+" ") || strings.Contains(groups, "Additional") {
			t.Errorf("%s is not in a group, or comes before the everyday ones:\n%s", c.Name(), &out)
		}
	}
}
