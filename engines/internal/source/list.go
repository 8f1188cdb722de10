package source

import (
	"unsafe"
	"weak"
)

// A List is an array of what a parser makes of a text, which stays small however
// dense the text is. Its first items are a plain slice, and in an ordinary file
// those are all. The rest are in pages, of which all but a few are packed into
// about a quarter of their size. A list that is read in no order gives that up,
// since each item would cost the unpacking of a page.
//
// An Item is made of 32-bit words, and holds no pointer.
type List[Item any] struct {
	plain     []Item
	plainRoom int // how many items may be plain
	textSize  int

	pages  []page[Item]
	paged  int   // how many items they hold
	open   []int // the pages that are unpacked, the oldest at turn
	turn   int
	buffer []byte

	lastOpened int
	jumps      int // how often the page opened was far from that one; a walk in order may stride over a few
}

const (
	pageSize     = 256
	openPages    = 32
	alwaysPlain  = 8 << 10 // items
	jumpsPerPage = 2       // with more, pages stay open
)

type page[Item any] struct {
	items  *[pageSize]Item // nil unless the page is open
	packed []byte          // empty if items has changed since
	// While a caller still points into the page, it opens at the same address.
	lent weak.Pointer[[pageSize]Item]
}

// NewList returns an empty list for a text of textSize bytes. It turns to pages
// as soon as its items promise to take more than plainBytes.
func NewList[Item any](textSize, plainBytes int) List[Item] {
	room := max(plainBytes/int(unsafe.Sizeof(*new(Item))), alwaysPlain)
	return List[Item]{plain: make([]Item, 0, 128), plainRoom: room, textSize: textSize}
}

// Len returns the number of items.
func (l *List[Item]) Len() int { return len(l.plain) + l.paged }

// Size returns about how many bytes the items take.
func (l *List[Item]) Size() int {
	size := SizeOf(l.plain) + len(l.open)*int(unsafe.Sizeof([pageSize]Item{}))
	for _, p := range l.pages {
		size += cap(p.packed)
	}
	return size
}

// Get returns a copy of the item at index.
func (l *List[Item]) Get(index int) Item {
	if uint(index) < uint(len(l.plain)) {
		return l.plain[index]
	}
	p, at := l.find(index)
	return p.items[at]
}

// At returns the item at index, to read. Once no more are added, two pointers
// to one item are always equal.
func (l *List[Item]) At(index int) *Item {
	if uint(index) < uint(len(l.plain)) {
		return &l.plain[index]
	}
	return l.lend(index)
}

func (l *List[Item]) lend(index int) *Item {
	p, at := l.find(index)
	if p.lent == (weak.Pointer[[pageSize]Item]{}) {
		p.lent = weak.Make(p.items)
	}
	return &p.items[at]
}

// Edit returns the item at index, to change before the list is next used.
func (l *List[Item]) Edit(index int) *Item {
	if uint(index) < uint(len(l.plain)) {
		return &l.plain[index]
	}
	p, at := l.find(index)
	p.packed = p.packed[:0]
	return &p.items[at]
}

// Add returns a new last item, to fill before the list is next used. It is zero
// unless the list has been cleared. The parser has reached offset in the text.
func (l *List[Item]) Add(offset int) *Item {
	count := len(l.plain)
	if count == cap(l.plain) && (count == l.plainRoom || !l.growPlain(offset)) {
		return l.addPaged()
	}
	l.plain = l.plain[:count+1]
	return &l.plain[count]
}

func (l *List[Item]) growPlain(offset int) bool {
	count := len(l.plain)
	room := roomFor(count, offset, l.textSize-offset)
	if expected := int64(count) * int64(l.textSize) / int64(offset+1); expected > int64(l.plainRoom) {
		if count >= alwaysPlain {
			l.plainRoom = count
			return false
		}
		room = min(room, alwaysPlain)
	}
	l.plain = append(make([]Item, 0, min(room, l.plainRoom)), l.plain...)
	return true
}

func (l *List[Item]) addPaged() *Item {
	if l.paged == len(l.pages)*pageSize {
		l.pages = append(l.pages, page[Item]{})
	}
	l.paged++
	return l.Edit(l.Len() - 1)
}

// ExpectSorting says that count of the items are about to be sorted. If that is
// a good part of them, pages stay open from now, and not only after many jumps.
func (l *List[Item]) ExpectSorting(count int) {
	if count > l.Len()/16 {
		l.jumps += count
	}
}

// Clear empties the list, so that it can be filled again.
func (l *List[Item]) Clear() {
	if l.plain = l.plain[:0]; l.paged > 0 {
		l.pages, l.paged, l.open, l.turn, l.jumps = nil, 0, nil, 0, 0
	}
}

// find returns the page of an item that is not plain, open, and the item's place in it.
func (l *List[Item]) find(index int) (*page[Item], uint) {
	at := uint(index - len(l.plain))
	if at >= uint(l.paged) {
		panic("an index outside a list")
	}
	p := &l.pages[at/pageSize]
	if p.items == nil {
		l.openPage(int(at / pageSize))
	}
	return p, at % pageSize
}

// openPage opens a page in place of the one that has been open longest.
func (l *List[Item]) openPage(number int) {
	var spare *[pageSize]Item
	if number < l.lastOpened-openPages || number > l.lastOpened+openPages {
		l.jumps++
	}
	l.lastOpened = number
	scattered := l.jumps > jumpsPerPage*len(l.pages)
	if len(l.open) < openPages || scattered {
		l.open = append(l.open, number)
	} else {
		spare = l.closePage(&l.pages[l.open[l.turn]])
		l.open[l.turn], l.turn = number, (l.turn+1)%openPages
	}
	p := &l.pages[number]
	if p.items = p.lent.Value(); p.items == nil {
		if spare == nil {
			spare = new([pageSize]Item)
		}
		p.items, p.lent = spare, weak.Pointer[[pageSize]Item]{}
		unpackWords(wordsOf(p.items), p.packed)
	}
	if scattered {
		p.packed = nil
	}
}

// closePage returns the page's memory, if nobody can point into it.
func (l *List[Item]) closePage(p *page[Item]) (spare *[pageSize]Item) {
	if len(p.packed) == 0 {
		l.buffer = packWords(l.buffer[:0], wordsOf(p.items))
		p.packed = append(p.packed, l.buffer...)
	}
	if p.lent == (weak.Pointer[[pageSize]Item]{}) {
		spare = p.items
	}
	p.items = nil
	return spare
}

func wordsOf[Item any](items *[pageSize]Item) []uint32 {
	return unsafe.Slice((*uint32)(unsafe.Pointer(items)), unsafe.Sizeof(*items)/4)
}
