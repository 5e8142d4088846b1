package spread

import (
	"cmp"
	"slices"

	"github.com/hicert-go/hicert/trading"
)

// Pair looks among a member's live orders for one buy and one sell that together comply as a firm
// two-sided quote, whatever t.Method is. That is the test of art. 3, and a further order can never
// make a member fail it. With no such pair it returns the zero quote and false.
//
// Each order stands alone, even beside another at its price. As in [Terms.Check], a buy at or above
// the sell has no spread. Pair takes O(n log n) time, and leaves its arguments as they are.
func (t Terms) Pair(buys, sells []trading.QuoteSide) (trading.Quote, bool) {
	if len(buys) == 0 || len(sells) == 0 {
		return trading.Quote{}, false
	}
	t.Method = trading.BidOffer
	buys, sells = t.bySize(buys), t.bySize(sells)

	// A buy's best partner is the cheapest sell of a comparable size. As the buys grow, those sizes
	// slide upwards, so each sell joins the candidates once and leaves them once. The candidates
	// rise in both size and price, which keeps the cheapest at the front.
	candidates := make([]trading.QuoteSide, 0, len(sells))
	for _, buy := range buys {
		for len(sells) > 0 && !t.dwarfs(sells[0], buy) {
			candidates = append(cheaperThan(sells[0], candidates), sells[0])
			sells = sells[1:]
		}
		for len(candidates) > 0 && t.dwarfs(buy, candidates[0]) {
			candidates = candidates[1:]
		}
		if len(candidates) == 0 {
			continue
		}
		pair := trading.Quote{Bid: buy, Ask: candidates[0]}
		if t.Check(pair) == 0 {
			return pair, true
		}
	}
	return trading.Quote{}, false
}

// bySize returns a copy of the orders that could be a side of a compliant quote, smallest first.
func (t Terms) bySize(orders []trading.QuoteSide) []trading.QuoteSide {
	orders = slices.DeleteFunc(slices.Clone(orders), func(o trading.QuoteSide) bool {
		return o.Quantity < max(t.MinQuantity, 1) || !o.Price.IsPositive()
	})
	slices.SortFunc(orders, func(a, b trading.QuoteSide) int {
		return cmp.Or(cmp.Compare(a.Quantity, b.Quantity), a.Price.Compare(b.Price))
	})
	return orders
}

// dwarfs reports whether a is so much larger than b that their sizes are not comparable.
func (t Terms) dwarfs(a, b trading.QuoteSide) bool {
	return a.Quantity > b.Quantity && t.Comparable.CompareRatio(uint64(b.Quantity), uint64(a.Quantity)) > 0
}

// cheaperThan cuts sells that rise in price down to those that are cheaper than limit.
func cheaperThan(limit trading.QuoteSide, sells []trading.QuoteSide) []trading.QuoteSide {
	for len(sells) > 0 && !sells[len(sells)-1].Price.Less(limit.Price) {
		sells = sells[:len(sells)-1]
	}
	return sells
}
