package main

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/scim-sync/scim-sync/internal/audit/review"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

func TestFiltersReadOnlyThoseWhoCanMatch(t *testing.T) {
	t.Parallel()
	w := company(t, "a", "b", "left", "blank")
	w.write("profiles/p.yaml", "permissions: {}\n")
	w.write("profiles/unused.yaml", "permissions: {}\n")
	w.write("a.yaml", person("a", "view_campaigns")+"profiles: [p]\n")
	w.write("b.yaml", strings.Replace(person("b", "view_campaigns"), "pm", "bi", 1))
	w.write("blank.yaml", strings.Replace(person("blank", "view_campaigns"), "department: pm\n", "", 1))
	w.remove("left.yaml")
	w.seed("stranger", "other")
	w.edit("other", func(u *perm.User) { u.Department = "finance" })
	w.write("../roster.txt", "stranger@example.com\nother@example.com\nb@example.com\n")
	live := func(args ...string) result {
		return w.run(0, append([]string{"access", "--live", "--roster", w.path("../roster.txt"), "--format", "json"}, args...)...)
	}
	live().has(`"question": {}`).costs(6, 0)
	live("--profile", "P").reviews("a").has(`"profile": "p"`).costs(1, 0)
	live("--profile", "unused").reviews("").costs(0, 0)
	live("--department", "Product Management").reviews("a blank left stranger").has(`"department": "pm"`).costs(5, 0)
	live("--target", "B*", "--target", "str*").reviews("b blank stranger").has(`"targets"`).costs(3, 0)
	live("--target", "b*", "--department", "pm", "--summary").reviews("blank").costs(1, 0)
	live("b@example.com", "--profile", "p").reviews("").costs(0, 0)
	w.run(0, "access", "--target", "b*", "--format", "json").reviews("b blank")
	w.run(0, "access", "--department", "pm").has("1 user in department pm", "no department: blank@example.com")

	for want, args := range map[string][]string{
		`did you mean "unused"?`:   {"--profile", "unusd"},
		`did you mean "finance"`:   {"--department", "finanse"},
		"matches no declared user": {"--target", "z*"},
		"--profile is empty":       {"--profile", ""},
		"one row per person":       {"--summary", "--format", "html"},
		"--out needs":              {"--out", w.path("../review.xlsx")},
	} {
		w.run(1, append([]string{"access", "--live"}, args...)...).has(want).costs(0, 0)
	}
}

func TestTheSummaryNeverTakesUnseenForHarmless(t *testing.T) {
	t.Parallel()
	w := everyPath(t)
	lineOf := func(name string, args ...string) string {
		out := w.run(0, append([]string{"access", "--summary"}, args...)...).stdout
		_, rest, _ := strings.Cut(out, name+"@")
		line, _, _ := strings.Cut(rest, "\n")
		return strings.Join(strings.Fields(line), " ")
	}
	for _, c := range [][2]string{
		{lineOf("plain"), "pm 1 1 none"},
		{lineOf("role"), "pm 2 at least 1 unknown"},
		{lineOf("role", "--live"), "never PII"},
		{lineOf("set", "--format", "csv"), "unknown: permission set Analyst,,,declared,,"},
		{lineOf("set", "--format", "markdown", "--live"), "| `export_user_data` | | | `declared` | `never` | |"},
	} {
		if !strings.HasSuffix(c[0], c[1]) {
			t.Errorf("%q does not end in %q", c[0], c[1])
		}
	}
	r := w.run(0, "access", "role@example.com", "--summary", "--format", "json").lacks(`"grants"`)
	if lines := decode[review.AccessSummary](r).Lines; len(lines) != 1 || !slices.Equal(lines[0].Unseen, []string{"role Support"}) {
		r.fail("the role is not marked as unseen")
	}
	w.run(0, "access", "--summary", "--format", "yaml").has("extraCount: 2").lacks("grants:")
}

func TestTheReviewAsAWorkbook(t *testing.T) {
	t.Parallel()
	w := company(t, "a")
	w.edit("a", func(u *perm.User) { u.Name.Given = "=1+1" })
	w.terminal = true
	w.run(1, "access", "--live", "--format", "xlsx").has("--out FILE.xlsx").costs(0, 0)
	for sheets, args := range map[string][]string{"Grants People About": nil, "People About": {"--summary"}} {
		w.run(0, append([]string{"access", "--live", "--department", "pm", "--format", "xlsx", "--out", w.path("../review.xlsx")}, args...)...)
		book, err := excelize.OpenFile(w.path("../review.xlsx"))
		must(t, err)
		if got := strings.Join(book.GetSheetList(), " "); got != sheets {
			t.Fatalf("the sheets are %q, want %q", got, sheets)
		}
		for _, sheet := range book.GetSheetList() {
			rows, err := book.GetRows(sheet)
			must(t, err)
			text := strings.Join(slices.Concat(rows...), "|")
			wanted := []string{"user|name|department|", "|a@example.com|=1+1 Test|pm|"}
			if sheet == "About" {
				wanted = []string{"About this review|1 user in department pm", w.git("rev-parse", "HEAD"), "--roster FILE adds them"}
			}
			if !strings.HasPrefix(text, wanted[0]) || slices.ContainsFunc(wanted, func(want string) bool { return !strings.Contains(text, want) }) {
				t.Errorf("%s is %q, want %q", sheet, text, wanted)
			}
		}
		must(t, book.Close())
	}
}

// fullDisk refuses every write.
type fullDisk struct{ writes int }

func (d *fullDisk) Write([]byte) (int, error) {
	d.writes++
	return 0, errors.New("no space left")
}

func TestAnAnswerThatCannotBeWrittenFails(t *testing.T) {
	t.Parallel()
	short, long := company(t, "a"), newWorld(t)
	long.declare(numbered(700)...) // more than is buffered
	long.commit()
	for command, formats := range map[string]string{
		"access": "text csv json yaml markdown html xlsx", "access --summary": "text csv json yaml markdown xlsx",
		"log": "text csv json yaml xlsx",
	} {
		for format := range strings.FieldsSeq(formats) {
			for _, w := range []*world{short, long} {
				var stdout fullDisk
				var stderr strings.Builder
				args := append(strings.Fields(command), "--format", format, "--dir", w.path(""))
				code := execute(t.Context(), args, host{
					stdout: stream{Writer: &stdout}, stderr: stream{Writer: &stderr},
					getenv: func(string) string { return "" }, now: func() time.Time { return w.now },
				})
				if code != exitError || stdout.writes != 1 || strings.Count(stderr.String(), "no space left") != 1 {
					t.Errorf("%s as %s exits %d after %d writes:\n%s", command, format, code, stdout.writes, &stderr)
				}
			}
		}
	}
}
