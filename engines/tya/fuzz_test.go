package tya_test

import (
	"testing"

	"github.com/fixpoint/fixpoint/engines/internal/enginetest"
	"github.com/fixpoint/fixpoint/engines/tya"
)

func FuzzCheck(f *testing.F) {
	var seeds []string
	for _, c := range testCases(f) {
		seeds = append(seeds, c.input)
	}
	enginetest.Fuzz(f, tya.New(), seeds...)
}
