package spread_test

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

// terms allows a spread of 20%, and asks for 101 pieces.
func terms(method trading.Method, agreement trading.Agreement) spread.Terms {
	return must(spread.Rules{}.Terms(trading.Instrument{Reference: p("2"), MinQuantity: 101, Method: method, Agreement: agreement}))
}

func side(quantity trading.Quantity, limit string) trading.QuoteSide {
	return trading.QuoteSide{Quantity: quantity, Price: p(limit)}
}

func quote(bids trading.Quantity, bid string, asks trading.Quantity, ask string) trading.Quote {
	return trading.Quote{Bid: side(bids, bid), Ask: side(asks, ask)}
}

func flagged(q trading.Quote) trading.Quote {
	q.RFE = true
	return q
}

var good = quote(200, "1.99", 200, "2.01")

func TestCheck(t *testing.T) {
	voluntary, mifid, bidOnly := terms(trading.BidOffer, trading.Voluntary), terms(trading.BidOffer, trading.MiFID), terms(trading.BidOnly, trading.Voluntary)
	stress := voluntary.Under(trading.Conditions{Stress: true})
	for _, c := range []struct {
		terms spread.Terms
		quote trading.Quote
		want  spread.Faults
	}{
		{voluntary, quote(101, "1.6", 101, "2"), 0},
		{voluntary, quote(101, "1.59999999", 101, "2"), spread.TooWide},
		{voluntary, quote(101, "2.5", 101, "2"), 0},
		{voluntary, quote(100, "1.6", 101, "2"), spread.TooSmall},
		{voluntary, quote(101, "1.6", 100, "2"), spread.TooSmall},
		{voluntary, quote(101, "1.6", 202, "2"), 0},
		{voluntary, quote(101, "1.6", 203, "2"), spread.UnlikeSizes},
		{voluntary, quote(203, "1.6", 101, "2"), spread.UnlikeSizes},
		{voluntary, flagged(good), 0},
		{mifid, good, 0},
		{mifid, flagged(good), spread.Flagged},
		{mifid, flagged(quote(1, "1", 3, "2")), spread.TooWide | spread.TooSmall | spread.UnlikeSizes | spread.Flagged},
		{mifid, flagged(quote(0, "1", 3, "2")), spread.Absent},
		{voluntary, trading.Quote{}, spread.Absent},
		{voluntary, quote(101, "1.6", -1, "2"), spread.Absent},
		{voluntary, quote(101, "0", 101, "2"), spread.Absent},
		{voluntary, quote(101, "1.6", 101, "-2"), spread.Absent},
		{bidOnly, flagged(trading.Quote{Bid: side(101, "1")}), 0},
		{bidOnly, quote(100, "1", 900, "9"), spread.TooSmall},
		{bidOnly, trading.Quote{Ask: side(101, "1")}, spread.Absent},
		{stress, quote(51, "1.2", 51, "2"), 0},
		{stress, quote(50, "1.19999999", 101, "2"), spread.TooWide | spread.TooSmall | spread.UnlikeSizes},
		{voluntary.Under(trading.Conditions{Exempt: true}), quote(51, "1.2", 51, "2"), spread.TooWide | spread.TooSmall},
		{spread.Terms{}, good, spread.TooWide},
	} {
		equal(t, c.quote.String(), c.terms.Check(c.quote), c.want)
	}
}

func TestWidest(t *testing.T) {
	for _, c := range []struct{ max, from, ask, bid string }{ // 0 is none
		{"20", "2", "2.5", "1.6"},
		{"20", "1.99", "2.485", "1.595"},
		{"30", "0.9", "1.285", "0.63"},
		{"50", "0.005", "0.01", "0.0025"},
		{"4", "100", "104.16", "96"},
		{"0.25", "2", "2.005", "1.995"},
		{"0.24", "2", "0", "0"},
		{"0", "2", "0", "0"},
		{"100", "2", "92233720368.54", "0.0001"},
		{"200", "0.0001", "92233720368.54", "0"},
		{"20", "0", "0", "0"},
		{"200", "-1", "0", "0"},
	} {
		terms := spread.Terms{MaxSpread: percent(c.max)}
		ask, askOK := terms.WidestAsk(p(c.from), ticks.Guide())
		bid, bidOK := terms.WidestBid(p(c.from), ticks.Guide())
		if ask != p(c.ask) || askOK != (c.ask != "0") || bid != p(c.bid) || bidOK != (c.bid != "0") {
			t.Errorf("%+v: ask %v %v, bid %v %v", c, ask, askOK, bid, bidOK)
		}
	}
}

