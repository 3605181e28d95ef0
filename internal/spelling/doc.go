// Package spelling says when two spellings are the same, and what a slip was meant to be.
//
// Start at fold.go for what counts as the same text. Hint, in suggest.go, words "did you mean". Names, in
// nearmiss.go, finds names such as "Prodution" that are probably another one mistyped.
package spelling
