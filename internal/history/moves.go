package history

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/source"
)

// topDir is the formerDir of files that were at the top of the repository, since "" means that nothing moved.
const topDir = "./"

func prefixOf(formerDir string) string { return strings.TrimPrefix(formerDir, topDir) }

// followMoves checks whether the directory at prefix came into being by a move, as in "git mv people users". If so,
// it puts the changes of the former directory in front of sets. final is what the directory holds after sets.
func (r *Repo) followMoves(
	ctx context.Context, commits []Commit, sets []changeSet, prefix string, final tree,
) ([]changeSet, error) {
	first := slices.IndexFunc(sets, func(set changeSet) bool { return len(set.files) > 0 })
	if first < 0 || sets[first].firstParent() == "" || !wasEmptyBefore(sets, final) {
		return sets, nil
	}
	move := &sets[first]
	formerDir, err := r.movedFrom(ctx, *move, prefix)
	if err != nil || formerDir == "" {
		return sets, err
	}
	formerPrefix := prefixOf(formerDir)
	movedFiles, err := r.readTree(ctx, move.firstParent(), formerPrefix)
	if err != nil {
		return nil, err
	}

	if at := slices.IndexFunc(commits, func(commit Commit) bool { return commit.ID == move.ID }); at >= 0 {
		commits = commits[:at]
	}
	older, err := r.changeSets(ctx, commits, formerPrefix)
	if err != nil {
		return nil, err
	}
	older, err = r.followMoves(ctx, commits, older, formerPrefix, movedFiles)
	if err != nil {
		return nil, err
	}
	for i := range older {
		older[i].formerDir = cmp.Or(older[i].formerDir, formerDir)
	}
	// So far the move seems to add every file. Keep only what it changed on the way.
	move.addDifference(movedFiles, tree{})
	move.formerDir = formerDir
	return append(older, sets[first:]...), nil
}

// filesBefore returns the files that existed before some changes, given those that exist after them.
func filesBefore(sets []changeSet, final tree) tree {
	files := tree{}
	maps.Copy(files, final)
	maps.Copy(files, versionsBefore(sets))
	maps.DeleteFunc(files, func(_, id string) bool { return id == "" })
	return files
}

func wasEmptyBefore(sets []changeSet, final tree) bool { return len(filesBefore(sets, final)) == 0 }

// followMovesUp handles files that moved up out of a subfolder, as from braze/users to braze. It rewrites the changes
// up to that move so that their paths start inside the subfolder. Leavers are found without this, but the older
// users/profiles/admin.yaml would pass for a user's file. final is what the directory holds after sets.
func followMovesUp(sets []changeSet, prefix string, final tree) {
	for at := len(sets) - 1; at >= 0; at-- {
		move := &sets[at]
		folder := move.movedUpFrom()
		if folder == "" || !allAreIn(folder, filesBefore(sets[at:], final)) {
			continue
		}
		if move.formerDir != "" {
			prefix = prefixOf(move.formerDir)
		}
		prefix += folder
		for i := range sets[:at] {
			sets[i].narrowTo(folder)
			sets[i].formerDir = prefix
		}
		move.cancelMoveUpFrom(folder)
		move.formerDir = prefix
	}
}

// movedUpFrom returns the folder out of which a change moves a profile or the settings, or "".
// It is "users/" if users/profiles/admin.yaml is removed and profiles/admin.yaml is added.
func (s changeSet) movedUpFrom() string {
	isNewProfileOrSettings := map[string]bool{}
	for _, file := range s.files {
		isNewProfileOrSettings[file.path] = file.before == "" && file.kind != source.UsersFile
	}
	for _, file := range s.files {
		if file.after != "" || file.kind != source.UsersFile {
			continue
		}
		for i, char := range file.path {
			if char == '/' && isNewProfileOrSettings[file.path[i+1:]] {
				return file.path[:i+1]
			}
		}
	}
	return ""
}

// narrowTo keeps the changes inside a folder, by their paths from there.
func (s *changeSet) narrowTo(folder string) {
	before, after := tree{}, tree{}
	for _, file := range s.files {
		if name, isInside := strings.CutPrefix(file.path, folder); isInside {
			before[name], after[name] = file.before, file.after
		}
	}
	s.files = nil
	s.addDifference(before, after)
}

// cancelMoveUpFrom treats folder/NAME before the change and NAME after it as one file.
func (s *changeSet) cancelMoveUpFrom(folder string) {
	before, after := tree{}, tree{}
	for _, file := range s.files {
		name := strings.TrimPrefix(file.path, folder)
		before[name] = cmp.Or(file.before, before[name])
		after[file.path] = file.after
	}
	s.files = nil
	s.addDifference(before, after)
}

func allAreIn(folder string, files tree) bool {
	for name := range files {
		if !strings.HasPrefix(name, folder) {
			return false
		}
	}
	return true
}
