// Package source knows the directory of user, profile and settings files: what each path in it is, and what on
// the disk is not read. Start at Classify.
package source
