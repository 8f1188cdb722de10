package toon_test

import (
	"math/rand/v2"
	"testing"

	"github.com/fixpoint/fixpoint/engines/internal/enginetest"
	"github.com/fixpoint/fixpoint/engines/toon"
)

func FuzzCheck(f *testing.F) {
	enginetest.Fuzz(f, toon.New(toon.Options{}),
		"a[1]:\n  - b[2]{x,y}:\n    1,2\n    3,4\n    c[1|]: z",
		"a[2]:\n  - b[2:]{x,g{y}}:\n      p: 1,2\n      q: 3,4\n  - [1]:\n    - []\n",
		"# top\n[2\t]{a\t\"b c\"}:\n  # row\n  1e21\t\"\\u0001\"\n  +1\t\u00a0x\n",
		"[1]:\n  - [2]{a,b}:\n    1,2\n    .5,-05",
	)
}

// FuzzOptions shows that a fix made under any options is a fixed point under them.
func FuzzOptions(f *testing.F) {
	for i, rule := range toon.New(toon.Options{}).Rules() {
		f.Add([]byte(rule.Before), uint64(i))
	}
	f.Fuzz(func(t *testing.T, src []byte, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 0))
		enginetest.CheckAll(t, toon.New(toon.Options{
			Indent:       random.IntN(5),
			Delimiter:    pick(random, "", toon.Comma, toon.Tab, toon.Pipe),
			LengthMarker: pick(random, "", toon.MarkerAlways, toon.MarkerNever),
			FinalNewline: pick(random, "", toon.NewlineKeep, toon.NewlineAlways, toon.NewlineNever),
		}), src)
	})
}
