package source

import (
	"encoding/binary"
	"slices"
)

// A page is packed field by field, and each word is one byte if it can be.
// Offsets and links are zero, or close to the last of their field that was not.
// Kinds and flags are the same as one seen lately.
const (
	zeroWord    = 0
	firstRecent = 1 // and up: a word in the table of recent ones
	recentWords = 32
	wholeWord   = firstRecent + recentWords // its four bytes follow
	leastStep   = wholeWord + 1             // and up: a step from the last word
	stepBack    = 64                        // how far below it leastStep is
)

func recentSlot(word uint32) uint32 { return word * 0x9e3779b1 >> 27 % recentWords }

func packWords(packed []byte, words []uint32) []byte {
	packed, size := slices.Grow(packed, 5*len(words))[:5*len(words)], 0
	fields := len(words) / pageSize
	for field := range fields {
		var last uint32
		var recent [recentWords]uint32
		for at := field; at < len(words); at += fields {
			switch word := words[at]; {
			case word == 0:
				packed[size] = zeroWord
			case word-last+stepBack <= 0xff-leastStep:
				packed[size], last = byte(word-last+stepBack+leastStep), word
			case recent[recentSlot(word)] == word:
				packed[size], last = byte(firstRecent+recentSlot(word)), word
			default:
				packed[size], last, recent[recentSlot(word)] = wholeWord, word, word
				binary.LittleEndian.PutUint32(packed[size+1:], word)
				size += 4
			}
			size++
		}
	}
	return packed[:size]
}

// unpackWords undoes packWords. A page that was never packed is all zeros.
func unpackWords(words []uint32, packed []byte) {
	if len(packed) == 0 {
		clear(words)
		return
	}
	fields, read := len(words)/pageSize, 0
	for field := range fields {
		var last uint32
		var recent [recentWords]uint32
		for at := field; at < len(words); at += fields {
			code := uint32(packed[read])
			switch read++; {
			case code >= leastStep:
				last += code - leastStep - stepBack
			case code == zeroWord:
				words[at] = 0
				continue
			case code == wholeWord:
				last, read = binary.LittleEndian.Uint32(packed[read:]), read+4
				recent[recentSlot(last)] = last
			default:
				last = recent[code-firstRecent]
			}
			words[at] = last
		}
	}
}
