package history

import (
	"bufio"
	"fmt"
	"strings"
	"testing"
	"time"
)

// described writes commits as git does, from "id|parents|seconds|author".
func described(commits ...string) string {
	var out strings.Builder
	for _, commit := range commits {
		fmt.Fprintf(&out, "commit x\n\x00%s\x00subject\x00\n", strings.ReplaceAll(commit, "|", "\x00"))
	}
	return out.String()
}

var branchy = described("e|d|50|eve", "d|b y|9000|merger", "y|x b|30|sync", "x|a|30|ana", "b|a|5|bo", "a||10|ana")

func TestTheMainlineHasBranchAuthorsAndOrderedTimes(t *testing.T) {
	all, err := parseCommits(branchy)
	if err != nil {
		t.Fatal(err)
	}
	line := mainlineWithAuthors(all, "e")
	correctTimes(line, time.Unix(100, 0))
	var got []string
	for _, c := range line {
		got = append(got, fmt.Sprint(c.ID, " ", c.Time.Unix(), " ", c.Author, "/", c.MergedBy))
	}
	if want := "a 10 ana/, b 10 bo/, d 50 ana/merger, e 50 eve/"; strings.Join(got, ", ") != want {
		t.Errorf("got %q, want %s", got, want)
	}
}

// FuzzGitOutput feeds every reader of git's output. None may crash or loop, and what they accept must be whole.
func FuzzGitOutput(f *testing.F) {
	for _, seed := range []string{
		branchy, described("e|e|x|loop"), "10 abc def\n", "abc\x00:100644 100644 a b M\x00u.yaml\x00", ":100644 100644 a b R100\x00old\x00new\x00",
		"e blob 2\nab\n", "e missing\n", "e blob -5\n", "e blob 99999999999\n",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, out string) {
		if all, err := parseCommits(out); err == nil {
			line := mainlineWithAuthors(all, "e")
			correctTimes(line, time.Unix(100, 0))
			for i, c := range line {
				if c.Time.Unix() > 100 || i > 0 && c.Time.Before(line[i-1].Time) {
					t.Fatalf("the times are out of order: %v", line)
				}
			}
		}
		if commits, err := parseCommits(out); err == nil && (6*len(commits) != strings.Count(out, "\x00") || len(commits) == 0 && strings.TrimSpace(out) != "") {
			t.Fatalf("a commit was dropped: %v", commits)
		}
		if records, err := parseDiff(out); err == nil && len(records) == 0 && strings.HasPrefix(out, ":") {
			t.Fatal("a change was dropped")
		}
		if data, err := readBlob(bufio.NewReader(strings.NewReader(out)), "e"); err == nil && data != nil && !strings.Contains(out, "\n"+string(data)) {
			t.Fatalf("the blob %q is not in the output", data)
		}
	})
}
