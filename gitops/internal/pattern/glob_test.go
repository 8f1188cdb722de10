package pattern

import (
	"strings"
	"testing"
)

// Package gitops compares thousands of generated patterns with git's answers.

func TestGlobDoesNotBacktrackExponentially(t *testing.T) {
	for pattern, text := range map[string]string{
		strings.Repeat("*a", 100):    strings.Repeat("a", 1000),
		strings.Repeat("**/a/", 100): strings.Repeat("a/", 1000),
	} {
		if Glob(pattern+"b", text+"c", false) || !Glob(pattern+"b", text+"b", false) {
			t.Errorf("%.12s... gives the wrong answer", pattern)
		}
	}
}
