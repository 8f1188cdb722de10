package check

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fixpoint/fixpoint/action/config"
	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/gitops"
)

func workTree(t *testing.T, files map[string]string) (source Source, dir string) {
	t.Helper()
	dir = t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	tree, err := gitops.OpenWorkTree(dir)
	if err != nil {
		t.Fatal(err)
	}
	return WorkTree(tree, []string{"."}), dir
}

func TestResultsComeInOrderWhateverTheirCost(t *testing.T) {
	files := map[string]string{"0.toon": "k[200000]: " + strings.Repeat("1, ", 199999) + "1"}
	for i := range 2 * maxWaitingFiles {
		files[fmt.Sprintf("f%d.toon", i)] = "a: 1"
	}
	source, _ := workTree(t, files)
	var paths []string
	err := New(config.Default(), Options{Jobs: 8}).Run(t.Context(), source, func(file File) { paths = append(paths, file.Path) })
	if err != nil || len(paths) != len(files) || !slices.IsSorted(paths) {
		t.Errorf("got %d of %d files, sorted: %v, %v", len(paths), len(files), slices.IsSorted(paths), err)
	}
}

func TestLargeFilesTakeTurns(t *testing.T) {
	checker := New(config.Default(), Options{})
	read := func(limit int64) (content, error) {
		if limit > largeFile && checker.room.TryAcquire(largeFilesAtOnce/2) {
			t.Error("a second large file could be read beside the first")
		}
		if limit > largeFile {
			return content{data: []byte("a: 1"), size: 4}, nil
		}
		return content{size: largeFilesAtOnce/2 + 1}, nil
	}
	if file := checker.judge(t.Context(), "a.toon", read); file.Status != engines.Canonical || !checker.room.TryAcquire(largeFilesAtOnce) {
		t.Errorf("got %+v, or its room was not given back", file.Result)
	}
}

func TestACancelledRunIsAnError(t *testing.T) {
	source, _ := workTree(t, map[string]string{"a.toon": "a: 1", "b.toon": "a: 1"})
	ctx, cancel := context.WithCancel(t.Context())
	seen := 0
	err := New(config.Default(), Options{Jobs: 1}).Run(ctx, source, func(File) { seen++; cancel() })
	if !errors.Is(err, context.Canceled) || seen != 1 {
		t.Errorf("saw %d files, then %v", seen, err)
	}
}

func TestAFileThatCannotBeReadStopsNoOther(t *testing.T) {
	source, dir := workTree(t, map[string]string{"a.toon": "a: 1", "b.toon": "a: 1", "c.toon": "a:  1"})
	var summary Summary
	err := New(config.Default(), Options{Jobs: 1}).Run(t.Context(), source, func(file File) {
		summary.Add(file)
		if file.Path == "a.toon" { // listed, and gone before it is read
			if err := os.Remove(filepath.Join(dir, "b.toon")); err != nil {
				t.Error(err)
			}
		}
	})
	if err != nil || summary.Canonical != 1 || summary.Unreadable != 1 || summary.Fixable != 1 || summary.Failing != 2 {
		t.Errorf("got %+v, %v", summary, err)
	}
}

// sabotaged is a real engine whose output is tampered with.
type sabotaged struct {
	engines.Engine
	tamper func(string) string
}

type tampered struct {
	engines.Document
	tamper func(string) string
}

func (s sabotaged) Parse(src []byte, dialect engines.Dialect) (engines.Document, error) {
	document, err := s.Engine.Parse(src, dialect)
	return tampered{document, s.tamper}, err
}

func (d tampered) Format() engines.Output {
	return engines.Output{Text: []byte(d.tamper(string(d.Document.Format().Text)))}
}

func TestNothingOfABrokenEngineIsWritten(t *testing.T) {
	const untidy, tidy = "# why\na:  1\nb: 2\n", "# why\na: 1\nb: 2\n"
	for name, c := range map[string]struct {
		tamper func(string) string
		want   string
	}{
		"sound":           {func(text string) string { return text }, tidy},
		"never settles":   {func(text string) string { return "# again\n" + text }, untidy},
		"drops a value":   {func(text string) string { return strings.Replace(text, "b: 2\n", "", 1) }, untidy},
		"drops a comment": {func(text string) string { return strings.Replace(text, "# why\n", "", 1) }, untidy},
		"panics":          {func(string) string { panic("broken") }, untidy},
	} {
		source, dir := workTree(t, map[string]string{"a.toon": untidy})
		checker := New(config.Default(), Options{})
		claim := checker.claimOn("a.toon")
		claim.builtin = sabotaged{claim.builtin, c.tamper}
		result, err := checker.Collect(t.Context(), source)
		for _, file := range result.Fixable() {
			err = errors.Join(err, file.Write())
		}
		got, readErr := os.ReadFile(filepath.Join(dir, "a.toon"))
		if err = errors.Join(err, readErr); err != nil || string(got) != c.want || !result.Files[0].Fails() {
			t.Errorf("%s: the file is %q, the result %+v, the error %v", name, got, result.Files[0].Result, err)
		}
	}
}
