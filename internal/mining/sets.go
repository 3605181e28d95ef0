package mining

import (
	"encoding/binary"
	"math/bits"
)

type bitset []uint64

func wordsFor(n int) int { return (n + 63) / 64 }

func (b bitset) set(i int)      { b[i>>6] |= 1 << (i & 63) }
func (b bitset) has(i int) bool { return b[i>>6]>>(i&63)&1 != 0 }

func (b bitset) add(other bitset) {
	for i, word := range other {
		b[i] |= word
	}
}

func (b bitset) count() (n int) {
	for _, word := range b {
		n += bits.OnesCount64(word)
	}
	return n
}

func (b bitset) countOutside(other bitset) (n int) {
	for i, word := range b {
		n += bits.OnesCount64(word &^ other[i])
	}
	return n
}

func without(a, b []int) []int { return filter(a, b, false) }
func common(a, b []int) []int  { return filter(a, b, true) }

// filter keeps the items of a that are in b, or those that are not. Both are sorted.
func filter(a, b []int, inB bool) []int {
	var kept []int
	for _, item := range a {
		for len(b) > 0 && b[0] < item {
			b = b[1:]
		}
		if (len(b) > 0 && b[0] == item) == inB {
			kept = append(kept, item)
		}
	}
	return kept
}

// keyOf is the same only for the same lists.
func keyOf(lists ...[]int) string {
	var key []byte
	for _, list := range lists {
		key = binary.AppendVarint(key, int64(len(list)))
		for _, item := range list {
			key = binary.AppendVarint(key, int64(item))
		}
	}
	return string(key)
}
