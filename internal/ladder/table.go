package ladder

import (
	"math/bits"

	"github.com/hicert-go/hicert/internal/paged"
)

// table is one part of the index. A hash picks a group of seven slots, whose tags share a
// word and are compared at once. So a search seldom takes a branch that the processor did not
// expect, and one for a new ID reads only the tags, which are small enough to stay in the cache.
type table struct {
	// In each word, seven bytes hold 0 or a slot's tag, which has its top bit set. The last counts
	// the orders that found the group full and went on to the next. At 255 it sticks.
	tags   []uint64
	places []int32 // eight to a group
	count  int
}

const (
	lowBits  = 0x00_01010101010101
	topBits  = 0x00_80808080808080
	passedBy = 0x01_00000000000000
	perGroup = 4 // on average, at most
)

// newTable returns an empty table with room for so many orders.
func newTable(orders int) *table {
	groups := 1 << bits.Len(uint(max(orders-1, 0)/perGroup))
	return &table{tags: make([]uint64, groups), places: make([]int32, 8*groups)}
}

func tag(h uint64) uint64 { return h>>57 | 0x80 }

// matches sets the top bit of each byte that holds h's tag, and now and then of another tag.
func matches(tags uint64, h uint64) uint64 {
	x := tags ^ tag(h)*lowBits
	return (x - lowBits) &^ x & topBits
}

func lane(topBits uint64) int { return bits.TrailingZeros64(topBits) / 8 }

// group returns the nth group in which h may be.
func (x *table) group(h uint64, n int) int { return (int(h) + n) & (len(x.tags) - 1) }

// put indexes e, whose hash is h.
func (x *table) put(e *Entry, h uint64, entries *paged.Array[Entry]) {
	if x.count >= perGroup*len(x.tags) {
		x.double(entries)
	}
	x.count++
	for n := 0; ; n++ {
		g := x.group(h, n)
		if free := ^x.tags[g] & topBits; free != 0 {
			x.tags[g] |= tag(h) << (8 * lane(free) & 63)
			e.slot = int32(8*g + lane(free))
			x.places[e.slot] = e.place
			return
		}
		if x.tags[g] < 255*passedBy {
			x.tags[g] += passedBy
		}
	}
}

// remove is the reverse of put.
func (x *table) remove(e *Entry, h uint64) {
	x.count--
	at := int(e.slot >> 3)
	x.tags[at] &^= 0xFF << (e.slot & 7 * 8)
	for g := x.group(h, 0); g != at; g = x.group(uint64(g), 1) {
		if x.tags[g] < 255*passedBy {
			x.tags[g] -= passedBy
		}
	}
}

// double makes room in a table that is full.
func (x *table) double(entries *paged.Array[Entry]) {
	larger := newTable(2 * x.count)
	x.each(entries, func(e *Entry, h uint64) { larger.put(e, h, entries) })
	*x = *larger
}

// each calls f with each order in the table, and its hash.
func (x *table) each(entries *paged.Array[Entry], f func(*Entry, uint64)) {
	for g, tags := range x.tags {
		for used := tags & topBits; used != 0; used &= used - 1 {
			e := entries.At(x.places[8*g+lane(used)])
			f(e, hash(e.member, e.ID))
		}
	}
}
