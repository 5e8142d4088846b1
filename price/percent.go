package price

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"strings"

	"github.com/cockroachdb/apd/v3"
)

const hundredPercent = 100 * unitsPerOne

// Percent is a percentage with eight decimals, never negative. The zero value is 0%.
type Percent struct{ units uint64 }

// ParsePercent reads a percentage such as "7.5%". The sign % may be left out.
func ParsePercent(s string) (Percent, error) {
	units, err := parseUnits(strings.TrimSuffix(s, "%"))
	switch {
	case err != nil:
		return Percent{}, fmt.Errorf("percentage %.40q %w", s, err)
	case units < 0:
		return Percent{}, fmt.Errorf("percentage %.40q is negative, so it %w", s, ErrRange)
	}
	return Percent{uint64(units)}, nil
}

// MustParsePercent is [ParsePercent] for constants. It panics on an error.
func MustParsePercent(s string) Percent {
	p, err := ParsePercent(s)
	if err != nil {
		panic(err)
	}
	return p
}

// PercentFromDecimal returns d percent: 7.5 gives 7.5%.
func PercentFromDecimal(d *apd.Decimal) (Percent, error) {
	units, err := decimalUnits(d)
	if err != nil {
		return Percent{}, fmt.Errorf("percentage %.40s %w", fmt.Sprint(d), err)
	}
	return ParsePercent(Price{units}.String())
}

// Ratio returns part/whole, cut to eight decimals. It is for display: decide with
// [Percent.CompareRatio]. A ratio too large to hold, or over zero, is the largest percentage.
func Ratio(part, whole uint64) Percent { return Percent{mulDiv(part, hundredPercent, whole)} }

// mulDiv returns a×b/c rounded down, and at most the highest int64.
func mulDiv(a, b, c uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	if hi >= c {
		return math.MaxInt64
	}
	quotient, _ := bits.Div64(hi, lo, c)
	return min(quotient, math.MaxInt64)
}

// CompareRatio returns -1, 0 or +1 as p is below, equal to or above part/whole, exactly.
func (p Percent) CompareRatio(part, whole uint64) int {
	hi, lo := bits.Mul64(p.units, whole)
	ratioHi, ratioLo := bits.Mul64(part, hundredPercent)
	if hi != ratioHi {
		return cmp.Compare(hi, ratioHi)
	}
	return cmp.Compare(lo, ratioLo)
}

// Of returns p of amount, rounded down to eight decimals and at most [Max]. Of a negative
// amount it returns 0.
func (p Percent) Of(amount Price) Price {
	return Price{int64(mulDiv(uint64(max(amount.units, 0)), p.units, hundredPercent))}
}

// Add returns p + q, or the largest percentage if that is too large to hold.
func (p Percent) Add(q Percent) Percent { return Percent{min(p.units+q.units, math.MaxInt64)} }

// Cut returns p without what lies beyond so many decimals.
func (p Percent) Cut(decimals int) Percent {
	return Percent{p.units - p.units%uint64(step(decimals))}
}

// step returns the units in the last of so many decimals.
func step(decimals int) int64 {
	units := int64(unitsPerOne)
	for range min(decimals, Decimals) {
		units /= 10
	}
	return units
}

// Decimal returns the number of percent as a new decimal: 7.5% gives 7.5.
func (p Percent) Decimal() *apd.Decimal { return decimal(int64(p.units), 0) }

// IsZero reports whether p is 0%.
func (p Percent) IsZero() bool { return p.units == 0 }

// Compare returns -1, 0 or +1 as p is below, equal to or above q.
func (p Percent) Compare(q Percent) int { return cmp.Compare(p.units, q.units) }

// Equal reports whether p == q.
func (p Percent) Equal(q Percent) bool { return p == q }

// String prints p with no needless zeros: "50%", "7.5%".
func (p Percent) String() string { return string(appendUnits(nil, int64(p.units), 0)) + "%" }

// MarshalText returns the text of [Percent.String].
func (p Percent) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads what [ParsePercent] does.
func (p *Percent) UnmarshalText(text []byte) error {
	parsed, err := ParsePercent(string(text))
	if err == nil {
		*p = parsed
	}
	return err
}

// UnmarshalJSON reads a JSON string, or a number of percent.
func (p *Percent) UnmarshalJSON(data []byte) error { return unmarshalJSON(data, p) }
