package source

import (
	"cmp"
	"math"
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
		items := make([]keyed, random.IntN([]int{2 * fewItems, 300}[round/4%2]))
		for i := range items {
			// Few letters and shared starts make ties; a NUL must differ from a key's end.
			key := strings.Repeat("k", round%3*round/2+random.IntN(2)*round)
			for range random.IntN(2 * sampleSize) {
				key += []string{"\x00", "\x00", "k", "\xff"}[random.IntN(4)]
			}
			items[i] = keyed{uint8(random.IntN(2) * 200), key, i}
		}
		if round%2 == 0 {
			seen := map[keyed]bool{}
			items = slices.DeleteFunc(items, func(item keyed) (repeats bool) {
				item.place = 0
				repeats, seen[item] = seen[item], true
				return repeats
			})
		}
		if round%4 == 0 && len(items) > 0 { // just one pair of equals, at any depth
			items = append(items, items[random.IntN(len(items))])
			items[len(items)-1].place = math.MaxInt
		}
		want := slices.SortedStableFunc(slices.Values(items), func(a, b keyed) int { return cmp.Or(cmp.Compare(a.group, b.group), cmp.Compare(a.key, b.key)) })
		hasEquals := SortByKey(items, func(item keyed) (uint8, string) { return item.group, item.key })
		if !slices.Equal(items, want) {
			t.Fatalf("round %d: got %#v, want %#v", round, items, want)
		}
		distinct := slices.CompactFunc(want, func(a, b keyed) bool { return a.group == b.group && a.key == b.key })
		if hasEquals != (len(distinct) < len(items)) {
			t.Fatalf("round %d: %d of %d keys are distinct, but equals are reported as %v", round, len(distinct), len(items), hasEquals)
		}
	}
}
