package ladder

import (
	"math/bits"

	"github.com/hicert-go/hicert/internal/paged"
	"github.com/hicert-go/hicert/trading"
)

// index maps member and ID to a place. It is made of small tables and grows by splitting one at a
// time, in turn, so that no command waits for more than a few thousand orders to move (linear
// hashing). Its length is a power of two. A table whose turn is still to come is in both halves.
type index []*table

// perTable is how many places for orders there are to each table.
const perTable = 1024

// hash folds a 128-bit product, which spreads IDs in any regular pattern. But a run of eight IDs
// gets groups in a row, so that a member that counts up seldom waits for memory. The lowest bits pick
// the group, those from 32 up the table, and the highest the tag.
func hash(member uint32, id trading.OrderID) uint64 {
	hi, lo := bits.Mul64(uint64(id>>3)^0xA0761D6478BD642F, 0xE7037ED1A0B428DB)
	return bits.RotateLeft64((hi^lo+uint64(member))*0x9E3779B97F4A7C15, 32) + uint64(id&7)*0x9E00000000000001
}

func (x index) table(h uint64) *table { return x[int(h>>32)&(len(x)-1)] }

// addTable adds the nth table, counting from 0. It takes about half the orders of an earlier one.
func (x *index) addTable(n int, entries *paged.Array[Entry]) {
	if n == 0 {
		*x = index{newTable(0)}
		return
	}
	if n == len(*x) {
		*x = append(*x, *x...)
	}
	tables, old := *x, (*x)[n]
	tables[n-len(tables)/2], tables[n] = newTable(old.count/2), newTable(old.count/2)
	old.each(entries, func(e *Entry, h uint64) { tables.table(h).put(e, h, entries) })
}
