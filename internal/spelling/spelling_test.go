package spelling

import (
	"strings"
	"testing"
)

func TestFolding(t *testing.T) {
	if accents, both := FoldAccents("Zoe\u0308"), FoldCase("ZOE\u0308"); accents != "Zo\u00eb" || both != "zo\u00eb" {
		t.Errorf("got %+q and %+q", accents, both)
	}
}

func TestHint(t *testing.T) {
	choices := append(Words([]string{"edit_campaigns", "pm"}), Choice{Word: "dev_console", Alias: "Access Dev Console"})
	for typed, want := range map[string]string{
		"edit_campaign":      `did you mean "edit_campaigns"?`,
		"Edit-Campaigns":     `did you mean "edit_campaigns"?`,
		"access dev console": `did you mean "dev_console"?`,
		"view_campaigns":     `did you mean "edit_campaigns"? Otherwise: see the list`,
		"hr":                 "see the list",
		"":                   "see the list",
		"edit_campaigns" + strings.Repeat("_", maxLength): "see the list",
	} {
		if got := Hint(typed, choices, "see the list"); got != want {
			t.Errorf("%q: got %q, want %q", typed, got, want)
		}
	}
}

func TestIsTypo(t *testing.T) {
	for typed, want := range map[string]bool{"PRO-duction": true, "Prodcution": true, "Product": false} {
		if IsTypo(typed, "Production") != want {
			t.Errorf("%q: want %v", typed, want)
		}
	}
}