func TestTwoSided(t *testing.T) {
	buys := []trading.QuoteSide{side(7, "1.9"), side(10, "1.95"), side(0, "1.99"), side(9, "1.8"), side(20, "1.95"), side(-5, "1.95")}
	sells := []trading.QuoteSide{side(5, "0"), side(7, "2.1"), side(math.MaxInt64-1, "2"), side(9, "2.2"), side(2, "2"), side(5, "-1")}
	equal(t, "both", spread.TwoSided(buys, sells), quote(30, "1.95", math.MaxInt64, "2"))
	equal(t, "no sells", spread.TwoSided(buys, nil), trading.Quote{Bid: side(30, "1.95")})
}

// drawShare returns a percentage of up to most, and the same as an exact fraction of 1.
func drawShare(t *rapid.T, most int64) (price.Percent, *big.Rat) {
	units := rapid.OneOf(rapid.Int64Range(0, most*1e8), rapid.Map(rapid.Int64Range(0, most), func(n int64) int64 { return n * 1e8 })).Draw(t, "share")
	return percent(price.FromUnits(units).String()), big.NewRat(units, 1e10)
}

// drawNear returns a positive number within one of whole × share, where the verdict turns.
func drawNear(t *rapid.T, whole int64, share *big.Rat) int64 {
	edge := new(big.Int).Mul(big.NewInt(whole), share.Num())
	return max(1, min(edge.Quo(edge, share.Denom()).Int64(), math.MaxInt64-1)+rapid.Int64Range(-1, 1).Draw(t, "offset"))
}

var positive = rapid.Int64Range(1, math.MaxInt64)

func TestCheckAgainstFractions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		maxSpread, widest := drawShare(t, 100)
		alike, least := drawShare(t, 100)
		ask, large, minimum := positive.Draw(t, "ask"), positive.Draw(t, "large"), positive.Draw(t, "minimum")
		bid, small := max(1, ask-drawNear(t, ask, widest)), min(large, drawNear(t, large, least))
		terms := spread.Terms{MaxSpread: maxSpread, Comparable: alike, MinQuantity: trading.Quantity(minimum)}
		for factor, stress := range map[int64]bool{1: false, 2: true} {
			got := terms.Under(trading.Conditions{Stress: stress}).Check(trading.Quote{
				Bid: trading.QuoteSide{Quantity: trading.Quantity(small), Price: price.FromUnits(bid)},
				Ask: trading.QuoteSide{Quantity: trading.Quantity(large), Price: price.FromUnits(ask)},
			})
			if got.Has(spread.TooWide) != (big.NewRat(ask-bid, ask).Cmp(new(big.Rat).Mul(widest, big.NewRat(factor, 1))) > 0) ||
				got.Has(spread.TooSmall) != (big.NewRat(small, 1).Cmp(big.NewRat(minimum, factor)) < 0) ||
				got.Has(spread.UnlikeSizes) != (big.NewRat(small, large).Cmp(least) < 0) {
				t.Fatalf("%d@%d %d@%d, stress %v: %v", small, bid, large, ask, stress, got)
			}
		}
	})
}

func TestWidestCompliesAndOneTickMoreDoesNot(t *testing.T) {
	fine, err := ticks.NewTable([]ticks.Row{{Tick: price.FromUnits(1)}})
	equal(t, "table", err, nil)
	rapid.Check(t, func(t *rapid.T) {
		maxSpread, widest := drawShare(t, 200)
		terms, table := spread.Terms{MaxSpread: maxSpread}, rapid.SampledFrom([]ticks.Table{ticks.Guide(), fine}).Draw(t, "table")
		complies := func(bid, ask price.Price) bool {
			return big.NewRat(ask.Units()-bid.Units(), ask.Units()).Cmp(widest) <= 0
		}
		from := price.FromUnits(rapid.Int64Range(1, math.MaxInt64-1).Draw(t, "from"))

		ask, ok := terms.WidestAsk(from, table)
		if !ok {
			ask = from
		} else if table.Check(ask) != nil || !from.Less(ask) || !complies(from, ask) {
			t.Fatalf("ask %v does not comply", ask)
		}
		if ask != price.Max() {
			if wider, ok := table.Up(price.FromUnits(ask.Units() + 1)); ok && complies(from, wider) {
				t.Fatalf("ask %v complies too", wider)
			}
		}

		bid, ok := terms.WidestBid(from, table)
		if !ok {
			bid = from
		} else if table.Check(bid) != nil || !bid.Less(from) || !complies(bid, from) {
			t.Fatalf("bid %v does not comply", bid)
		}
		if wider, ok := table.Down(price.FromUnits(bid.Units() - 1)); ok && complies(wider, from) {
			t.Fatalf("bid %v complies too", wider)
		}
	})
}
