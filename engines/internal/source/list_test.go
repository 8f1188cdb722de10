package source

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

type item struct{ kind, offset, link uint32 }

// randomItem has a word of each sort that packing tells apart, and now and then one of none.
func randomItem(random *rand.Rand, index int) item {
	made := item{kind: uint32(random.IntN(40)) << 16, offset: uint32(3*index + random.IntN(400) - 200), link: uint32(random.IntN(2) * index)}
	if random.IntN(10) == 0 {
		made.link = random.Uint32()
	}
	return made
}

const manyItems = alwaysPlain + 3*openPages*pageSize

func fill(list *List[item], random *rand.Rand, count int) (model []item) {
	for index := range count {
		model = append(model, randomItem(random, index))
		*list.Add(index) = model[index]
	}
	return model
}

func TestAListHoldsWhatASliceWould(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	list := NewList[item](manyItems, 0)
	for _, count := range []int{manyItems, 10, manyItems - 1} {
		list.Clear()
		model := fill(&list, random, count)
		for range 3000 {
			switch index := random.IntN(count); random.IntN(3) {
			case 0:
				model[index] = randomItem(random, index)
				*list.Edit(index) = model[index]
			case 1:
				list.At(index)
			default:
				list.Get(index)
			}
		}
		runtime.GC()
		if list.Len() != count {
			t.Fatalf("a list of %d items has length %d", count, list.Len())
		}
		for index, want := range model {
			if got := list.Get(index); got != want {
				t.Fatalf("item %d of %d is %v, want %v", index, count, got, want)
			}
		}
	}
}

func TestANewItemIsZeroInAReusedPage(t *testing.T) {
	list := NewList[item](manyItems, 0)
	for index := range manyItems {
		added := list.Add(index)
		if *added != (item{}) {
			t.Fatalf("item %d starts as %v", index, *added)
		}
		*added = item{1, 2, 3}
	}
}

func TestAPointerOutlastsThePackingOfItsPage(t *testing.T) {
	list := NewList[item](manyItems, 0)
	model := fill(&list, rand.New(rand.NewPCG(3, 4)), manyItems)
	const index = alwaysPlain + pageSize + 7
	held := list.At(index)
	for other := range model {
		list.Get(other)
	}
	if list.pages[1].items != nil {
		t.Fatal("the page was never closed")
	}
	runtime.GC()
	if *held != model[index] || list.At(index) != held {
		t.Errorf("the item is now %v at %p, and was %v at %p", *held, list.At(index), model[index], held)
	}
}

func TestOnlyADenseListIsPacked(t *testing.T) {
	const count = 4 * manyItems
	const plainSize = count * 12
	dense, ordinary := NewList[item](count, plainSize/2), NewList[item](count, 2*plainSize)
	for index := range count {
		*dense.Add(index) = item{1, uint32(index), 0}
		*ordinary.Add(index) = item{1, uint32(index), 0}
	}
	if ordinary.Size() != plainSize || dense.Size() > plainSize/2 {
		t.Errorf("%d bytes of items take %d with room and %d without", plainSize, ordinary.Size(), dense.Size())
	}
}

func TestPagesStayOpenOnlyWhenReadInNoOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	list := NewList[item](manyItems, 0)
	model := fill(&list, random, manyItems)
	for range 20 {
		for index := range model {
			list.Get(index)
		}
		for index := range slices.Backward(model) {
			list.Get(index)
		}
		for index := 0; index < manyItems; index += 2 * pageSize { // as over a class's long members
			list.Get(index)
		}
	}
	if len(list.open) != openPages {
		t.Errorf("%d pages are open after reading in order", len(list.open))
	}
	for _, index := range random.Perm(manyItems) {
		if got := list.Get(index); got != model[index] {
			t.Fatalf("item %d is %v, want %v", index, got, model[index])
		}
	}
	if len(list.open) != len(list.pages) {
		t.Errorf("%d of %d pages are open after reading at random", len(list.open), len(list.pages))
	}
}

func TestEveryStepIsPackedExactly(t *testing.T) {
	for _, base := range []uint32{0, 1, 100, 1 << 31, 1<<32 - 1} {
		for step := -300; step <= 300; step++ {
			words, got := make([]uint32, pageSize), make([]uint32, pageSize)
			for i := range words {
				words[i] = base + uint32(i%3*step)
			}
			if unpackWords(got, packWords(nil, words)); !slices.Equal(got, words) {
				t.Fatalf("steps of %d from %d come back as %v", step, base, got[:3])
			}
		}
	}
}

func TestOnlyASortOfManyItemsUnpacksAList(t *testing.T) {
	const count = 100_000
	for sorted, wantUnpacked := range map[int]bool{count / 100: false, count / 4: true} {
		list := NewList[uint32](count, 0)
		for i := range count {
			*list.Add(i) = uint32(i)
		}
		list.ExpectSorting(sorted)
		for i := range count {
			if got := list.Get(i); got != uint32(i) {
				t.Fatalf("item %d is %d", i, got)
			}
		}
		if unpacked := list.Size() >= 4*count; unpacked != wantUnpacked {
			t.Errorf("with %d items to sort, the list takes %d bytes", sorted, list.Size())
		}
	}
}
