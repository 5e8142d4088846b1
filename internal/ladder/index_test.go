package ladder

import (
	"math/rand/v2"
	"testing"

	"github.com/hicert-go/hicert/trading"
)

// IDs that all start in one group overflow it, and make its count stick.
func TestIndexWithCollisions(t *testing.T) {
	for _, n := range []int{9, 40, 600} {
		var ids []trading.OrderID
		for id := trading.OrderID(1); len(ids) < n; id++ {
			if hash(0, id)%256 == 0 {
				ids = append(ids, id)
			}
		}
		var store Orders
		live, random := map[trading.OrderID]bool{}, rand.New(rand.NewPCG(1, 2))
		for range 50 * n {
			id := ids[random.IntN(n)]
			switch e, key := store.Find("A", id); {
			case (e != nil) != live[id] || e != nil && e.ID != id:
				t.Fatalf("%d of %d: found %v, live %v", id, n, e, live[id])
			case e == nil:
				store.Add(key, "A").Open, live[id] = 1, true
			case random.IntN(4) == 0:
				store.Delete(e)
				live[id] = false
			}
		}
		for _, e := range store.All() {
			store.Delete(e)
		}
		for g, tags := range store.index[0].tags {
			if tags != 0 && (n < 255 || tags != 255*passedBy) {
				t.Errorf("of %d: group %d is left with %x", n, g, tags)
			}
		}
	}
}

// Every order is found while the tables split, even if the IDs all fall to one table.
func TestIndexGrowsInSteps(t *testing.T) {
	const orders = 11 * perTable
	for _, tables := range []uint64{1, 16} {
		var (
			store Orders
			ids   []trading.OrderID
		)
		for id := trading.OrderID(1); len(ids) < orders; id++ {
			if hash(0, id)>>32%tables == 0 {
				_, key := store.Find("A", id)
				store.Add(key, "A").Open, ids = 1, append(ids, id)
			}
		}
		for n, x := range store.index {
			if tables == 1 && x.count > 2*perTable {
				t.Errorf("table %d holds %d orders", n, x.count)
			}
		}
		for _, id := range ids {
			e, _ := store.Find("A", id)
			if e == nil || e.ID != id {
				t.Fatalf("order %d is found as %v", id, e)
			}
			store.Delete(e)
			if e, _ := store.Find("A", id); e != nil {
				t.Fatalf("order %d is still there", id)
			}
		}
	}
}
