package history

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/source"
)

// A filter has git store something else in place of a file, as encryption and LFS do. Old versions are never passed
// through it: it is a command that may fetch or ask for a key, and what it gives today need not be what the file said.

// withFilter returns those of some files that have a filter attribute.
func (r *Repo) withFilter(ctx context.Context, names []string) (map[string]bool, error) {
	if len(names) == 0 {
		return map[string]bool{}, nil
	}
	out, err := r.git(ctx, strings.Join(names, "\x00")+"\x00", "check-attr", "-z", "--stdin", "filter")
	filtered := map[string]bool{}
	for answer := range slices.Chunk(strings.Split(string(out), "\x00"), 3) { // name, attribute, value
		if len(answer) == 3 && answer[2] != "unspecified" && answer[2] != "unset" {
			filtered[answer[0]] = true
		}
	}
	return filtered, err
}

var pathQuoter = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`)

// sameOnceFiltered returns those of some edits that a filter explains: "git add" would store what the commit has.
func (r *Repo) sameOnceFiltered(ctx context.Context, edits []fileChange) ([]string, error) {
	committed := versionsBefore([]changeSet{{files: edits}})
	filtered, err := r.withFilter(ctx, slices.Sorted(maps.Keys(committed)))
	if err != nil || len(filtered) == 0 {
		return nil, err
	}
	names := slices.Sorted(maps.Keys(filtered))
	var paths strings.Builder
	for _, name := range names {
		paths.WriteString(`"` + pathQuoter.Replace(r.prefix+name) + "\"\n")
	}
	// If the filter fails, the files that it did not get to stay uncommitted.
	out, _ := r.git(ctx, paths.String(), "hash-object", "--stdin-paths")
	ids := strings.Fields(string(out))
	var same []string
	for i, name := range names {
		if i < len(ids) && ids[i] == committed[name] {
			same = append(same, name)
		}
	}
	return same, ctx.Err()
}

// noteUnreadable records the users' files of which some changes have a version that is not the file's text.
func (p *Past) noteUnreadable(ctx context.Context, sets []changeSet) error {
	suspects := map[string]bool{}
	for _, set := range sets {
		for _, file := range set.files {
			if file.kind != source.UsersFile {
				continue
			}
			before := p.blobs.get(file.before)
			if before.opaque {
				p.unreadable[file.path] = true
			} else if before.namesNobody {
				suspects[file.path] = true
			}
		}
	}
	filtered, err := p.repo.withFilter(ctx, slices.Collect(maps.Keys(suspects)))
	maps.Copy(p.unreadable, filtered)
	return err
}

// refuseFiltered refuses versions of users' files that a filter has made unreadable. One that leaves them readable,
// such as a formatter, does no harm.
func (r *Repo) refuseFiltered(ctx context.Context, versions []Version) error {
	idsByName := map[string][]string{}
	for _, version := range versions {
		if version.ID != "" && source.Classify(version.Name) == source.UsersFile {
			idsByName[version.Name] = append(idsByName[version.Name], version.ID)
		}
	}
	filtered, err := r.withFilter(ctx, slices.Collect(maps.Keys(idsByName)))
	if err != nil {
		return err
	}
	var ids []string
	for name := range filtered {
		ids = append(ids, idsByName[name]...)
	}
	blobs := newBlobStore(r, &worktree{})
	if err := blobs.load(ctx, ids, namesOnly); err != nil {
		return err
	}
	if slices.ContainsFunc(ids, func(id string) bool { return blobs.get(id).namesNobody }) {
		return errFiltered
	}
	return nil
}
