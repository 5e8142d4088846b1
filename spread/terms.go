package spread

import (
	"math"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

// Terms is what a Specialist owes in one instrument on one day. Get them from [Rules.Terms], and
// change any figure that a notice has set.
type Terms struct {
	MaxSpread   price.Percent     `json:"maxSpread"`
	MinQuantity trading.Quantity  `json:"minQuantity"`
	Comparable  price.Percent     `json:"comparable"`
	Presence    price.Percent     `json:"presence"`
	Method      trading.Method    `json:"method"`
	Agreement   trading.Agreement `json:"agreement"`
}

// Under returns the terms in the given conditions: stress halves the minimum quantity and doubles
// the maximum spread (art. 9).
func (t Terms) Under(c trading.Conditions) Terms {
	if c.Stress {
		t.MaxSpread, t.MinQuantity = t.MaxSpread.Add(t.MaxSpread), t.MinQuantity-t.MinQuantity/2
	}
	return t
}

// Check returns every reason why a quote, with its open quantities, does not comply (art. 8).
func (t Terms) Check(q trading.Quote) (f Faults) { return t.check(q.Bid, q.Ask, q.RFE) }

// check copies neither the terms nor the quote, since a market calls it for every quote.
func (t *Terms) check(bid, ask trading.QuoteSide, flagged bool) (f Faults) {
	if t.Method == trading.BidOnly {
		ask = bid
	}
	small, large := min(bid.Quantity, ask.Quantity), max(bid.Quantity, ask.Quantity)
	if small <= 0 || !bid.Price.IsPositive() || !ask.Price.IsPositive() {
		return Absent
	}
	if t.tooWide(bid.Price.Units(), ask.Price.Units()) {
		f |= TooWide
	}
	if small < t.MinQuantity {
		f |= TooSmall
	}
	if t.Comparable.CompareRatio(uint64(small), uint64(large)) > 0 {
		f |= UnlikeSizes
	}
	if flagged && t.Agreement == trading.MiFID {
		f |= Flagged
	}
	return f
}

func (t *Terms) tooWide(bid, ask int64) bool {
	return t.MaxSpread.CompareRatio(uint64(max(ask-bid, 0)), uint64(ask)) < 0
}

// WidestAsk returns the highest ask on the tick that complies with bid, and false if no ask above
// the bid does. It does not look at Limit 1. From a maximum of 100% every ask complies.
func (t Terms) WidestAsk(bid price.Price, table ticks.Table) (price.Price, bool) {
	if !bid.IsPositive() {
		return price.Price{}, false
	}
	low, high := bid.Units(), int64(math.MaxInt64)
	for low < high {
		if middle := high - (high-low)/2; t.tooWide(bid.Units(), middle) {
			high = middle - 1
		} else {
			low = middle
		}
	}
	if ask, _ := table.Down(price.FromUnits(low)); bid.Less(ask) {
		return ask, true
	}
	return price.Price{}, false
}

// WidestBid returns the lowest bid on the tick that complies with ask, and false if no bid below
// the ask does. It does not look at Limit 1.
func (t Terms) WidestBid(ask price.Price, table ticks.Table) (price.Price, bool) {
	if bid, ok := table.Up(price.Around(ask, t.MaxSpread, price.Percent{}).Low); ok && bid.Less(ask) {
		return bid, true
	}
	return price.Price{}, false
}

// TwoSided returns the best prices among a member's live orders as a firm quote, with all the
// quantity at each. One small order at a better price hides the larger ones behind it, so for the
// test of art. 3 use [Terms.Pair].
func TwoSided(buys, sells []trading.QuoteSide) trading.Quote {
	best := func(orders []trading.QuoteSide, better int) (side trading.QuoteSide) {
		for _, o := range orders {
			switch {
			case o.Quantity <= 0 || !o.Price.IsPositive():
			case side.IsZero() || o.Price.Compare(side.Price) == better:
				side = o
			case o.Price == side.Price:
				side.Quantity += min(o.Quantity, math.MaxInt64-side.Quantity)
			}
		}
		return side
	}
	return trading.Quote{Bid: best(buys, +1), Ask: best(sells, -1)}
}
