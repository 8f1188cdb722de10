package tya_test

import (
	"testing"

	"github.com/fixpoint/fixpoint/engines/internal/enginetest"
	"github.com/fixpoint/fixpoint/engines/tya"
)

func FuzzCheck(f *testing.F) { enginetest.Fuzz(f, tya.New()) }
