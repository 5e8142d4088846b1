package price_test

import (
	"math"
	"math/big"
	"testing"

	"github.com/cockroachdb/apd/v3"
	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/price"
)

func TestMeanRoundsHalfEven(t *testing.T) {
	for _, c := range []struct {
		a, b     string
		decimals int
		want     string
	}{
		{"1.0000", "1.0001", 4, "1"}, {"1.0001", "1.0002", 4, "1.0002"}, {"1.00000001", "1.0001", 4, "1.0001"},
		{"-1.0001", "-1.0002", 4, "-1.0002"}, {"-1", "1", 4, "0"}, {"-0.00001", "0", 4, "0"}, {"2", "3", -1, "2"}, {"0", "0.00000003", 9, "0.00000002"},
		{"-92233720368.54775808", "-92233720368.54775808", 8, "-92233720368.54775808"},
	} {
		var m price.Mean
		m.Add(price.MustParse(c.a), 1)
		m.Add(price.MustParse(c.b), 1)
		if got, ok := m.Round(c.decimals); !ok || got != price.MustParse(c.want) {
			t.Errorf("%v: got %v, %t", c, got, ok)
		}
	}
}

func TestMeanIsExact(t *testing.T) {
	weights := rapid.OneOf(rapid.Uint64Range(0, 3), rapid.Uint64(), rapid.Just[uint64](math.MaxUint64))
	decimal := apd.BaseContext.WithPrecision(100)
	decimal.Rounding = apd.RoundHalfEven
	rapid.Check(t, func(t *rapid.T) {
		var m price.Mean
		var sum, total big.Rat
		for _, p := range rapid.SliceOfN(prices, 0, 6).Draw(t, "prices") {
			weight := weights.Draw(t, "weight")
			m.Add(p, weight)
			w := new(big.Rat).SetUint64(weight)
			total.Add(&total, w)
			sum.Add(&sum, w.Mul(w, exact(p)))
		}
		for decimals := range 9 {
			var want price.Price
			wantOK := false
			if total.Sign() != 0 {
				d, _, _ := apd.NewFromString(new(big.Rat).Quo(&sum, &total).FloatString(60))
				if _, err := decimal.Quantize(d, d, int32(-decimals)); err != nil {
					t.Fatal(err)
				}
				p, err := price.FromDecimal(d)
				want, wantOK = p, err == nil
			}
			if got, ok := m.Round(decimals); got != want || ok != wantOK {
				t.Fatalf("Round(%d) = %v, %t; want %v, %t", decimals, got, ok, want, wantOK)
			}
		}
	})
}
