package scaffold

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func contents(t *testing.T, root, kind string) string {
	data, err := os.ReadFile(filepath.Join(root, workflowPath(kind, "")))
	check(t, err)
	return string(data)
}

func replaceIn(t *testing.T, root, kind, old, with string) {
	t.Helper()
	text := contents(t, root, kind)
	if !strings.Contains(text, old) {
		t.Fatalf("the %s workflow lacks %q", kind, old)
	}
	check(t, os.WriteFile(filepath.Join(root, workflowPath(kind, "")), []byte(strings.ReplaceAll(text, old, with)), 0o600))
}

func TestUpdateRecognisesTheFirstRelease(t *testing.T) {
	root := t.TempDir()
	check(t, os.CopyFS(filepath.Join(root, workflowsDir), os.DirFS("../../cmd/scim-sync/testdata/v1-interface/workflows")))
	for _, kind := range workflowKinds {
		replaceIn(t, root, kind, `dir: "users"`, `dir: "braze/my users"`)
		if text := contents(t, root, kind); workflowText(text).edited() {
			fingerprint := workflowText(text).fingerprint("braze/my users")
			t.Errorf("%s is not recognised; its fingerprint is %s", kind, fingerprint)
		}
		replaceIn(t, root, kind, "\n", "\r\n")
	}
	result, err := Update(root, "braze/my users", Values{"url": "EU-01"}, false)
	check(t, err)
	if !result.HadVariables || result.Suffix != "" || len(result.Unfilled) != 3 {
		t.Errorf("the result is %+v", result)
	}
	for _, kind := range workflowKinds {
		if text := contents(t, root, kind); strings.Contains(text, "@v") {
			t.Errorf("the %s workflow still names an action by tag", kind)
		}
		if text := contents(t, root, kind); strings.Contains(text, "vars.") || !strings.Contains(text, `BRAZE_URL: "EU-01"`) {
			t.Errorf("the %s workflow is\n%s", kind, text)
		}
	}
}

func TestUpdateKeepsValuesAndPinsAndRefusesToLoseEdits(t *testing.T) {
	pin := "actions/checkout@" + strings.Repeat("a", 40) + " # v6"
	const checkout = "actions/checkout@d23441a48e516b6c34aea4fa41551a30e30af803 # v6.1.0"
	for _, c := range []struct{ old, with, kept string }{
		{`BRAZE_ORIGIN: ""`, "BRAZE_ORIGIN: https://example.com", `BRAZE_ORIGIN: "https://example.com"`},
		{`ROSTER: ""`, "ROSTER: 'all staff.csv'", `ROSTER: "all staff.csv"`},
		{`runs-on: "ubuntu-latest"`, "runs-on: fixed-ip", `runs-on: "fixed-ip"`},
		{checkout, pin, pin},
		{checkout, "actions/checkout@v4", "actions/checkout@v4\n"},
		{checkout, "actions/checkout@v6", checkout},
		{"\"ubuntu-latest\"\n    timeout-minutes: 5", "ubuntu-latest\n    timeout-minutes: 5", ""},
		{`runs-on: "ubuntu-latest"`, "runs-on: [self-hosted, linux]", ""},
		{`runs-on: "ubuntu-latest"`, "runs-on: ${{ vars.RUNNER }}", ""},
		{`BRAZE_ORIGIN: ""`, `BRAZE_ORIGIN: "" # ask IT`, ""},
		{"\nenv:\n", "\nenv:\n  HTTPS_PROXY: http://proxy.example\n", ""},
		{"43 3", "0 5", ""},
	} {
		t.Run(c.with, func(t *testing.T) {
			root := t.TempDir()
			_, err := Write(root, "users", Values{"url": "US-01"})
			check(t, err)
			replaceIn(t, root, "drift", c.old, c.with)
			before := contents(t, root, "plan") + contents(t, root, "drift")
			_, err = Update(root, "users", Values{"repository": "acme/tool"}, false)
			after := contents(t, root, "drift")
			if c.kept == "" {
				if err == nil || contents(t, root, "plan")+after != before {
					t.Fatalf("the edit was not protected: %v", err)
				}
				return
			}
			check(t, err)
			for _, want := range []string{c.kept, `"US-01"`, `"acme/tool"`} {
				if !strings.Contains(after, want) || workflowText(after).edited() {
					t.Errorf("want %s, and no edits, in\n%s", want, after)
				}
			}
		})
	}
}

