package certify

import (
	"slices"
	"testing"
)

func TestManyUndecidedPeopleAreCountedAndNotNamed(t *testing.T) {
	var waiting Verdict
	waiting.UserName, waiting.Reviewer, waiting.Fingerprint = "a@example.com", "boss@example.com", "f"
	const want = "Undecided, waiting for boss@example.com: 21 users\n--format json lists everyone.\n\n"
	if got := undecidedText(slices.Repeat([]Verdict{waiting}, 21)); got != want {
		t.Errorf("got %q", got)
	}
}
