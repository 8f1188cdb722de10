//go:build unix

// Bench generates inputs, measures the built binary on them beside gofmt and
// git, and prints the tables of docs/performance.md.
//
//	go run ./cmd/internal/bench [engines] [growth] [git] [process]
//
// ENGINES=toon,aeon limits the first two tables to those engines.
package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// A bench is a scratch directory and the programs measured in it.
type bench struct {
	dir, fixpoint, goroot string
}

func main() {
	log.SetFlags(0)
	if len(os.Args) > 1 && os.Args[1] == trampolineFlag {
		trampoline(os.Args[2:])
		return
	}
	b := bench{dir: must(os.MkdirTemp("", "fixpoint-bench-"))}
	defer os.RemoveAll(b.dir)
	b.fixpoint, b.goroot = filepath.Join(b.dir, "fixpoint"), strings.TrimSpace(output(".", "go", "env", "GOROOT"))
	output(".", "env", "CGO_ENABLED=0", "go", "build", "-o", b.fixpoint, "github.com/fixpoint/fixpoint/cmd/fixpoint")
	for _, table := range []struct {
		name  string
		print func()
	}{{"engines", b.engines}, {"growth", b.growth}, {"git", b.git}, {"process", b.process}} {
		if len(os.Args) == 1 || slices.Contains(os.Args[1:], table.name) {
			table.print()
			fmt.Println()
		}
	}
}

// A benchmark cannot go on after a failure, and a panic removes its files.
func must[T any](value T, err error) T {
	require(err)
	return value
}

func require(err error) {
	if err != nil {
		log.Panic(err)
	}
}

func command(dir string, argv ...string) *exec.Cmd {
	cmd := exec.Command(argv[0], argv[1:]...)
	cmd.Dir, cmd.Stderr = dir, os.Stderr
	cmd.Env = append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CONFIG_NOSYSTEM=1")
	return cmd
}

func output(dir string, argv ...string) string { return string(must(command(dir, argv...).Output())) }

func write(name string, data []byte) {
	require(os.MkdirAll(filepath.Dir(name), 0o755))
	require(os.WriteFile(name, data, 0o644))
}

func header(columns ...string) {
	fmt.Printf("| %s |\n%s|\n", strings.Join(columns, " | "), strings.Repeat("|---", len(columns)))
}
