package scaffold

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/google/jsonschema-go/jsonschema"
)

// This file has the general pieces of JSON Schema from which schema.go builds. Each call makes a new node, since
// the library wants a tree, in which no node appears twice.

type (
	node       = jsonschema.Schema
	properties = map[string]*node
)

// object allows no keys but the given ones.
func object(keys properties, required ...string) *node {
	nothing := &node{Not: &node{}}
	return &node{Type: "object", Properties: keys, Required: required, AdditionalProperties: nothing}
}

func hasKeys(keys ...string) *node { return &node{Required: keys} }

// list also allows null, which is how YAML reads a key with nothing after it.
func list(item *node) *node { return &node{Types: []string{"array", "null"}, Items: item} }

func listOfAtLeast(count int, item *node) *node {
	return &node{Type: "array", Items: item, MinItems: &count}
}

// text also allows what an editor reads as a number or a boolean, such as 0123: the loader keeps it as typed.
func text() *node { return &node{Types: []string{"string", "number", "boolean"}} }

func textMatching(pattern string) *node { return &node{Type: "string", Pattern: pattern} }
func integerFrom(least float64) *node   { return &node{Type: "integer", Minimum: &least} }
func ref(definition string) *node       { return &node{Ref: "#/definitions/" + definition} }
func anyOf(choices ...*node) *node      { return &node{AnyOf: choices} }
func orNull(n *node) *node              { return anyOf(n, &node{Type: "null"}) }

func described(description string, n *node) *node {
	n.Description = description
	return n
}

// wordInAnyCase has an editor offer the words for completion, and accept them in any letter case.
func wordInAnyCase(words ...string) *node {
	offered := &node{}
	var patterns []string
	for _, word := range words {
		offered.Enum = append(offered.Enum, word)
		patterns = append(patterns, patternInAnyCase(word))
	}
	return anyOf(offered, textMatching("^("+strings.Join(patterns, "|")+")$"))
}

// patternInAnyCase turns "pm" into "[pP][mM]", since patterns in JSON Schema have no flag to ignore case.
func patternInAnyCase(word string) string {
	var pattern strings.Builder
	for _, r := range word {
		if unicode.IsLetter(r) {
			fmt.Fprintf(&pattern, "[%c%c]", unicode.ToLower(r), unicode.ToUpper(r))
		} else {
			pattern.WriteString(regexp.QuoteMeta(string(r)))
		}
	}
	return pattern.String()
}
