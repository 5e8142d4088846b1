// Package price provides exact prices and percentages.
//
// A [Price] is a whole number of hundred-millionths, so it compares with == and works as a map
// key. Text with more than eight decimals, or beyond [Max], is an error and is never rounded.
// Prices may be zero or negative here: it is for the rules to refuse them.
//
// A [Percent] tests ratios without dividing, a [Band] is the prices within some percentage of a
// centre, and a [Mean] averages prices with a stated rounding. Prices add and subtract, and
// [FromFloat] rounds a model's float to one. For other arithmetic, convert to an [apd.Decimal].
package price

import (
	"cmp"
	"fmt"
	"math"

	"github.com/cockroachdb/apd/v3"
)

// Decimals is how many decimals a [Price] or a [Percent] holds.
const Decimals = 8

// Price is an amount of currency with eight decimals. The zero value is 0.
type Price struct{ units int64 }

// FromUnits returns the price of so many hundred-millionths.
func FromUnits(units int64) Price { return Price{units} }

// Max returns the highest price, 92233720368.54775807.
func Max() Price { return Price{math.MaxInt64} }

// Parse reads a plain decimal such as "2", "0.0055" or "-1.5".
func Parse(s string) (Price, error) {
	units, err := parseUnits(s)
	if err != nil {
		return Price{}, fmt.Errorf("price %.40q %w", s, err)
	}
	return Price{units}, nil
}

// MustParse is [Parse] for constants. It panics on an error.
func MustParse(s string) Price {
	p, err := Parse(s)
	if err != nil {
		panic(err)
	}
	return p
}

// FromDecimal returns the price equal to d.
func FromDecimal(d *apd.Decimal) (Price, error) {
	units, err := decimalUnits(d)
	if err != nil {
		return Price{}, fmt.Errorf("price %.40s %w", fmt.Sprint(d), err)
	}
	return Price{units}, nil
}

// Decimal returns p as a new decimal, with the decimals that [Price.String] shows.
func (p Price) Decimal() *apd.Decimal { return decimal(p.units, 2) }

// Units returns p in hundred-millionths.
func (p Price) Units() int64 { return p.units }

// IsZero reports whether p is 0.
func (p Price) IsZero() bool { return p.units == 0 }

// IsPositive reports whether p is above 0.
func (p Price) IsPositive() bool { return p.units > 0 }

// Compare returns -1, 0 or +1 as p is below, equal to or above q.
func (p Price) Compare(q Price) int { return cmp.Compare(p.units, q.units) }

// Less reports whether p is below q.
func (p Price) Less(q Price) bool { return p.units < q.units }

// Equal reports whether p == q.
func (p Price) Equal(q Price) bool { return p == q }

// Add returns p + q, or [ErrRange] if a price cannot hold that.
func (p Price) Add(q Price) (Price, error) {
	sum := p.units + q.units
	if (sum > p.units) != (q.units > 0) {
		return Price{}, fmt.Errorf("%s + %s %w", p, q, ErrRange)
	}
	return Price{sum}, nil
}

// Sub returns p - q, or [ErrRange] if a price cannot hold that.
func (p Price) Sub(q Price) (Price, error) {
	difference := p.units - q.units
	if (difference < p.units) != (q.units > 0) {
		return Price{}, fmt.Errorf("%s - %s %w", p, q, ErrRange)
	}
	return Price{difference}, nil
}

// Times returns the exact value of so many pieces at p.
func (p Price) Times(quantity int64) *apd.Decimal {
	d := p.Decimal()
	factor := apd.New(quantity, 0)
	d.Coeff.Mul(&d.Coeff, &factor.Coeff)
	d.Negative = d.Negative != factor.Negative && !d.IsZero()
	return d
}

// AppendTo appends the text of [Price.String] to b.
func (p Price) AppendTo(b []byte) []byte { return appendUnits(b, p.units, 2) }

// String prints p with at least two decimals and no further zeros: "2.00", "0.0055".
func (p Price) String() string { return string(p.AppendTo(make([]byte, 0, 24))) }

// MarshalText returns the text of [Price.String]. In JSON that makes a string, which no reader
// will round.
func (p Price) MarshalText() ([]byte, error) { return p.AppendTo(nil), nil }

// UnmarshalText reads what [Parse] does.
func (p *Price) UnmarshalText(text []byte) error {
	parsed, err := Parse(string(text))
	if err == nil {
		*p = parsed
	}
	return err
}

// UnmarshalJSON reads a JSON string or number, exactly. Either may have an exponent, as in "5E-7".
func (p *Price) UnmarshalJSON(data []byte) error { return unmarshalJSON(data, p) }
