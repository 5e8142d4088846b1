package otr_test

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func quote(bid, ask trading.Quantity) (q trading.Quote) {
	if bid != 0 {
		q.Bid = trading.QuoteSide{Quantity: bid, Price: price.MustParse("1.95")}
	}
	if ask != 0 {
		q.Ask = trading.QuoteSide{Quantity: ask, Price: price.MustParse("2.05")}
	}
	return q
}

func TestCounting(t *testing.T) {
	for _, test := range []struct {
		name string
		do   func(*otr.Counts)
		want otr.Counts
	}{
		{"order", func(c *otr.Counts) { c.Enter(100) }, otr.Counts{Orders: 1, Volume: 100}},
		{"cancellation", func(c *otr.Counts) { c.Cancel(20) }, otr.Counts{Orders: 1, Volume: 20}},
		{"modification", func(c *otr.Counts) { c.Modify(100, 80) }, otr.Counts{Orders: 2, Volume: 180}},
		{"first quote", func(c *otr.Counts) { c.Quote(quote(0, 0), quote(10, 20)) }, otr.Counts{Orders: 2, Volume: 30}},
		{"same quote", func(c *otr.Counts) { c.Quote(quote(10, 20), quote(10, 20)) }, otr.Counts{Orders: 4, Volume: 60}},
		{"used-up bid", func(c *otr.Counts) { c.Quote(quote(0, 5), quote(10, 20)) }, otr.Counts{Orders: 3, Volume: 35}},
		{"bid only", func(c *otr.Counts) { c.Quote(quote(7, 0), quote(10, 0)) }, otr.Counts{Orders: 2, Volume: 17}},
		{"unquote", func(c *otr.Counts) { c.Unquote(quote(7, 20)) }, otr.Counts{Orders: 2, Volume: 27}},
		{"unquote of nothing", func(c *otr.Counts) { c.Unquote(trading.Quote{RFE: true}) }, otr.Counts{}},
		{"trades", func(c *otr.Counts) { c.Trade(80); c.Trade(5) }, otr.Counts{Trades: 2, Traded: 85}},
		{"bust", func(c *otr.Counts) { c.Trade(80); c.Trade(5); c.Bust(80) }, otr.Counts{Trades: 1, Traded: 5}},
		{"bust of nothing", func(c *otr.Counts) { c.Bust(80) }, otr.Counts{}},
		{"negative quantity", func(c *otr.Counts) { c.Enter(-5) }, otr.Counts{Orders: 1}},
	} {
		t.Run(test.name, func(t *testing.T) {
			var c otr.Counts
			test.do(&c)
			same(t, c, test.want)
		})
	}
}

func TestCountsNeverWrap(t *testing.T) {
	sum := func(a, b int64) int64 {
		if n := new(big.Int).Add(big.NewInt(a), big.NewInt(b)); n.IsInt64() {
			return n.Int64()
		}
		return math.MaxInt64
	}
	rapid.Check(t, func(t *rapid.T) {
		from, n := figure(math.MinInt64).Draw(t, "from"), figure(math.MinInt64).Draw(t, "n")
		start := otr.Counts{Orders: from, Volume: from, Trades: from, Traded: from}
		c, count, pieces := start, sum(from, 1), sum(from, max(n, 0))
		c.Enter(trading.Quantity(n))
		c.Trade(trading.Quantity(n))
		same(t, c, otr.Counts{Orders: count, Volume: pieces, Trades: count, Traded: pieces})

		start.Bust(trading.Quantity(n))
		count, pieces = max(sum(max(from, 0), -1), 0), max(sum(max(from, 0), -max(n, 0)), 0)
		same(t, start, otr.Counts{Orders: from, Volume: from, Trades: count, Traded: pieces})
	})
}

func TestCountingDoesNotAllocate(t *testing.T) {
	var c otr.Counts
	q := quote(10, 20)
	same(t, testing.AllocsPerRun(10, func() {
		c.Enter(1)
		c.Modify(1, 2)
		c.Cancel(2)
		c.Quote(q, q)
		c.Unquote(q)
		c.Trade(1)
		c.Bust(1)
	}), 0)
}
