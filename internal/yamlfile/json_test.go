package yamlfile

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/scim-sync/scim-sync/pkg/diag"
)

func TestJSONAndVersionLinesLoad(t *testing.T) {
	for text, want := range map[string]string{
		`{"a":"x\/y\\/"}`:                     `x/y\/`,
		`{"a":"\ud83d\ude00\""}`:              `😀"`,
		"\ufeff\t{\r\n\t\"a\"\n:\t1e3}\n\t\n": "1e3",
		"{\"a\":\"\x7f \u0085 \u2028\"}":      "\x7f \u0085 \u2028",
		"%YAML 1.2\n---\na: x\n":              "x",
		"# c\r\n%YAML 1.2 # c\r\n\r\n---\r\na: x\r\n...\r\n%YAML 1.2\r\n---\r\nb: y": "x",
		"a: \"x\n%YAML 1.2\n\"": "x %YAML 1.2 ",
	} {
		now, err := Parse("f", []byte(text))
		old, oldErr := ParseOld(text, &Scratch{})
		if err != nil || oldErr != nil || Field(now[0], "a").Value != want || Field(old[0], "a").Value != want {
			t.Errorf("%q: %v, %v, want %q", text, err, oldErr, want)
		}
	}
}

func TestJSONGivesTheNodesOfTheLibrary(t *testing.T) {
	const text = "\n {\"é\": [1, -2.5, true, null, \"null\", {}, []],\r\n\t\"<<\": {\"b\":\"\"}, \"é\": 0\n}\n"
	var want yaml.Node
	if err := yaml.Unmarshal([]byte(text), &want); err != nil || !reflect.DeepEqual(parseJSON(text), want.Content[0]) {
		t.Errorf("the nodes differ: %v", err)
	}
}

func TestNearJSONAndVersionLinesAreRefusedWithTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"%YAML 1.2\na: x\n":      `a line of "---" below it`,
		"%YAML 2.0\n---\na: x\n": `write "%YAML 1.2"`,
		`a: "x\/y"`:              "type the character itself",
		`a: "\ud83d\ude00"`:      "type the character itself",
		strings.Repeat("[", 40) + strings.Repeat("]", 40): "check the brackets",
	} {
		_, err := Parse("f", []byte(text))
		var problem diag.Problem
		if !errors.As(err, &problem) || !strings.Contains(problem.Hint, want) {
			t.Errorf("%q: %v, want %q", text, err, want)
		}
	}
}
