package corpus

import (
	"fmt"
	"testing"

	"github.com/fixpoint/fixpoint/engines"
)

// A corpus that is refused early would measure nothing.
func TestFilesHaveTheStatusThatIsMeasured(t *testing.T) {
	for _, format := range Formats() {
		untidy, canonical := format.Files(10)
		for want, files := range map[engines.Status][][]byte{engines.Fixable: untidy, engines.Canonical: canonical} {
			for _, file := range files {
				if got := engines.Check(format.Engine, file, engines.Options{}); got.Status != want || len(file) == 0 {
					t.Fatalf("%s: a file meant to be %s is %s: %+v", format.Engine.Info().Name, want, got.Status, got.Findings)
				}
			}
		}
		for _, shape := range format.Shapes {
			if got := engines.Check(format.Engine, shape.Make(max(shape.N/100, 1)), engines.Options{}); got.Status == engines.Invalid {
				t.Errorf("%s: shape %q is invalid: %+v", format.Engine.Info().Name, shape.Name, got.Findings)
			}
		}
	}
}

func BenchmarkFiles(b *testing.B) {
	for _, format := range Formats() {
		b.Run(format.Engine.Info().Name, func(b *testing.B) {
			untidy, canonical := format.Files(100)
			b.Run("canonical/auto", measure(format.Engine, engines.Auto, canonical...))
			b.Run("canonical/pinned", measure(format.Engine, format.Edition, canonical...))
			b.Run("untidy/auto", measure(format.Engine, engines.Auto, untidy...))
			b.Run("untidy/pinned", measure(format.Engine, format.Edition, untidy...))
		})
	}
}

func BenchmarkShapes(b *testing.B) {
	for _, format := range Formats() {
		b.Run(format.Engine.Info().Name, func(b *testing.B) {
			for _, shape := range format.Shapes {
				for _, n := range []int{shape.N / 10, shape.N} {
					b.Run(fmt.Sprint(shape.Name, "/", n), measure(format.Engine, engines.Auto, shape.Make(n)))
				}
			}
		})
	}
}

func measure(engine engines.Engine, edition engines.Edition, files ...[]byte) func(*testing.B) {
	return func(b *testing.B) {
		size := 0
		for _, file := range files {
			size += len(file)
		}
		b.SetBytes(int64(size))
		b.ReportAllocs()
		for b.Loop() {
			for _, file := range files {
				engines.Check(engine, file, engines.Options{Edition: edition})
			}
		}
	}
}
