package aeon

import (
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/fixpoint/fixpoint/engines/internal/enginetest"
)

func FuzzCheck(f *testing.F) {
	var inputs []string
	paths, _ := filepath.Glob("testdata/*.txtar")
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			f.Fatal(err)
		}
		for _, section := range archive.Files {
			if expectationOf(section.Name) == nil {
				inputs = append(inputs, string(section.Data))
			}
		}
	}
	enginetest.Fuzz(f, New(Options{MaxAttributeDepth: 3, MaxSeparatorDepth: 3, MaxGenericDepth: 3}), inputs...)
}
