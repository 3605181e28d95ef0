package address

import (
	"iter"
	"path"
	"slices"
	"strings"
)

// Set is Matches for a long list: a look-up tries only the patterns that start or end as the address does.
type Set struct {
	plain    map[string]bool
	patterns map[anchor][]string
	shapes   []shape
}

// anchor is the literal text at one end of a pattern.
type anchor struct {
	text  string
	atEnd bool
}

type shape struct {
	length int
	atEnd  bool
}

const globMarks = `*?[]\`

// NewSet indexes addresses and patterns.
func NewSet(globs []string) *Set {
	s := &Set{plain: make(map[string]bool, len(globs)), patterns: map[anchor][]string{}}
	for _, glob := range globs {
		glob = globText(glob)
		first := strings.IndexAny(glob, globMarks)
		if first < 0 {
			s.plain[glob] = true
			continue
		}
		a, end := anchor{text: glob[:first]}, anchor{glob[strings.LastIndexAny(glob, globMarks)+1:], true}
		// A domain that many patterns share tells them apart no better than an empty text.
		if a.text == "" || end.text != "" && len(s.patterns[end]) < len(s.patterns[a]) {
			a = end
		}
		s.patterns[a] = append(s.patterns[a], glob)
		if sh := (shape{len(a.text), a.atEnd}); !slices.Contains(s.shapes, sh) {
			s.shapes = append(s.shapes, sh)
		}
	}
	return s
}

// Has reports whether anything in the set matches an address, ignoring case.
func (s *Set) Has(text string) bool {
	text = globText(text)
	if s.plain[text] {
		return true
	}
	for glob := range s.candidates(text) {
		if matched, err := path.Match(glob, text); err == nil && matched {
			return true
		}
	}
	return false
}

func (s *Set) candidates(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, sh := range s.shapes {
			if sh.length > len(text) {
				continue
			}
			a := anchor{text[:sh.length], sh.atEnd}
			if sh.atEnd {
				a.text = text[len(text)-sh.length:]
			}
			for _, glob := range s.patterns[a] {
				if !yield(glob) {
					return
				}
			}
		}
	}
}
