package yamledit

import (
	"strings"
	"testing"
)

func TestJSONAndVersionLinesSurviveAnEdit(t *testing.T) {
	for before, want := range map[string]string{
		`{"a":"x\/\ud83d\ude00"}`:              `{"a":"x\/\ud83d\ude00", "b": "\uDB40\uDC01"}`,
		"\t{\n\t\"a\"\n\t: \"\u2028\\/\"\n}\n": "\t{\n\t\"a\"\n\t: \"\u2028\\/\",\n\t\"b\": \"\\uDB40\\uDC01\"\n}\n",
		"%YAML 1.2\n---\na: x\n":               "%YAML 1.2\n---\na: x\nb: \"\\U000E0001\"\n",
	} {
		file, err := Parse("f", []byte(before))
		if err != nil {
			t.Fatal(err)
		}
		Set(file.Documents()[0], "b", Text("\U000e0001"))
		if got, err := file.Bytes(); string(got) != want {
			t.Errorf("%q: %q, %v", before, got, err)
		}
	}
}

func TestASecondDocumentAfterJSONIsRefusedWithTheCause(t *testing.T) {
	file, err := Parse("f", []byte(`{"a":"\/"}`))
	if err != nil {
		t.Fatal(err)
	}
	file.Add(Set(Mapping(), "a", Text("x")))
	if _, err := file.Bytes(); err == nil || !strings.Contains(err.Error(), "it is JSON") {
		t.Error(err)
	}
}
