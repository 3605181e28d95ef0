package history

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"
	"golang.org/x/sync/errgroup"

	"github.com/scim-sync/scim-sync/internal/address"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
)

type digest [sha256.Size]byte

// blob is one version of a file, read leniently: what was valid then need not be valid today.
type blob struct {
	users           []declaration
	protect, ignore []string
	// names are what the file refers to: see namesIn.
	names []string
	// notYAML is set when the file cannot be parsed at all.
	notYAML bool
	// incomplete is set when the file may have declared more users than could be read.
	incomplete bool
	// namesNobody is set when a file has content and no sign of a user. It is opaque if that content is nothing like a
	// file of ours either, as with ciphertext or a pointer to somewhere else.
	namesNobody, opaque bool
	// digest and data are empty unless the blob was parsed with the level withDigests, but see needText.
	digest digest
	data   []byte
}

// declaration is one user in a file.
type declaration struct {
	userName string
	digest   digest
}

var scratches = sync.Pool{New: func() any { return &yamlfile.Scratch{} }}

// detail says how much of a blob to work out. Digests are only worth their cost where versions are compared.
type detail int

const (
	namesOnly detail = iota
	withDigests
)

func (b *blob) parse(data string, level detail) {
	scratch, _ := scratches.Get().(*yamlfile.Scratch)
	defer scratches.Put(scratch)
	documents, err := yamlfile.ParseOld(data, scratch)
	b.notYAML = err != nil
	b.incomplete = b.notYAML || len(documents) == 0
	if level == withDigests {
		b.data = []byte(data)
	}
	for _, node := range source.UserNodes(documents) {
		b.names = append(b.names, namesIn(node)...)
		var sum digest
		if level == withDigests {
			sum = sha256.Sum256([]byte(canonical(node)))
			b.digest = sha256.Sum256(append(b.digest[:], sum[:]...))
		}
		if userName := yamlfile.Field(node, "userName"); userName != nil && address.WellFormed(userName.Value) {
			b.users = append(b.users, declaration{userName.Value, sum})
		} else {
			b.incomplete = true
		}
	}
	if len(documents) > 0 {
		b.protect, b.ignore = globs(documents[0], "protect"), globs(documents[0], "ignore")
	}
	if len(b.users) == 0 {
		const longestSlip = 32 // "TODO" is not ciphertext
		isForeign := b.notYAML && !strings.Contains(data, "userName")
		isOneText := !b.notYAML && len(documents) == 1 && documents[0].Kind == yaml.ScalarNode
		hasMistypedUser := strings.Contains(data, "userName") && strings.Contains(data, "@")
		b.namesNobody = isForeign || !b.notYAML && len(documents) > 0 && !hasMistypedUser
		b.opaque = (isForeign || isOneText) && len(data) > longestSlip
	}
}

func globs(settings *yaml.Node, key string) []string {
	globs := yamlfile.Texts(yamlfile.Field(settings, key))
	for i := range globs {
		globs[i] = address.AsMeant(globs[i])
	}
	return globs
}

// canonical turns a node into text that is the same whatever its comments, descriptions, layout, anchors and order.
func canonical(node *yaml.Node) string { return canonicalTexts{}.of(node) }

// canonicalTexts remembers the text of each anchored node, so that many aliases of it do not multiply the work.
type canonicalTexts map[*yaml.Node]string

func (known canonicalTexts) of(node *yaml.Node) string {
	if text, ok := known[node]; ok {
		return text
	}
	var parts []string
	switch node.Kind {
	case yaml.MappingNode:
		pairs, faulty := yamlfile.Pairs(node)
		for _, pair := range append(pairs, faulty...) {
			if pair.Key.Value != "description" {
				parts = append(parts, strconv.Quote(pair.Key.Value)+":"+known.of(pair.Value))
			}
		}
	case yaml.SequenceNode:
		for _, item := range yamlfile.Items(node) {
			parts = append(parts, known.of(item))
		}
	default:
		if yamlfile.IsNull(node) {
			return "null"
		}
		parts = []string{strconv.Quote(node.Value)}
	}
	slices.Sort(parts)
	text := strconv.Itoa(int(node.Kind)) + "[" + strings.Join(parts, " ") + "]"
	// Long text is replaced by its hash, so that nested aliases cannot make it grow.
	if len(text) > 2*sha256.Size {
		text = fmt.Sprintf("#%x", sha256.Sum256([]byte(text)))
	}
	if node.Anchor != "" {
		known[node] = text
	}
	return text
}

// blobStore parses each version of a file once.
type blobStore struct {
	repo *Repo
	// onDisk holds the text of today's files by blob ID, which git may not have yet.
	onDisk map[string]string
	byID   map[string]*blob
	// needText are the blobs whose data is kept at any level of detail.
	needText map[string]bool
}

func newBlobStore(repo *Repo, today *worktree) *blobStore {
	return &blobStore{repo: repo, onDisk: today.contents, byID: map[string]*blob{}, needText: map[string]bool{}}
}

// get returns an empty blob for a file that does not exist or was not loaded.
func (b *blobStore) get(id string) *blob { return cmp.Or(b.byID[id], &blob{}) }

// load reads what is not loaded yet through one git process per repository, parsing as it streams.
func (b *blobStore) load(ctx context.Context, ids []string, level detail) error {
	var parsers errgroup.Group
	parsers.SetLimit(runtime.GOMAXPROCS(0))
	defer func() { _ = parsers.Wait() }() // parsing never fails
	parse := func(id, data string) {
		target := b.byID[id]
		if b.needText[id] {
			target.data = []byte(data)
		}
		parsers.Go(func() error {
			target.parse(data, level)
			return nil
		})
	}

	var wanted []string
	for _, id := range ids {
		if id == "" || b.byID[id] != nil {
			continue
		}
		b.byID[id] = &blob{}
		if data, ok := b.onDisk[id]; ok {
			parse(id, data)
		} else {
			wanted = append(wanted, id)
		}
	}
	return b.repo.readBlobs(ctx, wanted, func(id string, data []byte) { parse(id, string(data)) })
}
