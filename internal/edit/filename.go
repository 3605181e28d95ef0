package edit

import (
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/scim-sync/scim-sync/internal/address"
)

// MaxStem is the most bytes that a file's name may have before its ending.
const MaxStem = 100

var (
	unsafeInName = regexp.MustCompile(`[^a-z0-9@._+-]|^[.-]`)
	deviceName   = regexp.MustCompile(`^(con|prn|aux|nul|com\d|lpt\d)\.`)
)

// IsDeviceName reports whether Windows takes a file with this stem for a device, as it does "con.yaml".
func IsDeviceName(stem string) bool { return deviceName.MatchString(strings.ToLower(stem) + ".") }

// FileNamer picks file names that work on every system and that no other file has, in any case.
type FileNamer map[string]bool

// NewFileNamer avoids the names that a folder has already.
func NewFileNamer(dir string) FileNamer {
	taken := FileNamer{}
	entries, _ := os.ReadDir(dir) // it may not exist yet, and the loader reports any other trouble
	for _, entry := range entries {
		taken[address.Key(entry.Name())] = true
	}
	return taken
}

// Pick returns a name for a user's file, such as "maya@example.com.yaml", and never gives it again.
func (taken FileNamer) Pick(userName string) string {
	stem := unsafeInName.ReplaceAllString(address.Key(userName), "_")
	stem = deviceName.ReplaceAllString(stem, "_$0")
	stem = stem[:min(len(stem), MaxStem)]
	name := stem + ".yaml"
	for n := 2; taken[name]; n++ {
		name = fmt.Sprintf("%s-%d.yaml", stem, n)
	}
	taken[name] = true
	return name
}

// FileStems returns a name for each address that works on every system, and is no other's in any letter case.
func FileStems(userNames []string) []string {
	taken, stems := FileNamer{}, make([]string, len(userNames))
	for i, userName := range userNames {
		stems[i] = strings.TrimSuffix(taken.Pick(userName), ".yaml")
	}
	return stems
}
