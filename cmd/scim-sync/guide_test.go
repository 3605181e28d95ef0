package main

import (
	"bytes"
	"context"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/scim-sync/scim-sync/internal/github/githubtest"
	"github.com/scim-sync/scim-sync/internal/sandbox"
)

// The guide is run as a reader would run it. A block of sh holds commands, and a block that follows it at once holds
// their output, in which a line of "..." stands for any lines. A block that starts "# add to FILE" is added to that file.
var guideBlock = regexp.MustCompile("(?s)```sh\n(.*?)```\n(?:```\\w+\n(.*?)```\n)?|```\\w+\n# add to (\\S+)\n(.*?)```")

// reader follows the guide. Braze and GitHub are imitations on loopback, and origin is a folder.
type reader struct {
	*world
	github *githubtest.Server
	origin string
	// comment is what the plan workflow would have posted on the last pull request.
	comment string
}

func TestTheGuideWorksAsWritten(t *testing.T) {
	project, err := filepath.Abs("../..")
	must(t, err)
	pages, _ := filepath.Glob(filepath.Join(project, "docs/guide/*.md"))
	if len(pages) != 5 {
		t.Fatalf("the guide is %v", pages)
	}
	r := &reader{world: newWorld(t), github: githubtest.New(t), origin: t.TempDir()}
	t.Setenv("GIT_COMMITTER_DATE", r.now.Add(-time.Hour).Format(time.RFC3339))

	clone := t.TempDir()
	must(t, os.CopyFS(filepath.Join(clone, "examples"), os.DirFS(filepath.Join(project, "examples"))))
	t.Chdir(clone)
	r.shell("git init && git add . && git commit -m one && git commit --allow-empty -m two")
	r.follow(pages[0])
	readme, err := os.ReadFile(filepath.Join(project, "README.md"))
	must(t, err)

	must(t, os.CopyFS(filepath.Join(r.root, "access"), os.DirFS(filepath.Join(project, "examples/practice"))))
	t.Chdir(filepath.Join(r.root, "access"))
	practice, err := sandbox.Open("sandbox.yaml")
	must(t, err)
	practice.Edit(func(company *sandbox.Company) { r.server.Edit(func(served *sandbox.Company) { *served = *company }) })
	for _, page := range pages[1:] {
		r.follow(page)
	}

	// The README quotes the comment that the guide's pull request gets.
	quoted := regexp.MustCompile(`(?m)^> (.+)$`).FindAllStringSubmatch(string(readme), -1)
	for _, line := range quoted {
		if !strings.Contains(r.comment, line[1]+"\n") {
			t.Errorf("the README quotes %q, and the comment is:\n%s", line[1], r.comment)
		}
	}
	if len(quoted) == 0 {
		t.Error("the README quotes no comment")
	}
}

func (r *reader) follow(page string) {
	text, err := os.ReadFile(page)
	must(r.t, err)
	for _, block := range guideBlock.FindAllStringSubmatch(strings.ReplaceAll(string(text), "\r\n", "\n"), -1) {
		commands, shown, file, addition := block[1], block[2], block[3], block[4]
		if file != "" {
			before, err := os.ReadFile(file)
			must(r.t, err)
			must(r.t, os.WriteFile(file, append(before, addition...), 0o644))
		}
		var output strings.Builder
		for command := range strings.Lines(commands) {
			output.WriteString(r.do(strings.TrimSpace(command)))
		}
		pattern := strings.ReplaceAll(regexp.QuoteMeta(shown), `\.\.\.`+"\n", `(.*\n)*`)
		if shown != "" && !regexp.MustCompile(`\A`+pattern+`\z`).MatchString(output.String()) {
			r.t.Fatalf("%s shows for\n%s\n%s\nbut the output is\n\n%s", filepath.Base(page), commands, shown, &output)
		}
	}
}

// do runs one command, or does what Braze or GitHub would do about it.
func (r *reader) do(command string) string {
	startsWith := func(prefix string) bool { return strings.HasPrefix(command, prefix) }
	switch {
	case startsWith("go install"), startsWith("export SCIM_SYNC_"):
		// The command runs in this process, and its variables name the sandbox.
	case startsWith("export GH_TOKEN"):
		maps.Copy(r.env, r.github.Variables())
		r.env["GITHUB_TOKEN"] = githubtest.Token
	case startsWith("gh repo create"):
		r.shell("git init --bare " + r.origin + " && git remote add origin " + r.origin + " && git push -u origin main")
		r.github.SetUp(r.now)
		r.github.Edit("environments/braze-apply/secrets", "SCIM_SYNC_TOKEN", "OTHER")
	case startsWith("gh workflow run"):
		r.applyAsTheWorkflowWould()
	case startsWith("gh pr create"):
		r.comment = r.scimSync(0, "plan --since origin/main --format markdown")
		r.shell("git push origin HEAD:main")
		r.applyAsTheWorkflowWould()
	case command == "scim-sync drift":
		r.applyAsTheWorkflowWould()
		r.grant("leo", "view_pii")
		return r.scimSync(exitDifferences, "drift")
	case command == "scim-sync doctor":
		// The imitation's host has a port, for which a hint quotes it.
		onLoopback := regexp.MustCompile(`'[\d.:]+/acme/access'`)
		return onLoopback.ReplaceAllString(r.scimSync(exitError, "doctor"), "github.com/acme/access")
	case command == "scim-sync certify ../q4 --write":
		return r.scimSync(exitDifferences, "certify ../q4 --write") // nobody has answered
	case startsWith("scim-sync "):
		return r.scimSync(exitDone, strings.TrimPrefix(command, "scim-sync "))
	case startsWith("git "), startsWith("rm "), startsWith("cat "):
		return r.shell(command)
	default:
		r.t.Fatalf("the guide has a command that this test does not know: %s", command)
	}
	return ""
}

func (r *reader) applyAsTheWorkflowWould() {
	r.scimSync(exitDone, "apply --auto-approve")
	r.scimSync(exitDone, "plan --detailed-exitcode")
}

// scimSync returns all that a terminal would show, to a reader who answers the first question with yes.
func (r *reader) scimSync(code int, line string) string {
	var shown bytes.Buffer
	got := execute(context.Background(), wordsOf(line), host{
		stdin: strings.NewReader("yes\n"), interactive: true, stdout: stream{Writer: &shown}, stderr: stream{Writer: &shown},
		getenv: func(name string) string { return r.env[name] }, now: func() time.Time { return r.now },
	})
	if got != code {
		r.t.Fatalf("scim-sync %s exits %d, not %d:\n%s", line, got, code, &shown)
	}

	return shown.String()
}

func (r *reader) shell(command string) string {
	out, err := exec.Command("bash", "-c", command).CombinedOutput()
	if err != nil {
		r.t.Fatalf("%s: %v\n%s", command, err, out)
	}
	return string(out)
}
