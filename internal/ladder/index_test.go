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
		for g, tags := range store.index.tags {
			if tags != 0 && (n < 255 || tags != 255*passedBy) {
				t.Errorf("of %d: group %d is left with %x", n, g, tags)
			}
		}
	}
}
