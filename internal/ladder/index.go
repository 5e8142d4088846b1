package ladder

import (
	"math/bits"

	"github.com/hicert-go/hicert/trading"
)

// index maps member and ID to a place, by linear probing in a table at most half full. A slot
// keeps the hash, so that probing and growing never touch the orders.
type index struct{ slots []slot }

type slot struct {
	hash  uint32
	place int32
}

// hash folds a 128-bit product, which spreads IDs in any regular pattern.
func hash(member uint32, id trading.OrderID) uint32 {
	hi, lo := bits.Mul64(uint64(id)^0xA0761D6478BD642F, 0xE7037ED1A0B428DB)
	return uint32((hi ^ lo + uint64(member)) * 0x9E3779B97F4A7C15 >> 32)
}

func (x *index) home(h uint32) int { return int(h) & (len(x.slots) - 1) }
func (x *index) after(i int) int   { return (i + 1) & (len(x.slots) - 1) }

// insert adds s, which makes count slots in use.
func (x *index) insert(s slot, count int) {
	// A small table is kept sparser, since a probe that goes on is a branch mispredicted.
	if max(2*count, min(8*count, 1<<16)) > len(x.slots) {
		x.grow()
	}
	x.put(s)
}

func (x *index) put(s slot) {
	i := x.home(s.hash)
	for x.slots[i].place != 0 {
		i = x.after(i)
	}
	x.slots[i] = s
}

func (x *index) grow() {
	old := x.slots
	x.slots = make([]slot, max(2*len(old), 8))
	for _, s := range old {
		if s.place != 0 {
			x.put(s)
		}
	}
}

// remove deletes s and moves later slots back into the gap, so that no tombstones pile up.
func (x *index) remove(s slot) {
	gap, mask := x.home(s.hash), len(x.slots)-1
	for x.slots[gap] != s {
		gap = x.after(gap)
	}
	for i := x.after(gap); x.slots[i].place != 0; i = x.after(i) {
		if (i-x.home(x.slots[i].hash))&mask >= (i-gap)&mask {
			x.slots[gap], gap = x.slots[i], i
		}
	}
	x.slots[gap] = slot{}
}
