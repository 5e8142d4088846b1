package price_test

import (
	"errors"
	"math"
	"math/big"
	"testing"

	"github.com/cockroachdb/apd/v3"
	"pgregory.net/rapid"

	"github.com/hicert-go/hicert/price"
)

// percentUnits are hundred-millionths of one percent.
var percentUnits = rapid.Map(units, func(n int64) int64 { return n & math.MaxInt64 })

func percent(units int64) price.Percent {
	return price.MustParsePercent(big.NewRat(units, 1e8).FloatString(8))
}

func share(percentUnits, of int64) *big.Rat {
	return new(big.Rat).Mul(big.NewRat(percentUnits, 1e10), big.NewRat(of, 1))
}

// floor rounds down, into the range from 0 to the highest int64.
func floor(r *big.Rat) int64 {
	switch n := new(big.Int).Div(r.Num(), r.Denom()); {
	case n.Sign() < 0:
		return 0
	case n.IsInt64():
		return n.Int64()
	}
	return math.MaxInt64
}

func TestParsePercent(t *testing.T) {
	for _, c := range []struct {
		text, want string
		err        error
	}{
		{"7.50%", "7.5%", nil}, {"2000", "2000%", nil}, {"0%", "0%", nil}, {"0.00000001%", "0.00000001%", nil},
		{"-0.00000001%", "0%", price.ErrRange}, {"1e2%", "0%", price.ErrSyntax}, {"%", "0%", price.ErrSyntax},
		{"5%%", "0%", price.ErrSyntax}, {"0.000000001", "0%", price.ErrPrecision},
	} {
		if got, err := price.ParsePercent(c.text); got.String() != c.want || !errors.Is(err, c.err) {
			t.Errorf("ParsePercent(%q) = %v, %v; want %s, %v", c.text, got, err, c.want, c.err)
		}
	}
	for d, want := range map[*apd.Decimal]error{nil: price.ErrSyntax, apd.New(-1, 0): price.ErrRange, apd.New(1, -9): price.ErrPrecision} {
		if _, err := price.PercentFromDecimal(d); !errors.Is(err, want) {
			t.Errorf("PercentFromDecimal(%v): %v, want %v", d, err, want)
		}
	}
}

func TestPercentIsExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b, amount := percentUnits.Draw(t, "a"), percentUnits.Draw(t, "b"), units.Draw(t, "amount")
		p, q := percent(a), percent(b)
		if got, want := p.Of(price.FromUnits(amount)).Units(), floor(share(a, amount)); got != want {
			t.Errorf("Of = %d, want %d", got, want)
		}
		if got, want := p.Add(q), percent(floor(new(big.Rat).Add(big.NewRat(a, 1), big.NewRat(b, 1)))); got != want {
			t.Errorf("Add = %v, want %v", got, want)
		}
		if p.Compare(q) != big.NewInt(a).Cmp(big.NewInt(b)) || p.Equal(q) != (a == b) || p.IsZero() != (a == 0) {
			t.Errorf("%v and %v compare wrongly", p, q)
		}
		if got, err := price.PercentFromDecimal(p.Decimal()); got != p || err != nil {
			t.Errorf("PercentFromDecimal(%v) = %v, %v", p.Decimal(), got, err)
		}
	})
}

func TestRatioIsExact(t *testing.T) {
	counts := rapid.Map(units, func(n int64) uint64 { return uint64(n) })
	rapid.Check(t, func(t *rapid.T) {
		part, whole := counts.Draw(t, "part"), max(counts.Draw(t, "whole"), 1)
		ratio := new(big.Rat).SetFrac(new(big.Int).SetUint64(part), new(big.Int).SetUint64(whole))
		cut := floor(new(big.Rat).Mul(ratio, big.NewRat(1e10, 1)))
		if got := price.Ratio(part, whole); got != percent(cut) {
			t.Errorf("Ratio = %v, want %v", got, percent(cut))
		}
		for _, n := range []int64{max(cut-1, 0), cut, min(cut, math.MaxInt64-1) + 1, percentUnits.Draw(t, "n")} {
			if got, want := percent(n).CompareRatio(part, whole), share(n, 1).Cmp(ratio); got != want {
				t.Errorf("%v.CompareRatio = %d, want %d", percent(n), got, want)
			}
		}
	})
}

func TestRatioSaturates(t *testing.T) {
	for _, c := range [][2]uint64{{0, 0}, {1, 0}, {1e9, 1}, {2e9, 1}, {math.MaxUint64, 1}} {
		if got := price.Ratio(c[0], c[1]); got != percent(math.MaxInt64) {
			t.Errorf("Ratio(%d, %d) = %v, want the largest", c[0], c[1], got)
		}
	}
}

func TestCut(t *testing.T) {
	for decimals, want := range map[int]string{-1: "66%", 0: "66%", 1: "66.6%", 7: "66.6666666%", 8: "66.66666666%", math.MaxInt: "66.66666666%"} {
		if got := price.Ratio(2, 3).Cut(decimals).String(); got != want {
			t.Errorf("Cut(%d) = %s, want %s", decimals, got, want)
		}
	}
}
