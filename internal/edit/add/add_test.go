package add

import "testing"

func TestSplitName(t *testing.T) {
	for typed, want := range map[string]struct {
		given, family string
		guessed       bool
	}{
		"Maya Okafor": {"Maya", "Okafor", false}, "Mary Ann Lee": {"Mary Ann", "Lee", true}, "Jan van der Berg": {"Jan", "van der Berg", true},
		"García López, Ana María": {"Ana María", "García López", false}, "Sam Hill, Jr.": {"Sam", "Hill, Jr.", true}, "Van Le": {"Van", "Le", false}, "Cher": {"Cher", "", false},
	} {
		if name, guessed := splitName(typed); name.Given != want.given || name.Family != want.family || guessed != want.guessed {
			t.Errorf("%s: %#v, %t", typed, name, guessed)
		}
	}
}
