// Package policy checks the rules of the settings against what people hold, and says what an edit has loosened.
// Start at Checker.
package policy
