package yamlfile

import (
	"crypto/sha256"
	"fmt"
	"math"
	"sync/atomic"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/english"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// The limits on what aliases may add, which docs/reference/files.md states.
const (
	maxAliasedNodes = 500_000
	maxAliasedMiB   = 32
	// A directory may add this many values beyond one for each byte of the file that adds them.
	maxSharedNodes = 3_000_000
	bytesPerNode   = 64
)

const aliasHint = "use a profile for access that many people share"

// AliasBudget holds the files of one directory to a limit together, since each may be just under its own.
// The zero value is unspent, and is safe for concurrent use.
type AliasBudget struct{ spent atomic.Int64 }

// Parse is the function of that name for a reader that needs no comments. It charges the file to the budget.
// Once that is spent, it returns nothing.
func (b *AliasBudget) Parse(name, data string, scratch *Scratch) ([]*yaml.Node, error) {
	if b.isSpent() {
		return nil, nil
	}
	limits := limiter{name: name, maxBytes: maxAliasedMiB << 20, scratch: scratch}
	documents, err := limits.parse(data)
	if err == nil {
		b.spent.Add(max(0, max(limits.nodes, limits.bytes/bytesPerNode)-int64(len(data))))
	}
	return documents, err
}

func (b *AliasBudget) isSpent() bool { return b.spent.Load() > maxSharedNodes }

// Check refuses the directory if the budget is spent. What was parsed is then incomplete.
func (b *AliasBudget) Check(dir string) error {
	if !b.isSpent() {
		return nil
	}
	return diag.Problem{
		Pos: diag.Pos{File: dir}, Hint: aliasHint,
		Message: "the aliases of all files together expand to more than the limit of " + english.Count(maxSharedNodes,
			"value"),
	}
}

// ParseOld is ParseYAML for a file in git history, which nobody can mend. The first release had no limit on
// aliased text, so a file over it may have made accounts: its long texts are replaced by their hashes,
// and the rest is read.
func ParseOld(data string, scratch *Scratch) ([]*yaml.Node, error) {
	limits := limiter{maxBytes: math.MaxInt64, scratch: scratch}
	documents, err := limits.parse(data)
	if limits.bytes > maxAliasedMiB<<20 {
		for _, document := range documents {
			shorten(document)
		}
	}
	return documents, err
}

func shorten(node *yaml.Node) {
	const longestAddress = 254
	node = Deref(node)
	if len(node.Value) > longestAddress {
		node.Value = fmt.Sprintf("%x", sha256.Sum256([]byte(node.Value)))
	}
	for _, child := range node.Content {
		shorten(child)
	}
}
