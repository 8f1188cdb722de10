package engines

import (
	"errors"
	"runtime/debug"
)

// A reading is one edition's view of a file.
type reading struct {
	edition  Edition
	document Document // nil once it is freed
	output   Output
	shared   bool // the document is another reading's too

	// These outlast the document.
	original essence
	veto     string
	value    []byte
}

// A sharer is a [Document] that can spare another edition the work of reading
// the same text, where the editions' differences do not touch it.
type sharer interface {
	// ReadAs returns what Parse would return for dialect, or nil if it cannot tell.
	ReadAs(dialect Dialect) Document
}

// A sizer is a [Document] that knows about how many bytes its tree takes.
type sizer interface {
	TreeSize() int
}

const (
	// Left to itself, the collector would not notice a dead tree until the next
	// was there too. Past this size a file is worth a collection between them.
	largeFile = 512 << 10
	// Readings that take more than this many times a large file are freed before
	// it is parsed again, and made anew if they are needed.
	keptReadings = 6
)

func (s subject) dialect(edition Edition) Dialect {
	return Dialect{Edition: edition, Pinned: s.options.Edition != Auto}
}

func (s subject) parse(text []byte, edition Edition) (Document, *Refusal) {
	document, err := s.engine.Parse(text, s.dialect(edition))
	if err == nil {
		return document, nil
	}
	refusal, ok := errors.AsType[*Refusal](err)
	if !ok {
		panic(err) // a breach of the contract; Check reports it like any other fault
	}
	return nil, refusal
}

// share returns edition's document of the text that known is of, if that takes no parsing.
func (s subject) share(known Document, edition Edition) Document {
	if known, ok := known.(sharer); ok {
		return known.ReadAs(s.dialect(edition))
	}
	return nil
}

// read parses and prints the file. It may share the document of one of the other
// readings, or else free them all.
func (s subject) read(edition Edition, others []reading) (reading, *Refusal) {
	for _, other := range others {
		if document := s.share(other.document, edition); document != nil {
			return reading{edition: edition, document: document, output: s.format(document), shared: true}, nil
		}
	}
	if sizeOf(others) > keptReadings*len(s.src) {
		s.free(others)
	}
	if edition != s.firstEdition() || len(others) > 0 {
		s.collect()
	}
	document, refusal := s.parse(s.src, edition)
	if refusal != nil {
		return reading{}, refusal
	}
	return reading{edition: edition, document: document, output: s.format(document)}, nil
}

func (s subject) firstEdition() Edition {
	if s.options.Edition != Auto {
		return s.options.Edition
	}
	return s.engine.Info().Editions[0]
}

// restore returns readings[i] with its document, which it reads again if that was freed.
func (s subject) restore(readings []reading, i int) *reading {
	r := &readings[i]
	if r.document == nil {
		again, _ := s.read(r.edition, readings)
		r.document, r.output, r.shared = again.document, again.output, again.shared
	}
	return r
}

func sizeOf(readings []reading) (size int) {
	for _, r := range readings {
		if tree, ok := r.document.(sizer); ok && !r.shared {
			size += tree.TreeSize() + len(r.output.Text)
		}
	}
	return size
}

// free lets go of a large file's documents and outputs.
func (s subject) free(readings []reading) {
	if len(s.src) <= largeFile {
		return
	}
	for i := range readings {
		readings[i].document, readings[i].output = nil, Output{}
	}
}

// collect gives back the memory of a large file's last tree. A mere collection
// would leave a hole, which the next tree may be just too large for.
func (s subject) collect() {
	if len(s.src) > largeFile {
		debug.FreeOSMemory()
	}
}
