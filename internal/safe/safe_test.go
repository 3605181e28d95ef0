package safe

import (
	"encoding/json"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"
)

func TestText(t *testing.T) {
	for text, want := range map[string]string{
		"Zoë 李":               "Zoë 李",
		"a\x1b[2J\r\nb\u009b": `a\x1b[2J\r\nb\u009b`,
		"evil\u202egpj":       `evil\u202egpj`,
		" ::error::x":         ` \x3a:error::x`,
		"a ##[error]b":        `a #\x23[error]b`,
		"raw\x9b":             "raw\ufffd",
	} {
		if got := Text(text); got != want || Text(got) != got {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestEncodersEscapeWithoutChangingTheValue(t *testing.T) {
	value := map[string]string{"text": "a\x1b\x7f\u009b\u202e\u2028 ##[x] 😀", "surname": "No", "id": "0123"}
	asJSON, err := JSON(value)
	if err != nil || strings.ContainsAny(string(asJSON), "\x1b\x7f\u009b\u202e\u2028") || strings.Contains(string(asJSON), "##[") {
		t.Fatalf("%q, %v", asJSON, err)
	}
	asYAML, err := YAML(value)
	if err != nil {
		t.Fatal(err)
	}
	var fromJSON, fromYAML map[string]string
	if json.Unmarshal(asJSON, &fromJSON) != nil || yaml.Unmarshal(asYAML, &fromYAML) != nil {
		t.Fatal("cannot be read back")
	}
	for key, want := range value {
		if fromJSON[key] != want || fromYAML[key] != want {
			t.Errorf("%s: %q from JSON and %q from YAML", key, fromJSON[key], fromYAML[key])
		}
	}
}

func TestCSVField(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "\u00a0@SUM(A1)": `\u00a0@SUM(A1)`, "a; @A1": "a;' @A1", "-2": "'-2", "+1": "'+1", "\t=1": `\t=1`, "a;=1": "a;'=1", "Inês": "Inês", "": "", "a@b.example": "a@b.example",
	} {
		if got := CSVField(text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
