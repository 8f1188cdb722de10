package codex_test

import (
	"testing"

	"github.com/fixpoint/fixpoint/engines/codex"
	"github.com/fixpoint/fixpoint/engines/internal/enginetest"
)

func FuzzCheck(f *testing.F) {
	enginetest.Fuzz(f, codex.New(),
		"<A h=x:y/>\n\t<B c='\\n' t=$Map<$A,[$B,$C]> r={P1D} .. {P2D} s 1 />\n</A>\n",
		"<A m=map[a : 1,\"b\":set[(1,2i),`x`],#FFF:record[x:a:b]] c=COLOR-MIX(in SRGB,rgb(0 0 0 / 1) 5%,&red) />",
		"[\nFLOW:\na ] b\n\nc\n]\n\n[GROUP: x]\n<g:A e=email(\"a@B.c\") d=date(1 may) />\n[END: x]\n",
		"<A>\n  <B>\n    text\n\n    <C>\n    </B>\n  </B>\n</A>\n",
	)
}
