package price

import (
	"fmt"
	"math"
	"strconv"

	"github.com/cockroachdb/apd/v3"
)

// This is the only file of the rules with floats. They enter and leave here, and no rule calls it.

// FromFloat rounds f to so many decimals, from 0 to 8. It takes f as Go prints it, and rounds half-even
// as [Mean.Round] does: at two decimals 2.675 is 2.68, and 2.665 is 2.66. The result need not be on a
// tick. NaN is [ErrSyntax], and an infinity or a price beyond [Max] is [ErrRange].
func FromFloat(f float64, decimals int) (Price, error) {
	switch {
	case decimals < 0 || decimals > Decimals:
		return Price{}, fmt.Errorf("cannot round a price to %d decimals: want 0 to %d", decimals, Decimals)
	case math.IsNaN(f):
		return Price{}, fmt.Errorf("price NaN %w", ErrSyntax)
	case math.Abs(f) >= 1e11:
		return Price{}, fmt.Errorf("price %v %w", f, ErrRange)
	}
	// Far from a half, the float's own error cannot change the rounding, so there is no need to print it.
	scaled := float64(f * math.Pow10(decimals))
	if nearest := math.Round(scaled); math.Abs(scaled) < 1e12 && math.Abs(f) < 1e10 && math.Abs(scaled-nearest) < 0.499 {
		return Price{int64(nearest) * int64(math.Pow10(Decimals-decimals))}, nil
	}
	d, _, err := apd.NewFromString(strconv.FormatFloat(f, 'e', -1, 64))
	if err != nil {
		return Price{}, err
	}
	return FromDecimal(roundHalfEven(d, decimals))
}

// Float64 returns the float nearest to p. Up to 15 digits, [FromFloat] with 8 decimals gives p back.
func (p Price) Float64() float64 {
	if -1<<53 <= p.units && p.units <= 1<<53 { // both are exact, so the division rounds only once
		return float64(p.units) / unitsPerOne
	}
	f, _ := strconv.ParseFloat(p.String(), 64) // a price is always a number in range
	return f
}

// formatFloat prints the verbs that only floats have, such as %e.
func formatFloat(f fmt.State, verb rune, units int64) {
	fmt.Fprintf(f, fmt.FormatString(f, verb), Price{units}.Float64())
}

// blurred reports whether src is a float that has run out of digits, and so stands for several prices.
// Below 2²⁶ floats lie closer together than prices do.
func blurred(src any) bool {
	f, ok := src.(float64)
	if !ok || math.Abs(f) < 1<<26 || math.IsNaN(f) {
		return false
	}
	short, _ := strconv.ParseFloat(strconv.FormatFloat(f, 'e', 14, 64), 64)
	return short != f
}
