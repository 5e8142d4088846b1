package ladder

import (
	"iter"
	"math/bits"

	"github.com/hicert-go/hicert/trading"
)

// index maps member and ID to a place. A hash picks a group of seven slots, whose tags share a
// word and are compared at once. So a search seldom takes a branch that the processor did not
// expect, and one for a new ID reads only the tags, which are small enough to stay in the cache.
type index struct {
	// In each word, seven bytes hold 0 or a slot's tag, which has its top bit set. The last counts
	// the orders that found the group full and went on to the next. At 255 it sticks.
	tags   []uint64
	places []int32 // eight to a group
}

const (
	lowBits  = 0x00_01010101010101
	topBits  = 0x00_80808080808080
	passedBy = 0x01_00000000000000
	perGroup = 4 // on average, at most
)

// hash folds a 128-bit product, which spreads IDs in any regular pattern. But a run of eight IDs
// gets groups in a row, so that a member that counts up seldom waits for memory.
func hash(member uint32, id trading.OrderID) uint64 {
	hi, lo := bits.Mul64(uint64(id>>3)^0xA0761D6478BD642F, 0xE7037ED1A0B428DB)
	return bits.RotateLeft64((hi^lo+uint64(member))*0x9E3779B97F4A7C15, 32) + uint64(id&7)*0x9E3779B900000001
}

func tag(h uint64) uint64 { return h>>57 | 0x80 }

// matches sets the top bit of each byte that holds h's tag, and now and then of another tag.
func matches(tags uint64, h uint64) uint64 {
	x := tags ^ tag(h)*lowBits
	return (x - lowBits) &^ x & topBits
}

func lane(topBits uint64) int { return bits.TrailingZeros64(topBits) / 8 }

// group returns the nth group in which h may be.
func (x *index) group(h uint64, n int) int { return (int(h) + n) & (len(x.tags) - 1) }

// put indexes e, whose hash is h.
func (x *index) put(e *Entry, h uint64) {
	for n := 0; ; n++ {
		g := x.group(h, n)
		if free := ^x.tags[g] & topBits; free != 0 {
			x.tags[g] |= tag(h) << (8 * lane(free) & 63)
			e.slot, e.displaced = int32(8*g+lane(free)), n > 0
			x.places[e.slot] = e.place
			return
		}
		if x.tags[g] < 255*passedBy {
			x.tags[g] += passedBy
		}
	}
}

func (x *index) remove(e *Entry) {
	x.tags[e.slot>>3] &^= 0xFF << (e.slot & 7 * 8)
	if e.displaced {
		x.unpass(e)
	}
}

func (x *index) unpass(e *Entry) {
	for h, n := hash(e.member, e.ID), 0; x.group(h, n) != int(e.slot>>3); n++ {
		if g := x.group(h, n); x.tags[g] < 255*passedBy {
			x.tags[g] -= passedBy
		}
	}
}

// grow doubles the table, and indexes the live entries anew.
func (x *index) grow(live iter.Seq[*Entry]) {
	groups := max(2*len(x.tags), 1)
	x.tags, x.places = make([]uint64, groups), make([]int32, 8*groups)
	for e := range live {
		x.put(e, hash(e.member, e.ID))
	}
}
