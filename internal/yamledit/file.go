// Package yamledit makes the smallest edit of a YAML text that gives the wanted values, and keeps its comments and
// style. It knows nothing of Braze. Start at File.
package yamledit

import (
	"cmp"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/internal/fileio"
	"github.com/scim-sync/scim-sync/internal/source"
	"github.com/scim-sync/scim-sync/internal/yamlfile"
	"github.com/scim-sync/scim-sync/pkg/diag"
)

// File is a YAML file being edited. Change the nodes that it hands out, then ask for its Bytes.
// They are copies with no aliases or merge keys, so a change to one changes no other.
type File struct {
	name  string
	data  []byte
	typed []*yaml.Node
	// wanted has a document for each typed one, nil if it is removed, and then the added ones.
	wanted []*yaml.Node
}

// Parse starts an edit. name is what messages call the file; data is nil for a new one.
func Parse(name string, data []byte) (*File, error) {
	typed, err := yamlfile.Parse(name, data)
	if err != nil {
		return nil, err
	}
	f := &File{name: name, data: data, typed: typed}
	for _, document := range typed {
		f.wanted = append(f.wanted, Clone(document))
	}
	return f, nil
}

// Documents returns the top node of each document that is not empty.
func (f *File) Documents() []*yaml.Node {
	return slices.DeleteFunc(slices.Clone(f.wanted), func(document *yaml.Node) bool { return document == nil })
}

// Users returns the users of a user file, those of a pasted search reply included.
func (f *File) Users() []*yaml.Node { return source.UserNodes(f.Documents()) }

// Add puts a document at the end.
func (f *File) Add(document *yaml.Node) { f.wanted = append(f.wanted, document) }

// Remove takes out one of Documents or Users.
func (f *File) Remove(node *yaml.Node) {
	if i := slices.Index(f.wanted, node); i >= 0 {
		f.wanted[i] = nil
		return
	}
	for _, document := range f.Documents() {
		if resources := yamlfile.Field(document, "Resources"); resources == node {
			Set(document, "Resources", List())
		} else {
			RemoveItems(resources, func(item *yaml.Node) bool { return item == node })
		}
	}
}

// Bytes returns the file with the least change that gives the wanted values. It reads
// the result back, and fails unless every value is right and every comment is there,
// apart from those of removed entries.
func (f *File) Bytes() ([]byte, error) {
	if slices.EqualFunc(f.typed, f.wanted, func(typed, wanted *yaml.Node) bool {
		return wanted != nil && sameValue(typed, wanted)
	}) {
		return f.data, nil
	}
	content, encoding, _ := fileio.Decode(f.name, f.data) // Parse has refused what this would
	before := scan(content, f.typed)
	if before.outOfStep {
		return nil, f.refusal(nil, "its layout is not understood")
	}
	patched := newPatcher(before).file(f.typed, f.wanted)
	data := encoding.Encode(patched)
	if len(data) > yamlfile.MaxMiB<<20 {
		return nil, diag.Problem{
			Pos:     diag.Pos{File: f.name},
			Message: "the edit would make the file larger than the limit", Hint: "split the file first",
		}
	}
	if err := f.prove(before, patched, data); err != nil {
		return nil, err
	}
	return data, nil
}

func (f *File) prove(before *layout, patched string, data []byte) error {
	got, err := yamlfile.Parse(f.name, data)
	wanted := f.Documents()
	if err != nil && len(wanted) > 1 && yamlfile.IsJSON(before.text) {
		return f.refusal(nil, "it is JSON, which has no room for a second document")
	}
	for i, document := range wanted {
		if i >= len(got) || !sameValue(got[i], document) {
			return f.refusal(document, "the result would not read as intended")
		}
	}
	if err != nil || len(got) != len(wanted) {
		return f.refusal(nil, "the result would not read as intended")
	}
	if after := scan(patched, got); after.outOfStep || !slices.Equal(before.commentTexts(), after.commentTexts()) {
		return f.refusal(nil, "a comment would be lost")
	}
	return nil
}

func (f *File) refusal(document *yaml.Node, cause string) error {
	pos := diag.Pos{File: f.name, Line: 1}
	if document != nil {
		pos.Line = cmp.Or(document.Line, 1)
	}
	return diag.Problem{
		Pos: pos, Message: "this cannot be edited safely: " + cause,
		Hint: "write it as plain keys and lists, with each text on one line, or make this change by hand",
	}
}
