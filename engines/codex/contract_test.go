package codex_test

import (
	"strings"
	"testing"

	"github.com/fixpoint/fixpoint/engines/codex"
	"github.com/fixpoint/fixpoint/engines/internal/enginetest"
)

func TestContract(t *testing.T) {
	enginetest.Run(t, enginetest.Subject{
		Engine: codex.New(),
		Nested: func(depth int) string {
			return strings.Repeat("<A>\n", depth) + "<B />\n" + strings.Repeat("</A>\n", depth)
		},
		Comments: []string{"[zq]\n"},
		Distinct: []string{
			"<A />\n",
			"<B />\n",
			"[note]\n<A />\n",
			"[other note]\n<A />\n",
			"<A a=1 b=2 />\n",
			"<A b=2 a=1 />\n",
			"<A a=[1,2] />\n",
			"<A a=[1, 2] />\n",
			"<A>\n\ttext\n</A>\n",
			"<A>\n\ttext \n</A>\n",
			"<A>\n\t\ttext\n</A>\n",
			"<A>\n\n\ttext\n</A>\n",
			"<A>\n\t<B />\n\t<C />\n</A>\n",
			"<A>\n\t<C />\n\t<B />\n</A>\n",
			"<A>\n\t<B>\n\t\t<C />\n\t</B>\n</A>\n",
			"<A>\n\t[note]\n\t<B />\n\t<C />\n</A>\n",
			"<A>\n\t<B />\n\t[note]\n\t<C />\n</A>\n",
		},
	})
}
