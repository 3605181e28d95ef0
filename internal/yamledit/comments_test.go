package yamledit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

// annotated writes entries with comments twice: all of them, and without those whose name starts with "gone".
func annotated(random *rand.Rand, depth int, indent string, isList bool) (all, kept string) {
	count := 1 + random.IntN(4)
	survivor := random.IntN(count)
	for i := range count {
		name := fmt.Sprint("stays", i)
		if i != survivor && random.IntN(2) == 0 {
			name = fmt.Sprint("gone", i)
		}
		head := strings.Repeat(indent+"# above "+name+"\n", random.IntN(3)) + indent
		beside := strings.Repeat(" # beside "+name, random.IntN(2)) + "\n"
		var inner, innerKept string
		switch {
		case isList && strings.HasSuffix(indent, "   "):
			head += name + "," + beside
		case isList:
			head += "- " + name + beside + strings.Repeat(indent+"  # below "+name+"\n", random.IntN(2))
		case depth == 0:
			head += name + ": x" + beside
		case random.IntN(3) == 0:
			head += name + ": [" + beside
			inner, innerKept = annotated(random, 0, indent+"   ", true)
			inner, innerKept = inner+indent+" ]\n", innerKept+indent+" ]\n"
		default:
			head += name + ":" + beside
			nested := indent == "" && random.IntN(2) == 0
			inner, innerKept = annotated(random, depth-1, "  ", !nested)
		}
		all += head + inner
		if strings.HasPrefix(name, "stays") {
			kept += head + innerKept
		}
	}
	return all, kept
}

func removeGone(node *yaml.Node) {
	isGone := func(node *yaml.Node) bool { return strings.HasPrefix(node.Value, "gone") }
	for _, child := range slices.Clone(node.Content) {
		if removeGone(child); node.Kind == yaml.MappingNode && isGone(child) {
			Delete(node, child.Value)
		}
	}
	node.Content = slices.DeleteFunc(node.Content, isGone)
}

func TestAnEntryTakesItsOwnCommentsAndNoOthers(t *testing.T) {
	for seed := range uint64(1000) {
		all, kept := annotated(rand.New(rand.NewPCG(seed, 2)), 2, "", false)
		all, kept = "first: x\n"+all, "first: x\n"+kept
		if seed%3 == 0 {
			all, kept = strings.ReplaceAll(all, "\n", "\r\n"), strings.ReplaceAll(kept, "\n", "\r\n")
		}
		file, err := Parse("f.yaml", []byte(all))
		if err != nil {
			t.Fatalf("seed %d: %v in\n%s", seed, err, all)
		}
		removeGone(file.Documents()[0])
		if got, err := file.Bytes(); string(got) != kept || err != nil {
			t.Fatalf("seed %d: %v\n%s\nbecame\n%s\nwant\n%s", seed, err, all, got, kept)
		}
	}
}
