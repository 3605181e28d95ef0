package revoke

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/edit"
	"github.com/scim-sync/scim-sync/internal/history"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/pkg/desired"
)

// RemovalsOf returns a function that says how to have the account of one of some users deleted. Taking them out of
// their file does that only if the main branch declares them: a branch that adds and removes them may be squashed to
// nothing.
func RemovalsOf(ctx context.Context, dir *edit.Dir, users []desired.User) (func(desired.User) Revocation, error) {
	names := map[string]bool{}
	for _, user := range users {
		names[dir.Name(user.Pos.File)] = true
	}
	onTrunk, err := filesOnTrunk(ctx, dir.Shown(""), slices.Sorted(maps.Keys(names)))
	if err != nil {
		return nil, history.ForReview(err)
	}
	declaredIn := map[string]map[string]edit.Declaration{}
	return func(user desired.User) Revocation {
		name := dir.Name(user.Pos.File)
		if _, parsed := declaredIn[name]; !parsed {
			if file, err := yamledit.Parse(name, onTrunk[name]); err == nil {
				declaredIn[name] = edit.Declarations(file)
			}
		}
		if _, declared := declaredIn[name][address.Key(user.UserName)]; declared {
			return DropUser
		}
		return MarkAbsent
	}, nil
}

func filesOnTrunk(ctx context.Context, dir string, names []string) (map[string][]byte, error) {
	if missing := source.MissingSubmodules(dir); len(missing) > 0 {
		return nil, missing
	}
	repo, err := history.Open(ctx, dir)
	if errors.Is(err, history.ErrNoRepository) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return repo.FilesOnTrunk(ctx, names)
}
