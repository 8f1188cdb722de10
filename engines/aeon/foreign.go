package aeon

import (
	"bytes"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/internal/source"
)

// Foreign recognises the Boolean networks of Biodivine AEON, which share the
// extension, by their first line that is not a # comment. No AEON file starts
// like one.
func (engine) Foreign(head []byte) string {
	const biodivine = "a Biodivine AEON network model"
	if len(head) >= engines.HeadSize {
		head = head[:bytes.LastIndexByte(head, '\n')+1] // the last line may be cut short
	}
	if head = bytes.TrimPrefix(head, []byte(source.BOM)); bytes.HasPrefix(head, []byte("#!")) {
		_, head, _ = bytes.Cut(head, []byte("\n")) // it may be a shebang, so it proves nothing
	}
	annotated := false
	for line := range bytes.Lines(head) {
		switch line = bytes.TrimSpace(line); {
		case len(line) == 0:
		case line[0] == '#':
			annotated = annotated || isModelAnnotation(line)
		case isModelStatement(line):
			return biodivine
		default:
			return ""
		}
	}
	if annotated { // a large model starts with more of these than the head holds
		return biodivine
	}
	return ""
}

// isModelAnnotation matches `#position:A:1,2` and `#!layout:...`.
func isModelAnnotation(line []byte) bool {
	name, rest := cutVariable(bytes.TrimLeft(line, "#! "))
	return len(name) > 0 && bytes.HasPrefix(rest, []byte(":"))
}

// isModelStatement matches a regulation (`A -> B`, `A -| B`, `A -? B`) or an
// update function (`$A: B & !C`).
func isModelStatement(line []byte) bool {
	line, isFunction := bytes.CutPrefix(line, []byte("$"))
	name, rest := cutVariable(bytes.TrimSpace(line))
	switch {
	case len(name) == 0 || len(rest) < 2:
		return false
	case isFunction:
		return rest[0] == ':'
	}
	return rest[0] == '-' && (rest[1] == '>' || rest[1] == '|' || rest[1] == '?')
}

func cutVariable(text []byte) (name, rest []byte) {
	end := 0
	for end < len(text) && (isNamePart(text[end]) || text[end] == '{' || text[end] == '}') {
		end++
	}
	return text[:end], bytes.TrimSpace(text[end:])
}
