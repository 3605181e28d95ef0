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
	sizes    []anchorSize
}

// anchor is the literal text at one end of a pattern: "ops-" or "@example.com" for ops-*@example.com.
type anchor struct {
	text  string
	atEnd bool
}

// anchorSize says how much to cut from which end of an address to look for an anchor.
type anchorSize struct {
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
		last := strings.LastIndexAny(glob, globMarks)
		start := anchor{text: glob[:first]}
		end := anchor{text: glob[last+1:], atEnd: true}
		// Take the end that fewer patterns share: a common domain would not tell them apart.
		a := start
		if start.text == "" || end.text != "" && len(s.patterns[end]) < len(s.patterns[start]) {
			a = end
		}
		s.patterns[a] = append(s.patterns[a], glob)
		size := anchorSize{len(a.text), a.atEnd}
		if !slices.Contains(s.sizes, size) {
			s.sizes = append(s.sizes, size)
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
		for _, size := range s.sizes {
			if size.length > len(text) {
				continue
			}
			a := anchor{text[:size.length], size.atEnd}
			if size.atEnd {
				a.text = text[len(text)-size.length:]
			}
			for _, glob := range s.patterns[a] {
				if !yield(glob) {
					return
				}
			}
		}
	}
}
