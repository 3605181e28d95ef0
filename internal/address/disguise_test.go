package address

import "testing"

func TestNoAddressHidesACharacter(t *testing.T) {
	const plain = "kim@insight.example"
	for _, text := range []string{
		"kim@\u0130nsight.example", "\u212aim@insight.example", "ki\u0307m@insight.example", "kim\ufe0f@insight.example",
		"kim\u3164@insight.example", "ki\u034fm@insight.example", "kim@in\u017fight.example", "\uff4bim@insight.example",
	} {
		if Valid(text) || !WellFormed(text) || Key(text) == plain || Key(Key(text)) != Key(text) || Matches([]string{plain}, text) || Key(AsMeant(text)) != plain {
			t.Errorf("%+q: valid %v, key %+q, meant %+q", text, Valid(text), Key(text), AsMeant(text))
		}
	}
}
