package engines

import (
	"bytes"
	"fmt"
	"slices"
	"unicode/utf8"
)

// Options are the choices that apply to every engine. The zero value is the default.
type Options struct {
	Edition       Edition // a pinned edition, or [Auto]
	MaxSize       int64   // in bytes; zero means [DefaultMaxSize]
	StripComments bool    // print the form without comments, where the format has one
}

// Check judges src and, if it is not canonical, makes and proves its fix. It
// never panics and never modifies src.
func Check(engine Engine, src []byte, options Options) (result Result) {
	defer func() {
		if cause := recover(); cause != nil {
			result = proofFailed(options.Edition, fmt.Sprintf("the engine panicked (%v)", cause))
		}
	}()
	if result, settled := Screen(engine, src, int64(len(src)), options); settled {
		return result
	}
	file := subject{engine: engine, src: src, options: options}
	if options.Edition == Auto {
		return screenFix(file.checkAuto(), options)
	}
	return screenFix(file.checkPinned(), options)
}

// Format returns the canonical text of src, or src itself if it is [Held] or
// [Skipped]. If src is [Invalid], or the proof failed, the error is a [*Refusal].
func Format(engine Engine, src []byte, options Options) ([]byte, error) {
	result := Check(engine, src, options)
	if result.Status == Fixable {
		return result.Fixed, nil
	}
	for _, finding := range result.Findings {
		if finding.Severity == Error {
			return nil, &Refusal{Finding: finding}
		}
	}
	return src, nil
}

// A subject is one file under check.
type subject struct {
	engine  Engine
	src     []byte
	options Options
}

func (s subject) checkPinned() Result {
	edition := s.options.Edition
	if info := s.engine.Info(); !slices.Contains(info.Editions, edition) {
		return refused(edition, &Refusal{Finding: Finding{
			Rule:    ruleEdition,
			Message: fmt.Sprintf("%s has no edition %q; it has %q", info.Name, edition, info.Editions),
		}})
	}
	r, refusal := s.read(edition, nil)
	if refusal != nil {
		return refused(edition, refusal)
	}
	if bytes.Equal(r.output.Text, s.src) {
		return unchanged(r)
	}
	return s.chooseFix([]reading{r}, true)
}

func (s subject) format(document Document) Output {
	if stripper, ok := s.stripper(document); ok {
		return stripper.FormatWithoutComments()
	}
	return document.Format()
}

func (s subject) stripper(document Document) (Stripper, bool) {
	stripper, ok := document.(Stripper)
	return stripper, ok && s.options.StripComments
}

// fixable returns the result that r has if its output passes the proof.
func (s subject) fixable(r *reading) Result {
	fixed := r.output.Text
	faults := r.document.Explain(fixed)
	if len(faults) == 0 {
		faults = []Finding{firstDifference(s.src, fixed)}
	}
	return Result{
		Status:   Fixable,
		Edition:  r.edition,
		Findings: inSourceOrder(append(graded(Error, faults...), warningsOf(r.output)...)),
		Fixed:    fixed,
	}
}

// firstDifference stands in when an engine cannot say which rule was broken.
func firstDifference(src, fixed []byte) Finding {
	at := 0
	for at < len(src) && at < len(fixed) && src[at] == fixed[at] {
		at++
	}
	start := bytes.LastIndexByte(src[:at], '\n') + 1
	want, _, _ := bytes.Cut(fixed[start:], []byte("\n"))
	return Finding{
		Rule:    ruleLayout,
		Line:    bytes.Count(src[:start], []byte("\n")) + 1,
		Column:  utf8.RuneCount(src[start:at]) + 1,
		Message: fmt.Sprintf("the canonical text has %.80q here", want),
	}
}
