package spread_test

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

func ExampleTerms_Pair() {
	terms, _ := spread.Rules{}.Terms(trading.Instrument{Reference: price.MustParse("2"), MinQuantity: 100})
	buys := []trading.QuoteSide{{Quantity: 1000, Price: price.MustParse("1.95")}, {Quantity: 1, Price: price.MustParse("1.99")}}
	sells := []trading.QuoteSide{{Quantity: 1000, Price: price.MustParse("2.05")}}

	// The small order has the best price, but the large one still complies.
	fmt.Println(terms.Check(spread.TwoSided(buys, sells)))
	pair, ok := terms.Pair(buys, sells)
	fmt.Println(pair.Bid.Price, pair.Ask.Price, ok)
	// Output:
	// too-small,unlike-sizes
	// 1.95 2.05 true
}

func TestPairAgreesWithTryingEveryPair(t *testing.T) {
	orders := func(low, high int64) *rapid.Generator[trading.QuoteSide] {
		return rapid.Custom(func(t *rapid.T) trading.QuoteSide {
			return trading.QuoteSide{
				Quantity: trading.Quantity(rapid.Int64Range(-1, 40).Draw(t, "quantity")),
				Price:    price.FromUnits(rapid.Int64Range(low, high).Draw(t, "price")),
			}
		})
	}
	rapid.Check(t, func(t *rapid.T) {
		width, alike := rapid.Int64Range(0, 60).Draw(t, "width"), rapid.SampledFrom([]int64{50, 80, 100, 0, 120}).Draw(t, "alike")
		terms := spread.Terms{
			MaxSpread: price.MustParsePercent(fmt.Sprint(width, "%")), Comparable: price.MustParsePercent(fmt.Sprint(alike, "%")),
			MinQuantity: trading.Quantity(rapid.IntRange(0, 8).Draw(t, "least")), Agreement: trading.MiFID,
			Method: rapid.SampledFrom([]trading.Method{trading.BidOffer, trading.BidOnly}).Draw(t, "method"),
		}
		complies := func(buy, sell trading.QuoteSide) bool {
			small, large := int64(min(buy.Quantity, sell.Quantity)), int64(max(buy.Quantity, sell.Quantity))
			bid, ask := buy.Price.Units(), sell.Price.Units()
			return bid > 0 && ask > 0 && small > 0 && small >= int64(terms.MinQuantity) &&
				100*small >= alike*large && 100*(ask-bid) <= width*ask
		}
		var buys, sells []trading.QuoteSide
		want := false
		for range 16 { // Orders are only added, so want never goes back to false.
			if rapid.Bool().Draw(t, "buy") {
				buy := orders(-1, 22).Draw(t, "order")
				buys, want = append(buys, buy), want || slices.ContainsFunc(sells, func(s trading.QuoteSide) bool { return complies(buy, s) })
			} else {
				sell := rapid.OneOf(orders(20, 40), orders(20, 40), orders(-1, 40)).Draw(t, "order")
				sells, want = append(sells, sell), want || slices.ContainsFunc(buys, func(b trading.QuoteSide) bool { return complies(b, sell) })
			}
			before := slices.Concat(buys, sells)
			pair, got := terms.Pair(buys, sells)
			switch {
			case got != want:
				t.Fatalf("Pair(%v, %v) is %t", buys, sells, got)
			case !slices.Equal(before, slices.Concat(buys, sells)):
				t.Fatal("the arguments changed")
			case !got && pair != trading.Quote{}:
				t.Fatalf("no pair, but %v", pair)
			case got && (pair.RFE || !complies(pair.Bid, pair.Ask) || !slices.Contains(buys, pair.Bid) || !slices.Contains(sells, pair.Ask)):
				t.Fatalf("%v is no compliant pair of %v and %v", pair, buys, sells)
			}
		}
	})
}

// BenchmarkPair has no pair to find, so every order is looked at.
func BenchmarkPair(b *testing.B) {
	terms := spread.Terms{MaxSpread: price.MustParsePercent("1%"), Comparable: price.MustParsePercent("50%")}
	for _, n := range []int{1000, 10_000, 100_000} {
		var buys, sells []trading.QuoteSide
		for i := range n {
			quantity := trading.Quantity(1 + i*7919%n)
			buys = append(buys, trading.QuoteSide{Quantity: quantity, Price: price.FromUnits(int64(1e8 - i))})
			sells = append(sells, trading.QuoteSide{Quantity: quantity, Price: price.FromUnits(int64(2e8 + i))})
		}
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				if _, ok := terms.Pair(buys, sells); ok {
					b.Fatal("found a pair")
				}
			}
		})
	}
}
