// Package edit changes the files that people type. Every edit is loaded in memory and
// checked before any file is written.
package edit
