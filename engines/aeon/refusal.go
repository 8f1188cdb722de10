package aeon

import (
	"fmt"
	"unicode"
	"unicode/utf8"

	"github.com/fixpoint/fixpoint/engines"
	"github.com/fixpoint/fixpoint/engines/internal/source"
)

// fail refuses the file by panicking with an *engines.Refusal, which parse recovers.
func (l *lexer) fail(offset int, rule engines.RuleID, format string, arguments ...any) {
	panic(source.Refuse(l.src, offset, rule, fmt.Sprintf(format, arguments...)))
}

// expected refuses the next token.
func (l *lexer) expected(what string) {
	l.fail(l.pos, ruleSyntax, "expected %s, found %s", what, l.describeNext())
}

// unsupported declines syntax that a later AEON has.
func (l *lexer) unsupported(offset int, what string) {
	refusal := source.Refuse(l.src, offset, ruleUnsupported,
		what+" is later AEON syntax, which is not supported yet; the file is left as it is")
	refusal.Unsupported = true
	panic(refusal)
}

func (l *lexer) describeNext() string {
	r, _ := utf8.DecodeRune(l.src[l.pos:])
	switch {
	case l.atEnd():
		return "the end of the file"
	case r == '\n' || l.lookingAt("\r\n"):
		return "the end of the line"
	case r == ' ':
		return "a space"
	case r == '`':
		return "a backtick"
	case isQuote(l.peek()):
		return "a quoted string"
	case isNamePart(l.peek()):
		ahead := lexer{document: document{src: l.src}, pos: l.pos}
		return source.Code(ahead.run(isNamePart))
	case !unicode.IsPrint(r):
		return fmt.Sprintf("the character %U", r)
	}
	return source.Code(string(r))
}
