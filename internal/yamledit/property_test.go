package yamledit

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/unicode"
)

var awkward = []string{
	"a", "view_pii", "EU Brand", "No", "0123", "null", "", " x", "a: b", "a #b", "it's", `"q"\`, "x,y", "[z", "é", "a\u200fb", "a\u00a0b", "l1\nl2", "2027-01-01", "*s", "~",
}

// typist writes random YAML in every style, with no help from the editor.
type typist struct {
	*rand.Rand
	comments, count int
	anchors, merges []string
	json, removed   bool
}

func (g *typist) one(in int) bool { return g.IntN(in) == 0 }

func (g *typist) lineEnd(indent string) string {
	end := ""
	for _, lead := range []string{" ", "\n" + indent} {
		if !g.json && g.one(5) {
			g.comments++
			end += fmt.Sprintf("%s# note %d.", lead, g.comments)
		}
	}
	return end + "\n" + indent
}

func (g *typist) scalar() string {
	switch s := awkward[g.IntN(len(awkward))]; {
	case g.json || g.one(3):
		return strconv.Quote(s)
	case g.one(3) && !strings.Contains(s, "\n"):
		return "'" + strings.ReplaceAll(s, "'", "''") + "'"
	}
	return awkward[g.IntN(3)]
}

// value returns what follows a colon or a dash.
func (g *typist) value(depth int, indent string, flow, afterDash bool) string {
	anchor := ""
	if !g.json && len(g.anchors) > 0 && g.one(8) {
		return " *" + g.anchors[g.IntN(len(g.anchors))]
	} else if g.count++; !g.json && g.one(6) {
		anchor = fmt.Sprint("n", g.count)
	}
	text, isMapping := "", g.one(2)
	switch {
	case depth == 0 || g.one(4):
		text, isMapping = " "+g.scalar(), false
		if !flow && g.one(8) {
			text = []string{"", " two\n" + indent + "  lines", " |-\n" + indent + "    text # kept\n" + indent + "    more"}[g.IntN(3)]
			return text + "\n" + indent
		}
	case flow || g.one(3):
		text = " " + g.flow(depth, indent+"  ", isMapping)
	case afterDash && anchor == "":
		text = " " + g.block(depth, indent+"  ", isMapping)
	default:
		if isMapping || afterDash || g.one(2) {
			indent += []string{"  ", "    "}[g.IntN(2)]
		}
		text = g.lineEnd(indent) + g.block(depth, indent, isMapping)
	}
	if anchor == "" {
		return text
	}
	if g.anchors = append(g.anchors, anchor); isMapping {
		g.merges = append(g.merges, anchor)
	}
	return " &" + anchor + text
}

func (g *typist) entry(i, depth int, indent string, flow, isMapping bool) string {
	switch {
	case isMapping && i == 0 && len(g.merges) > 0 && g.one(3):
		return "<<: *" + g.merges[g.IntN(len(g.merges))]
	case isMapping && g.json:
		return fmt.Sprintf(`"k%d":`, i) + g.value(depth-1, indent, flow, false)
	case isMapping:
		return fmt.Sprintf("k%d:", i) + g.value(depth-1, indent, flow, false)
	case flow:
		return g.value(depth-1, indent, flow, false)[1:]
	}
	return "-" + g.value(depth-1, indent, flow, true)
}

func (g *typist) block(depth int, indent string, isMapping bool) string {
	text := g.entry(0, depth, indent, false, isMapping)
	for i := range g.IntN(4) {
		text += g.lineEnd(indent) + g.entry(i+1, depth, indent, false, isMapping)
	}
	return text
}

func (g *typist) flow(depth int, indent string, isMapping bool) string {
	text, breaks, count := "", g.IntN(3), g.IntN(4)
	gap := func(space string) string {
		if breaks == 1 || breaks == 2 && g.one(3) {
			return g.lineEnd(indent)
		}
		return space
	}
	for i := range count {
		text += gap(spaces(min(i, 1))) + g.entry(i, depth, indent, true, isMapping)
		if i < count-1 || !g.json && g.one(5) {
			text += ","
		}
	}
	if isMapping {
		return "{" + text + gap("") + "}"
	}
	return "[" + text + gap("") + "]"
}

// fresh returns a new value, for the editor and for the oracle.
func (g *typist) fresh(depth int) (*yaml.Node, any) {
	if depth == 0 || g.one(2) {
		s := awkward[g.IntN(len(awkward))]
		return Text(s), s
	}
	child, value := g.fresh(depth - 1)
	node, plain := List(child, Text("b")), any([]any{value, "b"})
	if g.one(2) {
		node, plain = Set(Set(Mapping(), "p", child), "q", Text("b")), map[string]any{"p": value, "q": "b"}
	}
	if g.one(3) {
		Flow(node)
	}
	return node, plain
}

// mutate makes the same random change to a node and to its decoded value.
func (g *typist) mutate(node *yaml.Node, value any) any {
	child, plain := g.fresh(2)
	switch value := value.(type) {
	case map[string]any:
		key := fmt.Sprint("k", g.IntN(4))
		switch i := KeyIndex(node, key); {
		case i >= 0 && !g.one(3):
			value[key] = g.mutate(node.Content[i+1], value[key])
		case g.one(2):
			Delete(node, key)
			delete(value, key)
			g.removed = true
		default:
			g.removed = g.removed || i >= 0
			Set(node, key, child)
			value[key] = plain
		}
		return value
	case []any:
		switch i := g.IntN(len(value) + 1); {
		case i == len(value) || g.one(4):
			node.Content = slices.Insert(node.Content, i, child)
			return slices.Insert(value, i, plain)
		case g.one(8):
			slices.Reverse(node.Content)
			slices.Reverse(value)
		case g.one(2):
			node.Content = slices.Delete(node.Content, i, i+1)
			g.removed = true
			return slices.Delete(value, i, i+1)
		default:
			value[i] = g.mutate(node.Content[i], value[i])
		}
		return value
	}
	Replace(node, child)
	return plain
}

func decodeAll(data []byte) ([]any, error) {
	documents := []any{}
	for decoder := yaml.NewDecoder(bytes.NewReader(data)); ; {
		var document any
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return documents, nil
		} else if err != nil {
			return nil, err
		}
		documents = append(documents, document)
	}
}

func TestRandomEditsReadBackAndKeepComments(t *testing.T) {
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	for seed := range uint64(4000) {
		g := &typist{Rand: rand.New(rand.NewPCG(seed, 1))}
		g.json = g.one(6)
		var documents []string
		for range 1 + g.IntN(2) {
			if g.anchors, g.merges = nil, nil; g.json {
				documents = append(documents, g.flow(3, " ", true)+"\n")
			} else {
				documents = append(documents, g.block(1+g.IntN(3), "", true)+g.lineEnd(""))
			}
		}
		typed, crlf, wide, mark := strings.Join(documents, "---\n"), g.one(3), g.one(6), ""
		if g.one(5) {
			typed = strings.TrimSuffix(typed, "\n")
		}
		if crlf = crlf && strings.Contains(typed, "\n"); crlf {
			typed = strings.ReplaceAll(typed, "\n", "\r\n")
		}
		data := []byte(typed)
		if wide {
			data, _ = utf16.NewEncoder().Bytes(data)
			mark = "\xff\xfe"
		} else if g.one(6) {
			mark, data = "\ufeff", []byte("\ufeff"+typed)
		}
		want, err := decodeAll(data)
		file, parseErr := Parse("f.yaml", data)
		if err != nil || parseErr != nil {
			t.Fatalf("seed %d: %v, %v in\n%s", seed, err, parseErr, typed)
		}
		for range 1 + g.IntN(5) {
			i := g.IntN(len(want))
			switch {
			case len(want) > 1 && g.one(12):
				file.Remove(file.Documents()[i])
				want, g.removed = slices.Delete(want, i, i+1), true
			case g.one(20):
				node, plain := g.fresh(2)
				file.Add(Set(Mapping(), "k0", node))
				want = append(want, map[string]any{"k0": plain})
			default:
				want[i] = g.mutate(file.Documents()[i], want[i])
			}
		}
		edited, err := file.Bytes()
		if err != nil {
			t.Fatalf("seed %d: %v in\n%s\nwanted %q, tried\n%s", seed, err, typed, want, newPatcher(scan(typed, file.typed)).file(file.typed, file.wanted))
		}
		result := string(edited)
		if wide {
			result, _ = utf16.NewDecoder().String(result)
		}
		got, err := decodeAll(edited)
		right := err == nil && reflect.DeepEqual(got, want) && bytes.HasPrefix(edited, []byte(mark)) &&
			(!crlf || strings.Count(result, "\n") == strings.Count(result, "\r\n"))
		for n := range g.comments {
			// TestAnEntryTakesItsOwnCommentsAndNoOthers knows which ones a removal takes.
			count := strings.Count(result, fmt.Sprintf("# note %d.", n+1))
			right = right && (count == 1 || count == 0 && g.removed)
		}
		if !right {
			t.Fatalf("seed %d: %v\n%s\nbecame\n%s\n got %q\nwant %q", seed, err, typed, result, got, want)
		}
	}
}
