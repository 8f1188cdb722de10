//go:build unix

package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fixpoint/fixpoint/cmd/internal/corpus"
	"github.com/fixpoint/fixpoint/engines"
)

const megabyte = 1e6

func chosenFormats() []corpus.Format {
	names := os.Getenv("ENGINES")
	return slices.DeleteFunc(corpus.Formats(), func(format corpus.Format) bool {
		return names != "" && !slices.Contains(strings.Split(names, ","), format.Engine.Info().Name)
	})
}

// writeCorpus writes files to dir until it holds 20 MB, and returns their number and size.
func writeCorpus(dir string, format corpus.Format, files [][]byte, count int) (written int, size float64) {
	for ; written < count || count == 0 && size < 20*megabyte; written++ {
		file := files[written%len(files)]
		write(filepath.Join(dir, fmt.Sprint(written/100), fmt.Sprint(written, format.Engine.Info().Extensions[0])), file)
		size += float64(len(file))
	}
	return written, size
}

// yardstick is `gofmt -l` over part of Go's own source, and that part's size.
func (b bench) yardstick() (gofmt run, size float64) {
	gofmt = run{dir: filepath.Join(b.goroot, "src"), argv: []string{filepath.Join(b.goroot, "bin", "gofmt"), "-l"}}
	for _, dir := range []string{"net", "os", "encoding", "database", "sync", "text", "time", "math", "strings", "reflect"} {
		gofmt.argv = append(gofmt.argv, dir)
		require(filepath.WalkDir(filepath.Join(gofmt.dir, dir), func(name string, entry fs.DirEntry, err error) error {
			if err == nil && strings.HasSuffix(name, ".go") {
				size += float64(must(entry.Info()).Size())
			}
			return err
		}))
	}
	return gofmt, size
}

func (b bench) engines() {
	gofmt, goSize := b.yardstick()
	header("engine", "MB per CPU second", "gofmt", "times gofmt", "fix / check, pinned", "without writing", "fix / check, `auto`", "without writing")
	for _, format := range chosenFormats() {
		name := format.Engine.Info().Name
		tidyDir, untidyDir := filepath.Join(b.dir, name), filepath.Join(b.dir, name+"-untidy")
		untidy, canonical := format.Files(2500)
		count, size := writeCorpus(tidyDir, format, canonical, 0)
		spoil := func() { writeCorpus(untidyDir, format, untidy, count) }
		pin := "--edition=" + name + "=" + string(format.Edition)
		costs := measure(
			gofmt,
			run{dir: tidyDir, argv: []string{b.fixpoint, "check"}},
			run{dir: tidyDir, argv: []string{b.fixpoint, "check", pin}},
			run{dir: untidyDir, argv: []string{b.fixpoint, "fix", pin}, prepare: spoil},
			run{dir: untidyDir, argv: []string{b.fixpoint, "check", pin}, prepare: spoil, status: 1},
			run{dir: untidyDir, argv: []string{b.fixpoint, "fix"}, prepare: spoil},
			run{dir: untidyDir, argv: []string{b.fixpoint, "check"}, prepare: spoil, status: 1},
		)
		yardstick, speed := goSize/megabyte/costs[0].CPU, size/megabyte/costs[1].CPU
		fmt.Printf("| %s | %.0f | %.1f | %.1f | %.1f | %.1f | %.1f | %.1f |\n", name, speed, yardstick, speed/yardstick,
			costs[3].CPU/costs[2].CPU, costs[4].CPU/costs[2].CPU, costs[5].CPU/costs[2].CPU, costs[6].CPU/costs[2].CPU)
	}
}

func (b bench) growth() {
	header("engine", "shape", "status", "MB", "CPU seconds", "time, for 10 times the input", "memory, likewise", "peak memory / file", "less the bare process")
	bare := measure(run{dir: b.dir, argv: []string{b.fixpoint, "version"}})[0].Peak
	for _, format := range chosenFormats() {
		info := format.Engine.Info()
		for _, shape := range format.Shapes {
			var runs []run
			var sizes []float64
			var status engines.Status
			for _, n := range []int{shape.N / 10, shape.N} {
				name, file := filepath.Join(b.dir, fmt.Sprint("shape", n, info.Extensions[0])), shape.Make(n)
				write(name, file)
				// The small file runs ten times, since a short run finds a quiet moment more easily.
				runs = append(runs, run{dir: b.dir, argv: []string{b.fixpoint, "check", name}, status: anyStatus, repeats: shape.N / n})
				sizes, status = append(sizes, float64(len(file))), engines.Check(format.Engine, file, engines.Options{}).Status
			}
			costs := measure(runs...)
			tenfold := 10 * sizes[0] / sizes[1] // names lengthen with n, so the sizes are not exactly tenfold
			fmt.Printf("| %s | %s | %s | %.1f | %.2f | %.1f | %.1f | %.1f | %.1f |\n", info.Name, shape.Name, status, sizes[1]/megabyte, costs[1].CPU,
				tenfold*costs[1].CPU/costs[0].CPU, tenfold*costs[1].Peak/costs[0].Peak, costs[1].Peak/sizes[1], (costs[1].Peak-bare)/sizes[1])
		}
	}
}

func (b bench) process() {
	header("measure", "fixpoint", "against", "ratio")
	empty := filepath.Join(b.dir, "empty")
	write(filepath.Join(empty, "a.toon"), []byte("a: 1\n"))
	write(filepath.Join(empty, "a.go"), []byte("package a\n"))
	costs := measure(
		run{dir: empty, argv: []string{b.fixpoint, "check", "a.toon"}, repeats: 200},
		run{dir: empty, argv: []string{filepath.Join(b.goroot, "bin", "gofmt"), "-l", "a.go"}, repeats: 200},
	)
	fmt.Printf("| start-up: one tiny file | %.1f ms of CPU | `gofmt -l`: %.1f ms | %.1f |\n", 1e3*costs[0].CPU, 1e3*costs[1].CPU, costs[0].CPU/costs[1].CPU)

	tree := filepath.Join(b.dir, "tree")
	for _, format := range corpus.Formats() {
		_, canonical := format.Files(500)
		writeCorpus(filepath.Join(tree, format.Engine.Info().Name), format, canonical, 0)
	}
	costs = measure(
		run{dir: tree, argv: []string{"env", "GOMAXPROCS=2", b.fixpoint, "check"}},
		run{dir: tree, argv: []string{"env", "GOMAXPROCS=1", b.fixpoint, "check"}},
	)
	fmt.Printf("| an 80 MB work tree on two cores | %.2f s | one core: %.2f s | %.2f times as fast |\n", costs[0].Wall, costs[1].Wall, costs[1].Wall/costs[0].Wall)
	require(os.RemoveAll(tree))
}
