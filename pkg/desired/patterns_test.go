package desired

import (
	"fmt"
	"testing"
	"testing/fstest"
)

func TestALongListCanBeChangedAfterLoading(t *testing.T) {
	text := "ignore:\n"
	for i := range 2 * maxUnindexed {
		text += fmt.Sprintf("- gone%d@example.com\n", i)
	}
	config, err := Load(fstest.MapFS{"scim-sync.yaml": {Data: []byte(text)}}, "users")
	if err != nil {
		t.Fatal(err)
	}
	loaded, longer, shorter := config.Settings, config.Settings, config.Settings
	longer.Ignore, shorter.Ignore = append(longer.Ignore, "ann@*"), shorter.Ignore[1:]
	if !loaded.Ignores("Gone0@example.com") || loaded.Ignores("ann@example.com") || !longer.Ignores("ann@example.com") || shorter.Ignores("gone0@example.com") {
		t.Error("the index and the list disagree")
	}
}
