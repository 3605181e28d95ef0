// Package source reads and writes files as people save them: their encodings,
// YAML nodes and tables, and what each path in the directory is.
package source
