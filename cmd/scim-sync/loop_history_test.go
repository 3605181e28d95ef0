package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// cast is everyone whom a history may name. The CEO has an account that no file declares at first.
var cast = []string{"ann", "bo", "cy", "ceo"}

// roleOf gives each of the cast a role. Ann is often the only Viewer, so a swap of her role could pass for a rename.
var roleOf = map[string]string{"ann": "Viewer", "bo": "Support", "cy": "Viewer", "ceo": "Support"}

// mention is what the files say of one person.
type mention struct {
	file, spelling, department string
	absent                     bool
}

func (m mention) isRead() bool { return strings.HasSuffix(m.file, ".yaml") }
func (m mention) wanted() bool { return m.file != "" && !m.absent }

func (m mention) text(name string) string {
	if m.absent {
		return fmt.Sprintf(`{"userName": %q, "state": "absent"}`, m.spelling)
	}
	return fmt.Sprintf(`{"userName": %q, "name": {"givenName": %q, "familyName": "Test"}, "department": %q,
  "permissions": {"roles": [{"roleName": %q}], "appGroup": [{"appGroupName": "Production", "appGroupPermissions": ["view_campaigns"]}]}}`, m.spelling, name, m.department, roleOf[name])
}

// filesAt is the directory at one commit.
type filesAt struct {
	serial int
	dir    string
	people map[string]mention
	// header is the comment at the top of each file.
	header string
	// aside are the commits that were main's until this one, a pull, made them its second parent's.
	aside []filesAt
}

// storyline makes a history with real git, and keeps its own account of it.
type storyline struct {
	*world
	random  *rapid.T
	serials int
	// line is the first-parent line of main, oldest first.
	line []filesAt
}

func pick[T any](t *rapid.T, label string, items ...T) T {
	return rapid.SampledFrom(items).Draw(t, label)
}

func (s *storyline) head() filesAt { return s.line[len(s.line)-1] }

func (s *storyline) after(v filesAt) filesAt {
	s.serials++
	return filesAt{serial: s.serials, dir: v.dir, header: v.header, people: maps.Clone(v.people)}
}

func (s *storyline) drawSpelling(name, otherThan string) string {
	spellings := []string{strings.ToUpper(name) + "@example.com", name + "@Example.com", name + "@example.com"}
	return pick(s.random, "spelling", slices.DeleteFunc(spellings, func(one string) bool { return one == otherThan })...)
}

func (s *storyline) drawFile(name string) string {
	return pick(s.random, "file", name, "team", "agency/"+name) + ".yaml"
}

func (s *storyline) drawMention(name string) mention {
	return mention{file: s.drawFile(name), spelling: s.drawSpelling(name, ""), department: "pm"}
}

func (s *storyline) edited(v filesAt) filesAt {
	v = s.after(v)
	for range rapid.IntRange(1, 2).Draw(s.random, "edits") {
		name := pick(s.random, "person", cast...)
		m := v.people[name]
		if !m.wanted() && (!m.absent || rapid.Bool().Draw(s.random, "rejoins")) {
			v.people[name] = s.drawMention(name)
			continue
		}
		switch pick(s.random, "edit", "remove", "respell and absent", "respell", "absent", "move", "json", "change") {
		case "remove":
			delete(v.people, name)
			continue
		case "respell":
			m.spelling = s.drawSpelling(name, m.spelling)
		case "respell and absent":
			m.spelling, m.absent = s.drawSpelling(name, m.spelling), true
		case "absent":
			m.absent = true
		case "move":
			m.file = s.drawFile(name)
		case "json":
			m.file = name + ".json"
		case "change":
			m.department = pick(s.random, "department", "bi", "finance", "pm")
		}
		v.people[name] = m
	}
	return v
}

// commitVersion commits to whichever branch is checked out.
func (s *storyline) commitVersion(v filesAt) {
	must(s.t, os.RemoveAll(s.path("")))
	s.dir = v.dir
	s.write("keeper.yaml", v.header+person("keeper", "view_campaigns")) // an empty directory is refused
	files := map[string][]string{}
	for _, name := range cast {
		if m, ok := v.people[name]; ok {
			files[m.file] = append(files[m.file], m.text(name))
		}
	}
	for file, documents := range files {
		s.write(file, v.header+strings.Join(documents, "\n---\n")+"\n")
	}
	s.git("add", "-A")
	s.commitIndex(v)
}

