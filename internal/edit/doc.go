// Package edit changes the files that people type. Every edit is loaded in memory and checked before any file is
// written. The packages below it are the commands that edit.
//
// Start at Dir. A command takes three steps:
//
//  1. Open reads the directory.
//  2. Dir.Edit notes the new text of each file in Edits. Inside a file, a Declaration changes one user or profile.
//  3. Dir.Commit loads the result, lets the command prove that it is what was meant, and writes it.
package edit
