package desired

import (
	"io/fs"

	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// File is one user or profile file, read without the others. It is for
// following a directory through many versions; Load makes more checks.
type File struct {
	Profile *Profile
	Users   []Declaration
}

// Declaration is a user whose profiles are not looked up yet.
type Declaration struct {
	UserName string
	// Profiles are the lower-case names that the user refers to.
	Profiles   []string
	unresolved unresolvedUser
}

// ReadFile reads one file of a directory. extra is the settings' ExtraPermissions.
func ReadFile(fsys fs.FS, dir, name string, extra map[perm.Scope][]string) (File, error) {
	c := (&loader{fsys: fsys, dir: dir}).read(name, extra, &yamlfile.Scratch{})
	if len(c.errors) > 0 {
		return File{}, c.errors.Sorted()
	}
	file := File{Profile: c.profile}
	for _, d := range c.users {
		declaration := Declaration{UserName: d.UserName, unresolved: d}
		for _, reference := range d.references {
			declaration.Profiles = append(declaration.Profiles, reference.name)
		}
		file.Users = append(file.Users, declaration)
	}
	return file, nil
}

// Resolve returns the user as Load would, given the profiles by name.
func (d Declaration) Resolve(profiles map[string]Profile) (User, error) {
	user, problems, _ := newResolver(profiles).resolve(d.unresolved)
	if len(problems) > 0 {
		return User{}, problems
	}
	return user, nil
}