func TestNoValueCanCarryAnExpressionOrLeaveItsLine(t *testing.T) {
	good := Values{
		"url": "https://rest.iad-01.braze.com", "origin": "https://example.com", "repository": "acme/tool", "ref": strings.Repeat("a", 40),
		"archive": "https://example.com/a.tar.gz", "sha256": strings.Repeat("b", 64), "runner": "fixed-ip", "roster": "hr/all.csv",
	}
	check(t, good.check(""))
	for flag, value := range good {
		for _, bad := range []string{"${{ vars.X }}", `"`, "'", `\`, "\n", "#", "`"} {
			for _, at := range []int{0, len(value) / 2, len(value)} {
				if text := value[:at] + bad + value[at:]; (Values{flag: text}).check("") == nil {
					t.Errorf("--%s accepts %q", flag, text)
				}
			}
		}
	}
}

func TestWorkflowsTakeNothingFromVariablesOrAmbiguousRefs(t *testing.T) {
	files, err := Workflows(Setup{Dir: "users"})
	check(t, err)
	allowed := []string{
		"ref: refs/heads/main", "ref: ${{ env.TOOL_COMMIT }}", "ref: ${{ github.sha }}",
		"secrets.SCIM_SYNC_TOKEN", "secrets.SCIM_SYNC_REPOSITORY_TOKEN", "inputs.revert-drift", "inputs.max-deletes",
	}
	for name, text := range files {
		for _, used := range regexp.MustCompile(`\bref: .*|\b(vars|secrets|inputs)\.[\w-]+|actions/cache`).FindAllString(string(text), -1) {
			if !slices.Contains(allowed, used) {
				t.Errorf("%s uses %s", name, used)
			}
		}
	}
}

func TestEveryDirectoryGetsNamesOfItsOwn(t *testing.T) {
	root, seen := t.TempDir(), map[string]bool{}
	for _, dir := range []string{"users", "eu/users", "eu-users", "EU users", "日本", "中国", "a.lock"} {
		first, err := Write(root, dir, nil)
		check(t, err)
		again, err := Update(root, dir, nil, false)
		check(t, err)
		if seen[first.Suffix] || again.Suffix != first.Suffix || !again.Files[0].Kept || (first.Suffix == "") != (dir == "users") {
			t.Errorf("%s gets %+v, then %+v", dir, first, again)
		}
		seen[first.Suffix] = true
	}
}

func TestUpdateRefusesToChooseBetweenTwoVersionsOfAnAction(t *testing.T) {
	root := t.TempDir()
	_, err := Write(root, "users", nil)
	check(t, err)
	replaceIn(t, root, "drift", "# v6.1.0\n        with:\n          ref:", "# mine\n        with:\n          ref:")
	replaceIn(t, root, "drift", "# v6.1.0", "# yours")
	if _, err := Update(root, "users", nil, false); err == nil {
		t.Error("one of the versions was lost")
	}
}

func TestEveryJobTakesTheRunnerAndEveryActionIsPinned(t *testing.T) {
	files, err := Workflows(Setup{Dir: "users", Values: Values{"runner": "fixed-ip"}})
	check(t, err)
	for name, data := range files {
		text := string(data)
		if strings.Count(text, "runs-on:") != strings.Count(text, `runs-on: "fixed-ip"`) {
			t.Errorf("a job in %s ignores the runner", name)
		}
		if chosen := workflowText(text).chosenVersions(); len(chosen) > 0 {
			t.Errorf("ownVersions lacks %v, so no update would replace it", chosen)
		}
	}
	files["action.yml"], err = os.ReadFile("../../action.yml")
	check(t, err)
	isPinned := matches(`^[0-9a-f]{40} # v`)
	for name, data := range files {
		for _, match := range actionLine.FindAllStringSubmatch(string(data), -1) {
			if !isPinned(match[2]) {
				t.Errorf("%s has %s", name, match[0])
			}
		}
	}
}
