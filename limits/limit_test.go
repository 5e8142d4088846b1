package limits_test

import (
	"encoding/json"
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/limits"
	"github.com/hicert-go/hicert/price"
)

// units favours the places where integer arithmetic goes wrong.
var units = rapid.OneOf(rapid.Int64(), rapid.Int64Range(-3, 3), rapid.Int64Range(0, 1e12),
	rapid.SampledFrom([]int64{math.MinInt64, 1 << 32, math.MaxInt64 - 1, math.MaxInt64}))

func TestAllowsAndBandAreExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		centre, width := units.Draw(t, "centre"), units.Draw(t, "width")&math.MaxInt64
		reach := new(big.Rat).Mul(big.NewRat(max(centre, 0), 1), big.NewRat(width, 1e10))
		for _, l := range []limits.Limit{limits.Of(price.MustParsePercent(u(width).String())), limits.Off()} {
			band := l.Band(u(centre))
			low, high := band.Low.Units(), band.High.Units()
			for _, n := range []int64{low - 1, low, high, high + 1, 0, math.MaxInt64, units.Draw(t, "n")} {
				distance := new(big.Rat).Sub(big.NewRat(n, 1), big.NewRat(max(centre, 0), 1))
				want := n >= 0 && (l == limits.Off() || distance.Abs(distance).Cmp(reach) <= 0)
				if l.Allows(u(centre), u(n)) != want || band.Contains(u(n)) != want {
					t.Fatalf("%v, or %v, allows %v: want %t", l, band, u(n), want)
				}
			}
		}
	})
}

func TestLimitText(t *testing.T) {
	for text, want := range map[string]limits.Limit{"20%": limit(20), "off": limits.Off(), "0%": {}} {
		got := limit(1)
		err := got.UnmarshalText([]byte(text))
		printed, _ := got.MarshalText()
		percent, on := got.Percent()
		if err != nil || !got.Equal(want) || got.Equal(limit(1)) || string(printed) != text ||
			got.IsZero() != (text == "0%") || on != (text != "off") || on && percent.String() != text {
			t.Errorf("%q reads as %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "on", "-1%"} {
		if got := limit(1); got.UnmarshalText([]byte(text)) == nil || got != limit(1) {
			t.Errorf("%q was taken", text)
		}
	}
}

func TestLimitFromJSON(t *testing.T) {
	var got [4]limits.Limit
	want := [4]limits.Limit{limit(20), limit(5), limits.Off()}
	if err := json.Unmarshal([]byte(`["20%", 5, "off", null]`), &got); err != nil || got != want {
		t.Errorf("got %v, %v", got, err)
	}
	if err := json.Unmarshal([]byte(`[true]`), &got); err == nil {
		t.Error("true is a limit")
	}
}
