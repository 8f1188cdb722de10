package codex

import (
	"encoding/binary"
	"slices"

	"github.com/fixpoint/fixpoint/engines/internal/source"
)

// A uniqueness finds the repeated items of sets and the repeated keys of maps
// and records. It numbers values so that equal ones have one number, which
// keeps the work linear however deep they nest.
type uniqueness struct {
	*document
	rest     []token
	numbers  map[string]uint32
	repeated *span
}

func (p *parser) checkUnique(value []token) bool {
	u := uniqueness{document: p.document, rest: value, numbers: map[string]uint32{}}
	if u.value(); u.repeated != nil {
		return p.fail(int(u.repeated.start), ruleDuplicate, source.Code(p.bytes(*u.repeated))+" is already in this collection; remove one")
	}
	return true
}

func (u *uniqueness) number(identity []byte) uint32 {
	number, known := u.numbers[string(identity)]
	if !known {
		number = uint32(len(u.numbers))
		u.numbers[string(identity)] = number
	}
	return number
}

// value consumes the tokens up to the next comma, colon or closer.
func (u *uniqueness) value() uint32 {
	var identity []byte
	for len(u.rest) > 0 {
		t := u.rest[0]
		if t.kind == comma || t.kind == colon || t.kind == closer {
			break
		}
		u.rest = u.rest[1:]
		switch t.kind {
		case character:
			identity = source.AppendField(identity, byte(character), unescape(u.bytes(t.span)))
		case keyName: // equal to the same word in quotes
			identity = source.AppendField(identity, byte(text), u.bytes(t.span))
		case opener, colorOpener:
			identity = u.appendItems(u.appendTokenMeaning(identity, t), string(u.bytes(t.span)))
		default:
			identity = u.appendTokenMeaning(identity, t)
		}
	}
	return u.number(identity)
}

// appendItems consumes the items of a collection and its closer.
func (u *uniqueness) appendItems(identity []byte, keyword string) []byte {
	unordered := keyword == "set[" || keyword == "map[" || keyword == "record["
	var items []uint64 // a key or an element in the high half, and the key's value in the low
	seen := map[uint32]bool{}
	for u.rest[0].kind != closer {
		before := u.rest
		key := u.value()
		if unordered {
			if seen[key] && u.repeated == nil {
				u.repeated = &span{before[0].start, before[len(before)-len(u.rest)-1].end}
			}
			seen[key] = true
		}
		item := uint64(key) << 32
		if u.skip(colon) {
			item |= uint64(u.value())
		}
		items = append(items, item)
		u.skip(comma)
	}
	u.skip(closer)
	if unordered {
		slices.Sort(items)
	}
	identity = binary.AppendUvarint(identity, uint64(len(items)))
	for _, item := range items {
		identity = binary.BigEndian.AppendUint64(identity, item)
	}
	return identity
}

func (u *uniqueness) skip(kind tokenKind) bool {
	if u.rest[0].kind != kind {
		return false
	}
	u.rest = u.rest[1:]
	return true
}
