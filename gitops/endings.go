package gitops

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"runtime"
	"strings"

	"github.com/go-git/go-git/v5/plumbing"

	"github.com/fixpoint/fixpoint/gitops/internal/gitconfig"
)

var (
	lf   = []byte("\n")
	crlf = []byte("\r\n")
)

// lineEndings is how git converts one file.
type lineEndings struct {
	normalize bool // CRLF is stored as LF
	auto      bool // unless the file looks binary or the index holds CRLF
	crlf      bool // a checkout writes CRLF
}

// defaultLineEndings returns how git converts a file that has no attributes.
func defaultLineEndings(config gitconfig.Config) lineEndings {
	switch eol := strings.ToLower(config.String("core.eol")); {
	case config.Bool("core.autocrlf"):
		return lineEndings{normalize: true, auto: true, crlf: true}
	case strings.EqualFold(config.String("core.autocrlf"), "input"):
		return lineEndings{normalize: true, auto: true}
	default:
		return lineEndings{crlf: eol == "crlf" || eol != "lf" && runtime.GOOS == "windows"}
	}
}

func (w *WorkTree) lineEndings(attributes AttributeSet) lineEndings {
	endings, declared := w.endings, false
	for _, name := range []string{"text", "crlf"} { // crlf is text's older name
		a := attributes.get(name)
		if a.state == unset {
			return lineEndings{}
		}
		if declared = a.state == set || a.value == "auto" || a.value == "input"; declared {
			endings = lineEndings{normalize: true, auto: a.value == "auto", crlf: endings.crlf && a.value != "input"}
			break
		}
	}
	if eol := attributes.Value("eol"); eol == "lf" || eol == "crlf" {
		return lineEndings{normalize: true, auto: declared && endings.auto, crlf: eol == "crlf"}
	}
	return endings
}

// toStored returns what `git add` would store for a file that holds data.
func (w *WorkTree) toStored(path string, data []byte, endings lineEndings) ([]byte, error) {
	if !endings.normalize || !bytes.Contains(data, crlf) || endings.auto && looksBinary(data) {
		return data, nil
	}
	normalized := bytes.ReplaceAll(data, crlf, lf)
	if endings.auto {
		if kept, err := w.indexHoldsCRLF(path, data, normalized); kept || err != nil {
			return data, err
		}
	}
	return normalized, nil
}

// looksBinary is the test that git applies under text=auto.
func looksBinary(data []byte) bool {
	printable, control := 0, 0
	for i, c := range data {
		switch {
		case c == 0, c == '\r' && (i+1 == len(data) || data[i+1] != '\n'):
			return true
		case c == '\r', c == '\n', c == 0x1a && i+1 == len(data):
		case c == 0x7f, c < ' ' && c != '\b' && c != '\t' && c != '\f' && c != 0x1b:
			control++
		default:
			printable++
		}
	}
	return printable/128 < control
}

// indexHoldsCRLF reports whether the file is staged as text with CRLF. Ids
// settle that for an unmodified file, and the answer is kept for its fix; only
// a modified one costs a run of git.
func (w *WorkTree) indexHoldsCRLF(path string, data, normalized []byte) (holds bool, err error) {
	if known, ok := w.stagedCRLF.Load(path); ok {
		return known == true, nil
	}
	switch id := w.index().entry(path).id; {
	case id == "" || isBlobID(id, normalized):
	case isBlobID(id, data):
		holds = true
	default:
		staged, err := w.git("cat-file", "blob", id)
		if err != nil {
			return false, err
		}
		holds = strings.Contains(staged, "\r\n") && !looksBinary([]byte(staged))
	}
	w.stagedCRLF.Store(path, holds)
	return holds, nil
}

func isBlobID(id string, data []byte) bool {
	if plumbing.IsHash(id) {
		return plumbing.ComputeHash(plumbing.BlobObject, data).String() == id
	}
	hash := sha256.New()
	fmt.Fprintf(hash, "blob %d\x00", len(data))
	hash.Write(data)
	return fmt.Sprintf("%x", hash.Sum(nil)) == id
}

// toDisk returns the bytes that git would store as stored, in the file's own
// line endings or, if it had both kinds or none, in the checkout's.
func (w *WorkTree) toDisk(read WorkFile, stored []byte) ([]byte, error) {
	converted, lines := len(read.onDisk)-len(read.Stored), bytes.Count(read.onDisk, lf)
	useCRLF := converted > 0 && (converted == lines || read.endings.crlf) ||
		lines == 0 && read.endings.normalize && read.endings.crlf
	candidates := [][]byte{stored}
	if useCRLF {
		candidates = [][]byte{bytes.ReplaceAll(stored, lf, crlf), stored}
	}
	for _, data := range candidates {
		if back, err := w.toStored(read.Path, data, read.endings); err != nil || bytes.Equal(back, stored) {
			return data, err
		}
	}
	return nil, errors.New("git would change the line endings of the new text; give the file the attribute -text")
}
