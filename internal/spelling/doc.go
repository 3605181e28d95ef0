// Package spelling says when two spellings are the same, and what a slip was meant to be.
package spelling
