package edit

import (
	"fmt"
	"os"
	"regexp"

	"github.com/scim-sync/scim-sync/internal/address"
)

const maxStem = 100

var (
	unsafeInName = regexp.MustCompile(`[^a-z0-9@._+-]|^[.-]`)
	// Windows takes these for devices, whatever follows the dot.
	deviceName = regexp.MustCompile(`^(con|prn|aux|nul|com\d|lpt\d)\.`)
)

// namer picks file names that work on every system and that no other file has, in any case.
type namer map[string]bool

func newNamer(dir string) namer {
	taken := namer{}
	entries, _ := os.ReadDir(dir) // it may not exist yet, and the loader reports any other trouble
	for _, entry := range entries {
		taken[address.Key(entry.Name())] = true
	}
	return taken
}

func (taken namer) pick(userName string) string {
	stem := deviceName.ReplaceAllString(unsafeInName.ReplaceAllString(address.Key(userName), "_"), "_$0")
	stem = stem[:min(len(stem), maxStem)]
	name := stem + ".yaml"
	for n := 2; taken[name]; n++ {
		name = fmt.Sprintf("%s-%d.yaml", stem, n)
	}
	taken[name] = true
	return name
}
