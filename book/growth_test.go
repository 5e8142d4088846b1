package book_test

import (
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// BenchmarkGrowth times each order while a book grows to a million, and reports the longest.
// worst-ms is the longest of all rounds, so it has in it every time that the system gave the core
// to someone else. own-ms takes each command's best round first, which leaves the book's own work.
func BenchmarkGrowth(b *testing.B) {
	const orders = 1_000_000
	dear := certificate
	dear.Reference = p("100000") // so that there is a tick for each order
	bid := func(n, level int) book.Order {
		return book.Order{Member: "A", ID: trading.OrderID(n + 1), Side: buy, Quantity: 1, Price: price.FromUnits(int64(10_000_000-level) * 1_000_000)}
	}
	noon := at("12:00")
	for _, c := range []struct {
		name  string
		order func(n int) book.Order
	}{
		{"100-levels", func(n int) book.Order { return bid(n, n%100) }},
		{"distinct-levels", func(n int) book.Order { return bid(n, n) }},
		{"good-till", func(n int) book.Order { return until(bid(n, n%100), noon) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			best, worst := slices.Repeat([]time.Duration{time.Hour}, orders), time.Duration(0)
			for b.Loop() {
				runtime.GC()
				v, epoch := open(b, dear), time.Now()
				v.given(v.Quote(firm("1@85000", "1@110000")))
				for n := range best {
					o, start := c.order(n), time.Since(epoch)
					if err := v.Submit(o); err != nil {
						b.Fatal(err)
					}
					for range v.Events() {
					}
					took := time.Since(epoch) - start
					best[n], worst = min(best[n], took), max(worst, took)
				}
			}
			b.ReportMetric(1000*slices.Max(best).Seconds(), "own-ms")
			b.ReportMetric(1000*worst.Seconds(), "worst-ms")
		})
	}
}
