package safe

import (
	"errors"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

type entry struct {
	Users []string `json:"users"`
	Words string   `json:"words"`
}

type answer struct {
	First []entry `json:"first"`
	Inner entry   `json:"inner"`
	Note  string  `json:"note"`
	Users []entry `json:"users"`
}

func longOf(whole answer) Long[answer, entry] {
	return Long[answer, entry]{
		Frame: answer{First: []entry{}, Inner: whole.Inner, Note: whole.Note, Users: []entry{}},
		Lists: map[string]iter.Seq[entry]{"first": slices.Values(whole.First), "users": slices.Values(whole.Users)},
	}
}

func TestALongValueIsWrittenAsIfItWereWhole(t *testing.T) {
	pieces := []string{
		"a", " ", "\n", "\n\n", "\t", "\x1b", "\x7f", "\u00a0", "\u2028", "\U000e0041", "😀", "##[", "::", "<", `"`, "No",
		"users: []", `  "users": []`, strings.Repeat("long words ", 9),
	}
	random := rand.New(rand.NewPCG(1, 1))
	text := func() (text string) {
		for range random.IntN(3) {
			text += pieces[random.IntN(len(pieces))]
		}
		return text
	}
	list := func() []entry {
		return []entry{{[]string{}, text()}, {[]string{}, text()}}[:random.IntN(3)]
	}
	for range 1000 {
		whole := answer{list(), entry{[]string{}, text()}, text(), list()}
		var gotJSON, gotYAML strings.Builder
		wantJSON, jsonErr := JSON(whole)
		wantYAML, yamlErr := YAML(whole)
		err := errors.Join(jsonErr, yamlErr, longOf(whole).WriteJSON(&gotJSON), longOf(whole).WriteYAML(&gotYAML))
		if err != nil {
			t.Fatal(err)
		}
		if got, want := gotJSON.String()+gotYAML.String(), string(wantJSON)+string(wantYAML); got != want {
			t.Fatalf("got\n%s\nwant\n%s", got, want)
		}
	}
}
