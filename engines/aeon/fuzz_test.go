package aeon

import (
	"testing"

	"github.com/fixpoint/fixpoint/engines/internal/enginetest"
)

func FuzzCheck(f *testing.F) {
	enginetest.Fuzz(f, New(Options{MaxAttributeDepth: 3, MaxSeparatorDepth: 3, MaxGenericDepth: 3}))
}
