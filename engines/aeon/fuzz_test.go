package aeon

import (
	"testing"

	"github.com/fixpoint/fixpoint/engines/internal/enginetest"
)

func FuzzCheck(f *testing.F) {
	var inputs []string
	for _, c := range testCases(f) {
		inputs = append(inputs, c.Input)
	}
	enginetest.Fuzz(f, New(Options{MaxAttributeDepth: 3, MaxSeparatorDepth: 3, MaxGenericDepth: 3}), inputs...)
}
