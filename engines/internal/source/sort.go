package source

import (
	"cmp"
	"slices"
)

// A KeyOf says where an item belongs: by its group, and within that by its key.
type KeyOf[Item any] = func(Item) (group uint8, key string)

// CompareByKey orders two items as [SortByKey] does.
func CompareByKey[Item any](keyOf KeyOf[Item], a, b Item) int {
	groupA, keyA := keyOf(a)
	groupB, keyB := keyOf(b)
	return cmp.Or(cmp.Compare(groupA, groupB), cmp.Compare(keyA, keyB))
}

// IsSortedByKey reports whether [SortByKey] would leave items as they are.
func IsSortedByKey[Item any](items []Item, keyOf KeyOf[Item]) bool {
	return slices.IsSortedFunc(items, func(a, b Item) int { return CompareByKey(keyOf, a, b) })
}

// SortByKey sorts items, and keeps the order of equals.
//
// A key is several steps away from its item, so a plain sort of many would spend
// its time waiting for memory. This one sorts copies of a few bytes of each.
func SortByKey[Item any](items []Item, keyOf KeyOf[Item]) {
	compare := func(a, b Item) int { return CompareByKey(keyOf, a, b) }
	if len(items) <= fewItems {
		slices.SortStableFunc(items, compare)
		return
	}
	samples := make([]sample, len(items))
	for i := range samples {
		samples[i].index = i
	}
	var sortFrom func(run []sample, depth int)
	sortFrom = func(run []sample, depth int) {
		if depth > deepestSample {
			slices.SortFunc(run, func(a, b sample) int { return cmp.Or(compare(items[a.index], items[b.index]), a.index-b.index) })
			return
		}
		for i := range run {
			group, key := keyOf(items[run[i].index])
			run[i].word = sampleOf(group, key[depth:])
		}
		slices.SortFunc(run, func(a, b sample) int { return cmp.Or(cmp.Compare(a.word, b.word), a.index-b.index) })
		for len(run) > 0 {
			tied := 1
			for tied < len(run) && run[tied].word == run[0].word {
				tied++
			}
			if goesOn := uint8(run[0].word) > sampleSize; tied > 1 && goesOn {
				sortFrom(run[:tied], depth+sampleSize)
			}
			run = run[tied:]
		}
	}
	sortFrom(samples, 0)
	permute(items, samples)
}

const (
	fewItems      = 64
	sampleSize    = 6
	deepestSample = 120 // bytes into a key
)

// A sample stands for the item at index.
type sample struct {
	word  uint64
	index int
}

// sampleOf packs a group, the start of a key and its length, so that words order as keys do.
func sampleOf(group uint8, key string) uint64 {
	word := uint64(group)
	for i := range sampleSize {
		if word <<= 8; i < len(key) {
			word |= uint64(key[i])
		}
	}
	return word<<8 | uint64(min(len(key), sampleSize+1))
}

// permute puts items in the order of their samples, one cycle at a time.
func permute[Item any](items []Item, order []sample) {
	for start := range order {
		first, at := items[start], start
		for from := order[at].index; from != start; from = order[at].index {
			items[at], order[at].index, at = items[from], at, from
		}
		items[at], order[at].index = first, at
	}
}
