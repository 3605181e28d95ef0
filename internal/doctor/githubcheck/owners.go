package githubcheck

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path"
	"slices"
	"strings"

	gh "github.com/google/go-github/v93/github"
	"github.com/hmarr/codeowners"

	"github.com/scim-sync/scim-sync/internal/doctor"
	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/github"
	"github.com/scim-sync/scim-sync/internal/source"
)

const (
	ownersCheck doctor.Name = "github.codeOwners"
	// maxNamed bounds the files or lines that one detail names.
	maxNamed = 4
)

// ownersFiles are where GitHub looks. It uses the first that exists.
var ownersFiles = []string{".github/CODEOWNERS", "CODEOWNERS", "docs/CODEOWNERS"}

// checkCodeOwners judges the CODEOWNERS that is on GitHub, since a copy that is not merged guards nothing.
func (c *checker) checkCodeOwners(ctx context.Context, dir string) {
	branch := c.workflows.Branch
	ref := "?ref=" + url.QueryEscape(branch)
	for _, file := range ownersFiles {
		content, err := github.Read[gh.RepositoryContent](ctx, c.repo, "/contents/"+file+ref, needsContents)
		if c.isAbsent(ctx, err, c.branchRef(), needsContents) {
			continue
		}
		var mistakes gh.CodeownersErrors
		if err == nil {
			mistakes, err = github.Read[gh.CodeownersErrors](ctx, c.repo, "/codeowners/errors"+ref, needsContents)
		}
		switch {
		case err != nil:
			c.cannotRead(ownersCheck, "CODEOWNERS", err)
		case mistakes.Errors == nil:
			c.cannotRead(ownersCheck, "CODEOWNERS", github.ErrIncomplete)
		case len(mistakes.Errors) > 0:
			c.add(c.rejectedLines(file, mistakes.Errors))
		default:
			c.add(c.judgeOwners(file, &content, dir))
		}
		return
	}
	c.add(ownersCheck.Fail("the branch "+branch+" has no CODEOWNERS file", ownersHint(ownersFiles[0], dir)))
}

func (c *checker) branchRef() string { return "/git/ref/heads/" + escapePath(c.workflows.Branch) }

func escapePath(name string) string { return strings.ReplaceAll(url.PathEscape(name), "%2F", "/") }

func (c *checker) rejectedLines(file string, mistakes []*gh.CodeownersError) doctor.Check {
	var places []string
	for _, mistake := range mistakes {
		places = append(places, fmt.Sprintf("line %d (%s)", mistake.GetLine(), mistake.GetKind()))
	}
	return ownersCheck.Fail("GitHub rejects "+english.List(places, maxNamed)+" of "+file,
		"each owner needs write access; see "+c.page("/blob/"+escapePath(c.workflows.Branch)+"/"+file))
}

func (c *checker) judgeOwners(file string, content *gh.RepositoryContent, dir string) doctor.Check {
	rules, err := parseOwners(content)
	if err != nil {
		return ownersCheck.Skip(fmt.Sprintf("cannot work out the owners in %s: %v", file, err),
			"on GitHub, see that the settings file, the profiles and the workflows show an owner")
	}
	guards, users, err := filesToOwn(dir)
	if err != nil {
		return ownersCheck.SkipFor(err)
	}
	// Whoever can change CODEOWNERS, or add one that GitHub prefers, can remove the owners.
	guards = append(guards, ownersFiles[:slices.Index(ownersFiles, file)+1]...)
	guards = append(guards, c.workflows.Plan, c.workflows.Apply, c.workflows.Drift)
	// Any workflow on the branch can name an environment, and so read the token.
	guards = append(guards, ".github/workflows/"+anyNewFile+".yml")

	if unowned := withoutOwner(rules, guards); unowned != "" {
		return ownersCheck.Fail(file+" gives no owner to "+unowned, ownersHint(file, dir))
	}
	if unowned := withoutOwner(rules, users); unowned != "" {
		return ownersCheck.Warn(file+" gives no owner to "+unowned+", and a user file can grant admin",
			ownersHint(file, dir))
	}
	return ownersCheck.OK("the settings, the profiles, the user files and the workflows have code owners")
}

func parseOwners(content *gh.RepositoryContent) (codeowners.Ruleset, error) {
	text, err := content.GetContent()
	if err != nil {
		return nil, err
	}
	for line := range strings.Lines(text) {
		if len(line) >= bufio.MaxScanTokenSize { // the library would stop there without a word
			return nil, errors.New("a line is too long")
		}
	}
	rules, err := codeowners.ParseFile(strings.NewReader(text))
	// A lone slash matches nothing, and the library panics on it.
	return slices.DeleteFunc(rules, func(rule codeowners.Rule) bool { return rule.RawPattern() == "/" }), err
}

// anyNewFile stands for a file that a pull request adds.
const anyNewFile = "NEW-FILE"

// filesToOwn returns paths in the repository: those of the settings and the profiles, and those of the users.
func filesToOwn(dir string) (guards, users []string, err error) {
	top := fileio.InRepository(dir)
	settings := source.SettingsName
	err = source.WalkYAML(os.DirFS(dir), func(name string) error {
		switch source.Classify(name) {
		case source.SettingsFile:
			settings = name
		case source.ProfileFile:
			guards = append(guards, path.Join(top, name))
		default:
			users = append(users, path.Join(top, name))
		}
		return nil
	})
	guards = slices.Insert(guards, 0, path.Join(top, settings))
	guards = append(guards, path.Join(top, "profiles", anyNewFile+".yaml"))
	users = append(users, path.Join(top, anyNewFile+".yaml"))
	return guards, users, err
}

// withoutOwner names the files that have no owner, or returns "".
func withoutOwner(rules codeowners.Ruleset, files []string) string {
	var unowned []string
	for _, file := range files {
		rule, err := rules.Match(file)
		if err == nil && rule != nil && len(rule.Owners) > 0 {
			continue
		}
		if strings.HasPrefix(path.Base(file), anyNewFile) {
			file = "a new file in " + path.Dir(file)
		}
		unowned = append(unowned, file)
	}
	if len(unowned) == 0 {
		return ""
	}
	return english.List(unowned, maxNamed)
}

func ownersHint(file, dir string) string {
	top := strings.ReplaceAll(path.Join("/", fileio.InRepository(dir)), " ", `\ `)
	users := top + "/"
	if top == "/" {
		users = "*"
	}
	hint := []string{
		"end " + file + " with these lines, with teams of your own, and merge it:",
		users + " @your-org/it",
		path.Join(top, "scim-sync.y*ml") + " @your-org/security",
		path.Join(top, "profiles") + "/ @your-org/security",
		"/.github/ @your-org/security",
	}
	for _, other := range ownersFiles[1 : slices.Index(ownersFiles, file)+1] {
		hint = append(hint, "/"+other+" @your-org/security")
	}
	return lines(hint...)
}
