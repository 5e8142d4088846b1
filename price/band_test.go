package price_test

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/price"
)

func TestAroundIsExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		centre, down, up := units.Draw(t, "centre"), percentUnits.Draw(t, "down"), percentUnits.Draw(t, "up")
		band := price.Around(price.FromUnits(centre), percent(down), percent(up))
		centre = max(centre, 0)
		lowest := new(big.Rat).Sub(big.NewRat(centre, 1), share(down, centre))
		highest := new(big.Rat).Add(big.NewRat(centre, 1), share(up, centre))
		low, high := band.Low.Units(), band.High.Units()
		for _, n := range []int64{low - 1, low, high, high + 1, centre, units.Draw(t, "n")} {
			want := n >= 0 && lowest.Cmp(big.NewRat(n, 1)) <= 0 && highest.Cmp(big.NewRat(n, 1)) >= 0
			if band.Contains(price.FromUnits(n)) != want {
				t.Errorf("%v contains %d units: want %t", band, n, want)
			}
		}
	})
}

func TestClamp(t *testing.T) {
	band := price.Band{Low: price.FromUnits(5), High: price.FromUnits(7)}
	for n, want := range map[int64]int64{-1: 5, 4: 5, 5: 5, 6: 6, 7: 7, 8: 7} {
		if got := band.Clamp(price.FromUnits(n)).Units(); got != want {
			t.Errorf("Clamp(%d) = %d, want %d", n, got, want)
		}
	}
}
