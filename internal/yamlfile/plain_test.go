package yamlfile

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

var plainTexts = []string{
	"# note\r\nuserName: zoë.o'b@example.com  # who\r\nname: {givenName: Zoë Ann, familyName: \"O'B\"}\r\n",
	"---\nprofiles:\n- a\n- {name: on-call, expires: 2027-01-15}\n-   name: b\n    without:\n      - {roleName: 'R: 1', x: [ ]}\n---\n\n---\na: null",
	"description: Reads, and writes (EU/US).\npermissions: # all\n  appGroup:\n    - appGroupName: Acme US - Prod\n      appGroupPermissions:\n        - view_pii\n\n  # odd\n        - [a b , {}]\n      team: []\n",
}

// outline writes all of a tree that a reader of values can see.
func outline(nodes []*yaml.Node) string {
	var out strings.Builder
	for _, n := range nodes {
		fmt.Fprintf(&out, "(%d %d %d:%d %q %t%s)", n.Kind, n.Style, n.Line, n.Column, n.Value, n.Tag == "!!merge", outline(n.Content))
	}
	return out.String()
}

func agreesWithTheLibrary(t *testing.T, text string, scratch *Scratch) (accepted bool) {
	got, ok := parsePlain(text, scratch)
	if !ok || !utf8.ValidString(text) {
		return false
	}
	if want, err := Parse("f", []byte(text)); err != nil || outline(got) != outline(want) {
		t.Fatalf("%q\nreads as %s\nand the library gives %s, %v", text, outline(got), outline(want), err)
	}
	return true
}

func TestThePlainParserAgreesWithTheLibrary(t *testing.T) {
	pieces := []string{"", "", " ", "  ", "\n", "\n  ", "\r", "\t", "- ", "-", ":", ": ", "#", " #", ",", "[", "]", "{", "}", "'", `"`, `\`, "---", "...", "&a ", "*", "?", "|", "é", "\u00a0", "\u2028", "a: ", "<<"}
	random, scratch, accepted := rand.New(rand.NewPCG(1, 1)), &Scratch{}, 0
	for _, text := range plainTexts {
		if !agreesWithTheLibrary(t, text, scratch) {
			t.Errorf("%q is not taken for plain", text)
		}
		for range 10_000 {
			mutant := text
			for range 1 + random.IntN(3) {
				at := random.IntN(len(mutant))
				mutant = mutant[:at] + pieces[random.IntN(len(pieces))] + mutant[min(at+random.IntN(3), len(mutant)):]
			}
			if agreesWithTheLibrary(t, mutant, scratch) {
				accepted++
			}
		}
	}
	if accepted < 1000 {
		t.Errorf("only %d texts were compared", accepted)
	}
}

func FuzzPlainYAML(f *testing.F) {
	for _, text := range plainTexts {
		f.Add(text)
	}
	scratch := &Scratch{}
	f.Fuzz(func(t *testing.T, text string) { agreesWithTheLibrary(t, text, scratch) })
}
