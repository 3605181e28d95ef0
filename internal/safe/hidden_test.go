package safe

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
	"sigs.k8s.io/yaml"
)

func TestLookAlikesDoNotPrintAlike(t *testing.T) {
	for _, escaped := range []string{`\u00a0`, `\u202f`, `\u3000`, `\u00ad`, `\u200d`, `\u2060`, `\ufe0f`, `\u3164`, `\u034f`, `\u2800`, `\u0430`, `\U000e0041`} {
		var text string
		if err := yaml.Unmarshal([]byte(`"Br`+escaped+`nd"`), &text); err != nil || Text(text) != "Br"+escaped+"nd" {
			t.Errorf("%s prints as %q, %v", escaped, Text(text), err)
		}
	}
	for _, text := range []string{"👩\u200d💻 ❤\ufe0f 1\ufe0f\u20e3", "علی\u200cرضا", "ශ්\u200dරී", "Иван Smith", "ITотдел"} {
		if Text(text) != text {
			t.Errorf("%s prints as %s", text, Text(text))
		}
	}
	if got := Code("EU  Brand"); got != "`EU \\x20Brand`" {
		t.Errorf("got %s", got)
	}
}

func TestEncodersAreExactAndHarmless(t *testing.T) {
	hidden := []string{"\u200f", "\u00a0", "\u2028", "\u0085", "\t", "\r", "\ufeff", "\U000e0041", "##["}
	pieces := append([]string{"a", "No", "0123", " ", "\n", "::", `\`, `"`, "'", "😀", "#", strings.Repeat("word ", 17)}, hidden...)
	text := rapid.Map(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 6), func(parts []string) string { return strings.Join(parts, "") })
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.SliceOfN(text, 1, 4).Draw(t, "texts")
		asJSON, _ := JSON(want)
		asYAML, err := YAML(want)
		var fromJSON, fromYAML []string
		if err != nil || json.Unmarshal(asJSON, &fromJSON) != nil || yaml.Unmarshal(asYAML, &fromYAML) != nil ||
			!slices.Equal(fromJSON, want) || !slices.Equal(fromYAML, want) {
			t.Fatalf("%q from JSON and %q from YAML, %v", fromJSON, fromYAML, err)
		}
		for line := range strings.Lines(string(asJSON) + string(asYAML)) {
			if strings.HasPrefix(strings.TrimSpace(line), "::") || slices.ContainsFunc(hidden, func(s string) bool { return strings.Contains(line, s) }) {
				t.Fatalf("prints %q", line)
			}
		}
	})
}
