package source

import (
	"io/fs"
	"path"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/spelling"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
)

// SettingsName is the usual name of the settings file.
const SettingsName = "scim-sync.yaml"

const profilesPrefix = "profiles/"

// Kind is the role of a file.
type Kind int

// The kinds of file.
const (
	SkippedFile Kind = iota // dotfiles and Markdown
	ForeignFile             // anything else that is not YAML
	SettingsFile
	ProfileFile
	UsersFile
)

// IsYAML reports whether files of this kind are loaded.
func (k Kind) IsYAML() bool { return k >= SettingsFile }

// Classify takes a slash-separated path inside the directory. It ignores case,
// as the file systems of macOS and Windows do.
func Classify(name string) Kind {
	name = strings.ToLower(name)
	extension := path.Ext(name)
	switch {
	case IsHidden(name) || extension == ".md" || extension == ".markdown":
		return SkippedFile
	case extension != ".yaml" && extension != ".yml":
		return ForeignFile
	case strings.TrimSuffix(name, extension) == "scim-sync":
		return SettingsFile
	case strings.HasPrefix(name, profilesPrefix):
		return ProfileFile
	}
	return UsersFile
}

// IsHidden reports whether a path is a dotfile or lies in a dot directory.
func IsHidden(name string) bool {
	return name != "." && strings.HasPrefix(name, ".") || strings.Contains(name, "/.")
}

// WalkYAML calls visit for each regular file that would be loaded.
func WalkYAML(fsys fs.FS, visit func(name string) error) error {
	return fs.WalkDir(fsys, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case IsHidden(name) && entry.IsDir():
			return fs.SkipDir
		case err != nil || !entry.Type().IsRegular() || !Classify(name).IsYAML():
			return err
		}
		return visit(name)
	})
}

// ProfileName returns the lower-case name that users give a profile file.
func ProfileName(name string) string {
	name = spelling.FoldCase(name)
	return strings.TrimSuffix(strings.TrimPrefix(name, profilesPrefix), path.Ext(name))
}

// UserNodes returns the users of a user file: one per document, or the
// resources of a pasted search reply.
func UserNodes(documents []*yaml.Node) []*yaml.Node {
	var users []*yaml.Node
	for _, document := range documents {
		resources := yamlfile.Field(document, "Resources")
		if resources != nil && yamlfile.Field(document, "totalResults") != nil &&
			yamlfile.Field(document, "userName") == nil {
			users = append(users, yamlfile.Items(resources)...)
		} else {
			users = append(users, document)
		}
	}
	return users
}
