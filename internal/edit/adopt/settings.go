package adopt

import (
	"slices"

	"github.com/scim-sync/scim-sync/internal/meaning"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/yamledit"
	"github.com/scim-sync/scim-sync/pkg/perm"
)

// addExtraPermissions adds strings to the settings, which may not exist yet.
func addExtraPermissions(data []byte, added map[perm.Scope][]string) ([]byte, error) {
	file, err := yamledit.Parse(source.SettingsName, data)
	if err != nil {
		return nil, err
	}
	if len(file.Documents()) == 0 {
		file.Add(yamledit.Mapping())
	}
	extra := yamledit.Ensure(file.Documents()[0], "extraPermissions", yamledit.Mapping())
	for _, scope := range meaning.Scopes() {
		for _, s := range slices.Sorted(slices.Values(added[scope])) {
			yamledit.Append(yamledit.Ensure(extra, string(scope), yamledit.List()), yamledit.Text(s))
		}
	}
	return file.Bytes()
}
