package source

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestSortByKeyIsAStableSort(t *testing.T) {
	type keyed struct {
		group uint8
		key   string
		place int
	}
	random := rand.New(rand.NewPCG(5, 6))
	for round := range 200 {
		items := make([]keyed, random.IntN(5*fewItems))
		for i := range items {
			// Few letters and shared starts make ties; a NUL must differ from a key's end.
			key := strings.Repeat("k", random.IntN(2)*round)
			for range random.IntN(9) {
				key += []string{"\x00", "\x00", "k", "\xff"}[random.IntN(4)]
			}
			items[i] = keyed{uint8(random.IntN(2) * 200), key, i}
		}
		want := slices.SortedStableFunc(slices.Values(items), func(a, b keyed) int { return cmp.Or(cmp.Compare(a.group, b.group), cmp.Compare(a.key, b.key)) })
		if SortByKey(items, func(item keyed) (uint8, string) { return item.group, item.key }); !slices.Equal(items, want) {
			t.Fatalf("round %d: got %#v, want %#v", round, items, want)
		}
	}
}
