package book_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// BenchmarkScaling runs each hard case at three sizes. If nothing is worse than n log n, the time
// per item grows but little from one to the next.
func BenchmarkScaling(b *testing.B) {
	dear := certificate
	dear.Reference = p("100000") // so that there are 1,500,000 ticks on each side
	wide := flagged("1@85000", "1@110000")
	// shuffled visits 1 to n once each, in no useful order.
	shuffled := func(i, n int) int { return int(int64(i)*7919%int64(n)) + 1 }
	bid := func(id, level int) book.Order {
		return book.Order{Member: "A", ID: trading.OrderID(id), Side: buy, Quantity: 1, Price: price.FromUnits(int64(10_000_000-level) * 1_000_000)}
	}
	do := func(v venue, err error) {
		if err != nil {
			b.Fatal(err)
		}
		for range v.Events() {
		}
	}
	fill := func(v venue, n int, order func(id int) book.Order) {
		for i := range n {
			do(v, v.Submit(order(shuffled(i, n))))
		}
	}
	cancel := func(v venue, n int) {
		for id := range n {
			do(v, v.Cancel("A", trading.OrderID(id+1)))
		}
	}
	distinct := func(v venue, n int) { fill(v, n, func(id int) book.Order { return bid(id, id) }) }
	cases := []struct {
		name       string
		setUp, run func(v venue, n int)
	}{
		{"one-level", nil, func(v venue, n int) { fill(v, n, func(id int) book.Order { return bid(id, 0) }); cancel(v, n) }},
		{"distinct-levels", nil, func(v venue, n int) { distinct(v, n); cancel(v, n) }},
		{"staged", nil, func(v venue, n int) {
			fill(v, n, func(id int) book.Order { return bid(id, -1_000_000) })
			cancel(v, n)
		}},
		{"good-till", nil, func(v venue, n int) {
			start := v.clock.Now()
			fill(v, n, func(id int) book.Order { return until(bid(id, 0), start.Add(time.Duration(id)*time.Millisecond)) })
			for range n {
				v.clock.Advance(time.Millisecond)
				do(v, nil)
			}
		}},
		{"fok", func(v venue, n int) {
			do(v, v.Notify(book.Notice{MaxQuantity: trading.MaxQuantity, MaxTurnover: price.Max()}))
			distinct(v, n)
		}, func(v venue, n int) {
			for i := range n { // each is for one piece more than there is, down to some level
				level := min(shuffled(i, n), 900_000)
				o := with(bid(n+1, level), book.FOK)
				o.Side, o.Quantity = sell, trading.Quantity(level+1)
				do(v, v.Submit(o))
				do(v, v.Modify(book.Change{Member: "A", ID: trading.OrderID(level), Quantity: 1, Price: bid(0, level+1).Price}))
			}
		}},
		{"quotes", distinct, func(v venue, n int) {
			q := wide
			for i := range n {
				q.Bid.Price = bid(0, shuffled(i, n)).Price
				do(v, v.Quote(q))
			}
		}},
		{"snapshot-restore", distinct, func(v venue, _ int) {
			snapshot, err := v.Snapshot()
			if err == nil {
				_, err = book.Restore(snapshot, v.clock)
			}
			do(v, err)
		}},
	}
	for _, c := range cases {
		for _, n := range []int{10_000, 100_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s/n=%d", c.name, n), func(b *testing.B) {
				for range b.N {
					b.StopTimer()
					v := open(b, dear)
					if do(v, v.Quote(wide)); c.setUp != nil {
						c.setUp(v, n)
					}
					b.StartTimer()
					c.run(v, n)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*n), "ns/item")
			})
		}
	}
}