func (s *storyline) commitIndex(v filesAt) {
	s.random.Logf("commit %v", v)
	s.git("-c", "maintenance.auto=false", "commit", "--allow-empty", "-m", fmt.Sprint("commit ", v.serial))
}

func (s *storyline) push(v filesAt) {
	s.commitVersion(v)
	s.line = append(s.line, v)
}

func (s *storyline) moveDirectory() {
	v := s.after(s.head())
	v.dir = fmt.Sprint("people", v.serial)
	if rapid.Bool().Draw(s.random, "every file is rewritten") {
		v.header = strings.Repeat(fmt.Sprintln("# rewritten for", v.dir, strings.Repeat(fmt.Sprint(v.serial), 40)), 30)
	}
	s.push(v)
}

// pull has main move on while a clone stays behind, which then commits, pulls and pushes.
func (s *storyline) pull(meanwhile func()) {
	fork, shared := s.git("rev-parse", "HEAD"), len(s.line)
	s.push(s.edited(s.head()))
	meanwhile()
	if rapid.Bool().Draw(s.random, "the edit is undone") {
		s.push(s.after(s.line[shared-1]))
	} else {
		s.push(s.edited(s.head()))
	}
	meanwhile()
	pulled, merge := s.git("rev-parse", "HEAD"), s.after(s.head())
	merge.aside = slices.Clone(s.line[shared:])
	s.git("reset", "--hard", fork)
	local := s.after(s.line[shared-1])
	s.commitIndex(local)
	s.git("merge", "--no-ff", pulled, "-m", pick(s.random, "subject",
		"Merge branch 'main' of example.com:it/braze", "Merge remote-tracking branch 'origin/main' into feature"))
	s.line = append(s.line[:shared], local, merge)
}

// everMain returns the commits that main has been at and still contains.
func (s *storyline) everMain() (versions []filesAt) {
	for _, v := range s.line {
		versions = append(append(versions, v.aside...), v)
	}
	return versions
}

func (s *storyline) contains(serial int) bool {
	return slices.ContainsFunc(s.everMain(), func(v filesAt) bool { return v.serial == serial })
}

func (s *storyline) revert() {
	v := s.after(s.line[max(0, len(s.line)-2)])
	if len(s.line) > 1 {
		s.git("revert", "--no-commit", "--mainline", "1", "HEAD")
	}
	s.commitIndex(v)
	s.line, s.dir = append(s.line, v), v.dir
}

func (s *storyline) rewind() {
	back := min(rapid.IntRange(1, 4).Draw(s.random, "commits dropped"), len(s.line)-1)
	s.git("reset", "--hard", fmt.Sprint("HEAD~", back))
	s.line = s.line[:len(s.line)-back]
	s.dir = s.head().dir
}

// branch makes the commits of a pull request, while main moves on outside the directory.
func (s *storyline) branch() []filesAt {
	s.git("checkout", "-B", "topic")
	commits := []filesAt{s.edited(s.head())}
	if rapid.Bool().Draw(s.random, "the first commit was a mistake") {
		name := pick(s.random, "named by mistake", "ceo", "cy")
		commits[0].people[name] = s.drawMention(name)
		commits = append(commits, s.edited(s.head()))
	} else {
		commits = append(commits, s.edited(commits[0]))
	}
	for _, v := range commits {
		s.commitVersion(v)
	}
	s.git("checkout", "main")
	v := s.after(s.head())
	must(s.t, os.WriteFile(filepath.Join(s.root, "notes"), fmt.Append(nil, v.serial), 0o644))
	s.push(v)
	return commits
}

// merge lands a branch as one commit. how is --no-ff or --squash.
func (s *storyline) merge(how string) {
	commits := s.branch()
	s.git("merge", how, "--no-commit", "topic")
	v := s.after(commits[len(commits)-1])
	s.commitIndex(v)
	s.line = append(s.line, v)
}

// rebase lands each commit of a branch, after review has seen the merge in progress.
func (s *storyline) rebase(review func(commits []filesAt)) {
	commits := s.branch()
	s.git("merge", "--no-ff", "--no-commit", "topic")
	review(commits)
	s.git("merge", "--abort")
	s.git("rebase", "--empty=keep", "--reapply-cherry-picks", "main", "topic")
	s.git("checkout", "-B", "main")
	s.line = append(s.line, commits...)
}

func everDeclared(versions []filesAt, name string) bool {
	return slices.ContainsFunc(versions, func(v filesAt) bool { return v.people[name].isRead() })
}
