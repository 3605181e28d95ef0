package github

import (
	"encoding/base64"
	"slices"
	"strings"

	"github.com/scim-sync/scim-sync/internal/report"
	"github.com/scim-sync/scim-sync/internal/signoff"
	"github.com/scim-sync/scim-sync/pkg/apply"
)

func shownNote(keys []string) string { return digestLine(shownStart, keys) }

func shownIn(body string) []signoff.Digest { return digestsIn(shownStart, noteOf(body)) }

// madeIn reads the line after a record's note.
func madeIn(body string) []signoff.Digest {
	_, fromNote, _ := strings.Cut(body, "\n")
	if noteOf(body) != recordNote {
		return nil
	}
	return digestsIn(madeStart, noteOf(fromNote))
}

func digestLine(start string, keys []string) string {
	var packed []byte
	for _, key := range keys {
		digest := signoff.DigestOf(key)
		packed = append(packed, digest[:]...)
	}
	return start + base64.StdEncoding.EncodeToString(packed) + noteEnd
}

// digestsIn finds none in a damaged line.
func digestsIn(start, line string) []signoff.Digest {
	const size = len(signoff.Digest{})
	text, starts := strings.CutPrefix(line, start)
	text, ends := strings.CutSuffix(text, noteEnd)
	packed, err := base64.StdEncoding.DecodeString(text)
	if !starts || !ends || err != nil || len(packed)%size != 0 {
		return nil
	}
	var digests []signoff.Digest
	for chunk := range slices.Chunk(packed, size) {
		digests = append(digests, signoff.Digest(chunk))
	}
	return digests
}

// The hidden note of a plan comment holds a digest of each deletion and sensitive grant that the comment lists.
// That of a record of writes has a second line, with a digest of each that was made.
const (
	shownStart = "<!-- scim-sync:shown "
	madeStart  = "<!-- scim-sync:made "
	noteEnd    = " -->\n"
)

// maxHarmlessKeys keeps the note from crowding out the report. A role beyond it may need a second review.
const maxHarmlessKeys = 1000

func planNote(o report.Outcome) func(report.Document) string {
	var harmless []string
	if o.Plan != nil {
		harmless = signoff.HarmlessKeys(*o.Plan)
	}
	harmless = harmless[:min(len(harmless), maxHarmlessKeys)]
	return func(document report.Document) string { return shownNote(slices.Concat(document.Shows(), harmless)) }
}

// maxMadeKeys is more than a plan comment has room to show.
const maxMadeKeys = 4000

func applyNote(o report.Outcome) func(report.Document) string {
	if o.Applied == nil || !slices.ContainsFunc(o.Applied.Results, mayHaveChangedBraze) {
		return noNote
	}
	note := recordNote
	if o.Plan != nil {
		if made := signoff.MadeKeys(*o.Plan, o.Applied.Results); len(made) > 0 {
			note += digestLine(madeStart, made[:min(len(made), maxMadeKeys)])
		}
	}
	return func(report.Document) string { return note }
}

func mayHaveChangedBraze(result apply.Result) bool {
	return result.Attempted && (result.Outcome.Succeeded() || result.Unsure || len(result.Remaining) > 0)
}
