package mining

import (
	"encoding/binary"
	"math/bits"
)

const wordSize = 64

// A bitset is a set of small numbers, one bit each.
type bitset []uint64

// wordsFor is the length of a bitset for the numbers below n.
func wordsFor(n int) int { return (n + wordSize - 1) / wordSize }

func (b bitset) set(i int) { b.setIf(i, 1) }

// setIf adds i if flag is 1, and not if it is 0. It spares the busiest loop a branch.
func (b bitset) setIf(i int, flag uint8) { b[uint(i)/wordSize] |= uint64(flag) << (uint(i) % wordSize) }

func (b bitset) has(i int) bool { return b[uint(i)/wordSize]&(1<<(uint(i)%wordSize)) != 0 }

// nth returns the member that has n smaller ones. n must be less than the count.
func (b bitset) nth(n int) int {
	word := 0
	for n >= bits.OnesCount64(b[word]) {
		n -= bits.OnesCount64(b[word])
		word++
	}
	rest := b[word]
	for range n {
		rest = withoutLowest(rest)
	}
	return word*wordSize + lowest(rest)
}

// lowest is the position of the lowest bit that is set.
func lowest(word uint64) int { return bits.TrailingZeros64(word) }

func withoutLowest(word uint64) uint64 { return word & (word - 1) }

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

// counters is 64 small counters that can all be raised at once. Word d holds binary digit d of every counter,
// so {0b01, 0b11} says that counter 0 is at 3 and counter 1 at 2.
type counters []uint64

// newCounters returns counters that can count at least up to most.
func newCounters(most int) counters { return make(counters, bits.Len(uint(most))) }

// increment adds 1 to each counter whose bit is set in which, and returns the bits of those that overflowed.
func (c counters) increment(which uint64) (overflowed uint64) {
	carry := which
	for digit, before := range c {
		c[digit] = before ^ carry
		carry &= before
	}
	return carry
}

func (c counters) value(counter int) (n int) {
	for digit, word := range c {
		n += int(word>>counter&1) << digit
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

// keyOf turns lists into a map key. Different lists give different keys.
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
