package source

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"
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

// SortByKey sorts items, keeps the order of equals, and reports whether any keys are equal.
//
// A key is several steps away from its item, so a plain sort of many would spend
// its time waiting for memory. This one sorts copies of a few bytes of each.
func SortByKey[Item any](items []Item, keyOf KeyOf[Item]) (hasEquals bool) {
	if len(items) <= fewItems {
		return sortFew(items, keyOf)
	}
	samples := make([]sample, len(items))
	for i := range samples {
		samples[i].index = int32(i)
	}
	var sortFrom func(run []sample, depth int)
	sortFrom = func(run []sample, depth int) {
		if depth > deepestSample {
			whole := func(a, b sample) int { return CompareByKey(keyOf, items[a.index], items[b.index]) }
			slices.SortFunc(run, func(a, b sample) int { return cmp.Or(whole(a, b), int(a.index-b.index)) })
			for i := 1; i < len(run) && !hasEquals; i++ {
				hasEquals = whole(run[i-1], run[i]) == 0
			}
			return
		}
		takeSamples(run, items, keyOf, depth)
		slices.SortFunc(run, compareSamples)
		for len(run) > 0 {
			tied := 1
			for tied < len(run) && run[tied].head == run[0].head && run[tied].tail == run[0].tail {
				tied++
			}
			switch goesOn := uint8(run[0].tail) > sampleSize; {
			case tied > 1 && goesOn:
				sortFrom(run[:tied], depth+sampleSize)
			case tied > 1:
				hasEquals = true
			}
			run = run[tied:]
		}
	}
	sortFrom(samples, sharedStart(items, keyOf))
	permute(items, samples)
	return hasEquals
}

// sharedStart returns how many bytes all keys start with, which no sample need hold.
func sharedStart[Item any](items []Item, keyOf KeyOf[Item]) int {
	_, shared := keyOf(items[0])
	for i := 1; i < len(items) && shared != ""; i++ {
		_, key := keyOf(items[i])
		length := 0
		for length < min(len(shared), len(key)) && shared[length] == key[length] {
			length++
		}
		shared = shared[:length]
	}
	return len(shared)
}

// sortFew is an insertion sort that finds each key once.
func sortFew[Item any](items []Item, keyOf KeyOf[Item]) (hasEquals bool) {
	var groups [fewItems]uint8
	var keys [fewItems]string
	for at, item := range items {
		group, key := keyOf(item)
		for ; at > 0; at-- {
			if order := cmp.Or(cmp.Compare(groups[at-1], group), strings.Compare(keys[at-1], key)); order <= 0 {
				hasEquals = hasEquals || order == 0
				break
			}
			groups[at], keys[at], items[at] = groups[at-1], keys[at-1], items[at-1]
		}
		groups[at], keys[at], items[at] = group, key, item
	}
	return hasEquals
}

const (
	fewItems      = 24
	sampleSize    = 10
	deepestSample = 120 // bytes into a key
)

// A sample stands for the item at index. Its head and tail hold a group, the
// start of a key and its length, so that they order as keys do.
type sample struct {
	head  uint64
	tail  uint32
	index int32
}

func (s *sample) take(group uint8, key string) {
	packed := [1 + sampleSize + 1]byte{0: group, 1 + sampleSize: uint8(min(len(key), sampleSize+1))}
	copy(packed[1:1+sampleSize], key)
	s.head, s.tail = binary.BigEndian.Uint64(packed[:]), binary.BigEndian.Uint32(packed[8:])
}

func compareSamples(a, b sample) int {
	switch {
	case a.head != b.head:
		return cmp.Compare(a.head, b.head)
	case a.tail != b.tail:
		return cmp.Compare(a.tail, b.tail)
	}
	return int(a.index - b.index)
}

// takeSamples samples the keys of run from depth on. It finds a batch of keys
// before it reads any, so that the waits for memory overlap.
func takeSamples[Item any](run []sample, items []Item, keyOf KeyOf[Item], depth int) {
	var groups [batchSize]uint8
	var keys [batchSize]string
	for batch := range slices.Chunk(run, batchSize) {
		for i := range batch {
			groups[i], keys[i] = keyOf(items[batch[i].index])
		}
		for i := range batch {
			batch[i].take(groups[i], keys[i][depth:])
		}
	}
}

// permute puts items in the order of their samples, one cycle at a time.
func permute[Item any](items []Item, order []sample) {
	for start := range int32(len(order)) {
		first, at := items[start], start
		for from := order[at].index; from != start; from = order[at].index {
			items[at], order[at].index, at = items[from], at, from
		}
		items[at], order[at].index = first, at
	}
}
