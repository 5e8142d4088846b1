package limits_test

import (
	"cmp"
	"errors"
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func quote(bid, ask int64) trading.Quote {
	return trading.Quote{Bid: trading.QuoteSide{Price: u(bid)}, Ask: trading.QuoteSide{Price: u(ask)}}
}

// mean rounds half-even, and keeps every decimal if rounding would leave no price.
func mean(mids []*big.Rat, weighted bool, decimals int) price.Price {
	var sum big.Rat
	var total int64
	for i, mid := range mids {
		weight := int64(1)
		if weighted {
			weight += int64(i)
		}
		sum.Add(&sum, new(big.Rat).Mul(mid, big.NewRat(weight, 1)))
		total += weight
	}
	step := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(8-decimals)), nil)
	sum.Quo(&sum, big.NewRat(total*step.Int64(), 1)).Add(&sum, big.NewRat(1, 2))
	n := new(big.Int).Div(sum.Num(), sum.Denom())
	if sum.IsInt() {
		n.SetBit(n, 0, 0)
	}
	if n.Mul(n, step); n.Sign() == 0 || !n.IsInt64() {
		return mean(mids, weighted, 8)
	}
	return u(n.Int64())
}

// Art. 17 and 18, over several days.
func TestPricesFollowAModel(t *testing.T) {
	positive := rapid.Map(units, func(n int64) int64 { return max(n&math.MaxInt64, 1) })
	rapid.Check(t, func(t *rapid.T) {
		reference, dynamic := p("2"), p("2")
		got := limits.NewPrices(reference)
		got.Averaging = limits.Averaging{Samples: rapid.IntRange(0, 3).Draw(t, "samples"), Decimals: rapid.IntRange(0, 8).Draw(t, "decimals")}
		keep, decimals := cmp.Or(got.Averaging.Samples, 10), cmp.Or(got.Averaging.Decimals, 4)
		var mids []*big.Rat
		t.Repeat(map[string]func(*rapid.T){
			"quotes": func(t *rapid.T) {
				for _, bid := range rapid.SliceOfN(positive, 1, 12).Draw(t, "bids") {
					ask := rapid.OneOf(rapid.Just[int64](0), positive).Draw(t, "ask")
					got.Sample(quote(bid, ask))
					mids = append(mids, new(big.Rat).Add(big.NewRat(bid, 2), big.NewRat(cmp.Or(ask, bid), 2)))
				}
				mids = mids[max(len(mids)-keep, 0):]
			},
			"refresh": func(t *rapid.T) {
				if got.Refresh() != (mids != nil) {
					t.Fatalf("Refresh is wrong with %d samples", len(mids))
				}
				if mids != nil {
					dynamic = mean(mids, false, decimals)
				}
			},
			"trade": func(t *rapid.T) { dynamic = u(positive.Draw(t, "price")); got.Dynamic = dynamic },
			"close": func(*rapid.T) {
				if got.Close(); mids != nil {
					reference = mean(mids, true, decimals)
				}
				dynamic, mids = reference, nil
			},
			"": func(t *rapid.T) {
				if got.Reference != reference || got.Static != reference || got.Dynamic != dynamic || len(got.Samples) != len(mids) {
					t.Fatalf("got %+v; want reference %v, dynamic %v, %d samples", got, reference, dynamic, len(mids))
				}
			},
		})
	})
}

func TestAQuoteWithNoPriceIsNoSample(t *testing.T) {
	for _, q := range []trading.Quote{{}, quote(0, 5), quote(-1, 5), quote(5, -1)} {
		prices := limits.NewPrices(p("2"))
		if prices.Sample(q); prices.Refresh() {
			t.Errorf("%v moved the dynamic price to %v", q, prices.Dynamic)
		}
	}
}

func TestAveragingValidate(t *testing.T) {
	for a, want := range map[limits.Averaging]error{
		{}: nil, {Samples: 1000, Decimals: 8}: nil,
		{Samples: -1}: trading.ErrInvalid, {Samples: 1001}: trading.ErrInvalid, {Decimals: -1}: trading.ErrInvalid, {Decimals: 9}: trading.ErrInvalid,
	} {
		if err := a.Validate(); !errors.Is(err, want) {
			t.Errorf("%+v: %v, want %v", a, err, want)
		}
	}
}

func TestTooFewSamplesKeepTheReferencePrice(t *testing.T) {
	// The mids are 3, 6, 9 and 12: (3 + 2×6 + 3×9) / 6 is 7, and with 4×12 over 10 it is 9.
	for samples, want := range []int64{2, 2, 2, 7, 9} {
		prices := limits.NewPrices(u(2e8))
		prices.Averaging.MinSamples = 3
		for range 2 { // The second day's samples do not add to the first's.
			for i := range int64(samples) {
				prices.Sample(quote((3*i+2)*1e8, (3*i+4)*1e8))
			}
			if prices.Refresh() != (samples > 0) {
				t.Errorf("a refresh needs one sample, and had %d", samples)
			}
			prices.Close()
			if p := u(want * 1e8); prices.Reference != p || prices.Static != p || prices.Dynamic != p {
				t.Errorf("%d samples give %+v, want %s", samples, prices, p)
			}
		}
	}
}

func TestMinSamplesMustBeWithinReach(t *testing.T) {
	for a, want := range map[limits.Averaging]error{
		{MinSamples: 10}: nil, {MinSamples: 11}: trading.ErrInvalid, {MinSamples: -1}: trading.ErrInvalid,
		{Samples: 20, MinSamples: 20}: nil, {Samples: 2, MinSamples: 3}: trading.ErrInvalid,
	} {
		if err := a.Validate(); !errors.Is(err, want) {
			t.Errorf("%+v gives %v, want %v", a, err, want)
		}
	}
}
