package accesslog

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/scim-sync/scim-sync/internal/access"
	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/pkg/desired"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// parsedFile is a file as one commit left it.
type parsedFile struct {
	history.Version
	file     desired.File
	settings desired.Settings
	// err says why it cannot be read, and text is then kept, in lower case.
	err  error
	text []byte
}

// directory follows the files from commit to commit, at the cost of what changes. A file that cannot
// be read goes on saying what it last said, since no apply could have acted on it.
type directory struct {
	settings desired.Settings
	users    map[string][]desired.Declaration // by file
	profiles map[string]desired.Profile       // by name
	// profileFiles holds the file of each profile, and broken the text of each unreadable user file.
	profileFiles map[string]string
	broken       map[string][]byte
	// declared holds, by address key and then by file, each declaration of a person.
	declared map[string]map[string]desired.Declaration
	// members holds, by profile, the keys of those who have ever referred to it.
	members map[string]map[string]bool
}

func newDirectory() *directory {
	return &directory{
		users: map[string][]desired.Declaration{}, profiles: map[string]desired.Profile{},
		profileFiles: map[string]string{},
		broken:       map[string][]byte{}, declared: map[string]map[string]desired.Declaration{},
		members: map[string]map[string]bool{},
	}
}

// apply takes in one commit's files, and returns the keys of the people whom it may affect.
func (d *directory) apply(versions []parsedFile) map[string]bool {
	affected := map[string]bool{}
	ignoredBefore, profilesBefore := d.settings.Ignore, map[string]desired.Profile{}
	// Removals come first, so that a file which only changed its name is put back.
	removed := slices.DeleteFunc(slices.Clone(versions), func(v parsedFile) bool { return v.ID != "" })
	written := slices.DeleteFunc(slices.Clone(versions), func(v parsedFile) bool { return v.ID == "" })
	for _, v := range slices.Concat(removed, written) {
		delete(d.broken, v.Name)
		switch {
		case v.err != nil && v.Kind == source.UsersFile:
			d.broken[v.Name] = v.text
		case v.err != nil:
		case v.Kind == source.SettingsFile:
			d.settings = v.settings
		case v.Kind == source.UsersFile:
			d.setUsers(v, affected)
		default:
			name := source.ProfileName(v.Name)
			if _, noted := profilesBefore[name]; !noted {
				profilesBefore[name] = d.profiles[name]
			}
			if v.ID != "" {
				d.profiles[name], d.profileFiles[name] = *v.file.Profile, v.Name
			} else if d.profileFiles[name] == v.Name {
				delete(d.profiles, name)
			}
		}
	}
	for name, was := range profilesBefore {
		if is := d.profiles[name]; was.Pos != is.Pos || !slices.EqualFunc(was.Grants, is.Grants, access.SameGrant) {
			maps.Copy(affected, d.members[name])
		}
	}
	d.noteIgnored(ignoredBefore, affected)
	return affected
}

func (d *directory) setUsers(v parsedFile, affected map[string]bool) {
	for _, user := range d.users[v.Name] {
		key := address.Key(user.UserName)
		delete(d.declared[key], v.Name)
		affected[key] = true
	}
	d.users[v.Name] = v.file.Users
	for _, user := range v.file.Users {
		key := address.Key(user.UserName)
		affected[key] = true
		if d.declared[key] == nil {
			d.declared[key] = map[string]desired.Declaration{}
		}
		d.declared[key][v.Name] = user
		for _, name := range user.Profiles {
			if d.members[name] == nil {
				d.members[name] = map[string]bool{}
			}
			d.members[name][key] = true
		}
	}
}

// noteIgnored adds those whom a pattern that came or went could match.
func (d *directory) noteIgnored(before []string, affected map[string]bool) {
	if slices.Equal(before, d.settings.Ignore) {
		return
	}
	was, is := map[string]bool{}, map[string]bool{}
	for _, pattern := range before {
		was[pattern] = true
	}
	for _, pattern := range d.settings.Ignore {
		is[pattern] = true
	}
	for _, pattern := range slices.Concat(before, d.settings.Ignore) {
		switch {
		case was[pattern] == is[pattern]:
		case strings.ContainsAny(pattern, `*?[\`):
			for key := range d.declared {
				affected[key] = true
			}
			return
		case d.declared[address.Key(pattern)] != nil:
			affected[address.Key(pattern)] = true
		}
	}
}

// user returns nil for someone whom no file declares, and an error while the files are unclear about them.
func (d *directory) user(key string) (*desired.User, error) {
	files := slices.Sorted(maps.Keys(d.declared[key]))
	switch len(files) {
	case 0:
		for name, text := range d.broken {
			if bytes.Contains(text, []byte(key)) {
				return nil, fmt.Errorf("%s may be declared in %s, which cannot be read", key, name)
			}
		}
		return nil, nil //nolint:nilnil // nobody is an answer
	case 1:
		user, err := d.declared[key][files[0]].Resolve(d.profiles)
		return &user, err
	}
	return nil, fmt.Errorf("%s is declared twice, in %s and %s", key, files[0], files[1])
}

// readSettings reads every version of the settings. extra has the extraPermissions of them all, so that a user
// file means the same at every commit and need be parsed only once.
func readSettings(
	ctx context.Context, repo *history.Repo, dir string, versions []history.Version,
) (byID map[string]parsedFile, extra map[perm.Scope][]string, err error) {
	byID, extra = map[string]parsedFile{}, map[perm.Scope][]string{}
	err = repo.Contents(ctx, versions, func(v history.Version, data []byte) {
		config, err := desired.Load(fstest.MapFS{v.Name: {Data: data}}, dir)
		if err != nil {
			byID[v.ID] = parsedFile{Version: v, err: err}
			return
		}
		byID[v.ID] = parsedFile{Version: v, settings: config.Settings}
		for scope, list := range config.Settings.ExtraPermissions {
			extra[scope] = slices.Compact(slices.Sorted(slices.Values(append(extra[scope], list...))))
		}
	})
	return byID, extra, err
}

// parseInBackground parses versions on every processor, and hands them over in order: each element of the
// channel gives one when it is ready. The error is set once the channel is closed.
func parseInBackground(
	ctx context.Context, repo *history.Repo, dir string, versions []history.Version, extra map[perm.Scope][]string,
) (<-chan chan parsedFile, *error) {
	ahead, failure := make(chan chan parsedFile, 8*runtime.GOMAXPROCS(0)), new(error)
	go func() {
		defer close(ahead)
		*failure = repo.Contents(ctx, versions, func(v history.Version, data []byte) {
			parsed := make(chan parsedFile, 1)
			ahead <- parsed
			go func() {
				read := parsedFile{Version: v}
				read.file, read.err = desired.ReadFile(fstest.MapFS{v.Name: {Data: data}}, dir, v.Name, extra)
				if read.err != nil {
					text, _, _ := fileio.Decode(v.Name, data)
					read.text = []byte(strings.ToLower(text))
				}
				parsed <- read
			}()
		})
	}()
	return ahead, failure
}
