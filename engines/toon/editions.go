package toon

import "github.com/fixpoint/fixpoint/engines"

// The editions of TOON.
const (
	Edition1   engines.Edition = "1"   // the base spec, and its successors up to 2.0
	Edition3_0 engines.Edition = "3.0" // spec 3.0
	Edition3   engines.Edition = "3"   // specs 3.1 to 3.3
	Edition4   engines.Edition = "4"   // specs 4.0 to 4.4
)

// A grammar is everything in which the editions differ.
type grammar struct {
	lengthMarker     bool // `[#2]` is a length
	shallowItemArray bool // an array on a hyphen line has its rows one level in, not two
	baseSpecPinned   bool // no exponent and no final newline, as only the base spec demands

	emptyLiteral   bool // `[]` is the empty array
	unicodeEscapes bool // `\uXXXX` exists, and control characters use it
	strictLength   bool // `[02]` is an error

	comments        bool // a line that starts with `#` is a comment, so such a string is quoted
	quotesPlus      bool // `+1` looks like a number
	trimsSpaces     bool // tokens are trimmed of U+0020 only, and a header allows no gaps
	nestedTables    bool // keyed tables and field groups exist, and `- [2]{a}:` does not
	quotesHideColon bool // a file of the one line `a"b: 1` is a string
}

func grammarOf(dialect engines.Dialect) grammar {
	first, fourth := dialect.Edition == Edition1, dialect.Edition == Edition4
	sinceThird := dialect.Edition == Edition3 || fourth
	return grammar{
		lengthMarker: first, shallowItemArray: first, baseSpecPinned: first && dialect.Pinned,
		emptyLiteral: sinceThird, unicodeEscapes: sinceThird, strictLength: sinceThird,
		comments: fourth, quotesPlus: fourth, trimsSpaces: fourth, nestedTables: fourth, quotesHideColon: fourth,
	}
}
