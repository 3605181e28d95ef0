// Package policy works out who might hold which permission and why, and checks the rules
// over that. Plans, drift and reviews all ask it, so they cannot disagree.
package policy
