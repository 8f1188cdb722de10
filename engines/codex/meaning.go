package codex

import (
	"bytes"
	"strconv"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/internal/source"
)

// The tags of a meaning's fields. A value's tokens start with lower numbers.
const (
	tagMarker     = 'M' // and the next two, by the marker's kind
	tagTrait      = 'T'
	tagLine       = 'L'
	tagAnnotation = 'A'
)

// Meaning is the Concepts in order, with their Traits and Content. In edition
// 0.1 it has the order of Traits and the spelling of values. In edition 1.0 it
// has neither, but has each annotation's kind, form and lines.
func (d *document) Meaning() []byte {
	var digest source.Digest
	meaning := source.NewMeaning(len(d.text) + 2*len(d.nodes) + 3*len(d.tokens))
	for i := range d.nodes {
		switch n := &d.nodes[i]; {
		case n.kind == content:
			meaning = d.appendContentMeaning(meaning, n, &digest)
		case !n.kind.isAnnotation():
			meaning = d.appendMarkerMeaning(meaning, n, &digest)
		case d.modern:
			meaning = append(source.AppendField(meaning, tagAnnotation, d.annotationText(n)), byte(n.kind), byte(n.form))
		}
		meaning = digest.Spill(meaning)
	}
	return digest.Finish(meaning)
}

func (d *document) appendMarkerMeaning(meaning []byte, marker *node, digest *source.Digest) []byte {
	meaning = source.AppendField(meaning, tagMarker+byte(marker.kind), d.name(marker))
	for _, t := range d.traitsOf(marker) {
		meaning = source.AppendField(meaning, tagTrait, d.bytes(t.name))
		for _, part := range d.tokensOf(t) {
			meaning = digest.Spill(d.appendTokenMeaning(append(meaning, byte(part.lead)), part))
		}
	}
	return meaning
}

func (d *document) appendTokenMeaning(meaning []byte, t token) []byte {
	value, kind := d.bytes(t.span), t.kind
	switch kind {
	case plainText:
		value, kind = d.inner(t.span), text
	case text: // keptText keeps its spelling, since to normalize it is the harm
		value = collapse(unescape(value))
	case caseless, colorOpener:
		value = bytes.ToLower(value)
	case address:
		return source.AppendField(append(meaning, byte(kind)), value[0], d.addresses[t.start])
	}
	return source.AppendField(meaning, byte(kind), value)
}

// collapse returns the words of characters with one space between them.
func collapse(characters []byte) []byte {
	words := make([]byte, 0, len(characters)+1)
	for word := range bytes.FieldsSeq(characters) {
		words = append(append(words, word...), ' ')
	}
	return bytes.TrimSuffix(words, []byte(" "))
}

func (d *document) appendContentMeaning(meaning []byte, n *node, digest *source.Digest) []byte {
	for line := range bytes.SplitSeq(d.bytes(n.span), []byte("\n")) {
		if len(bytes.TrimLeft(line, blanks)) > 0 {
			line = line[n.margin:]
		}
		meaning = digest.Spill(source.AppendField(meaning, tagLine, line))
	}
	return meaning
}

// Comments anchors each annotation to the number of markers before it.
func (d *document) Comments() []engines.Comment {
	comments := make([]engines.Comment, 0, d.annotations)
	markers, anchor := 0, ""
	for i := range d.nodes {
		n := &d.nodes[i]
		if !n.kind.isAnnotation() {
			markers, anchor = markers+1, ""
			continue
		}
		if anchor == "" {
			anchor = strconv.Itoa(markers)
		}
		comments = append(comments, engines.Comment{Anchor: anchor, Text: string(d.annotationText(n))})
	}
	return comments
}

// annotationText is what an annotation says, without the white space that its form ignores.
func (d *document) annotationText(annotation *node) []byte {
	switch annotation.form {
	case inlineForm:
		return annotationWords(d.inner(annotation.span))
	case frozenForm:
		return d.blockLines(annotation)
	case flowForm:
		_, body, _ := bytes.Cut(d.blockLines(annotation), []byte(flowDirective))
		return paragraphsOf(body)
	}
	var said []byte
	for line := range bytes.Lines(d.blockLines(annotation)) {
		if line = bytes.TrimRight(line, blanks+"\n"); len(line) > 0 {
			said = append(said, line[annotation.margin:]...)
		}
		said = append(said, '\n')
	}
	return said
}

// paragraphsOf returns the words of each paragraph on a line.
func paragraphsOf(body []byte) []byte {
	var said []byte
	between := byte('\n')
	for line := range bytes.Lines(body) {
		if words := annotationWords(line); len(words) > 0 {
			said, between = append(append(said, between), words...), ' '
		} else {
			between = '\n'
		}
	}
	return said
}

// annotationWords decodes the escapes in written and puts one space between its words.
func annotationWords(written []byte) []byte {
	words := make([]byte, 0, len(written))
	for at := skipWhile(written, 0, isSpace); at < len(written); at++ {
		c, next := written[at], byteAt(written, at+1)
		switch {
		case c == '\\' && (next == '\\' || next == ']'):
			words = append(words, next)
			at++
		case !isSpace(c):
			words = append(words, c)
		case at+1 < len(written) && !isSpace(next):
			words = append(words, ' ')
		}
	}
	return words
}
