package auction

import (
	"cmp"
	"fmt"
	"regexp"

	"github.com/cockroachdb/apd/v3"

	"github.com/hicert-go/hicert/price"
)

// Amount is an exact sum of money (controvalore), never negative. Unlike a price it may be as
// large as any capitalisation, and as fine as any percentage of one. It compares with ==, and the
// zero value is 0.
type Amount struct{ text string } // no needless zeros, and empty for 0

func amountOf(d *apd.Decimal) Amount {
	if d.IsZero() {
		return Amount{}
	}
	d.Reduce(d)
	return Amount{d.Text('f')}
}

// Decimal returns a as a new decimal.
func (a Amount) Decimal() *apd.Decimal {
	d, _, _ := apd.NewFromString(a.String()) // the text is always a short, plain decimal
	return d
}

// The base context never rounds, and fails only on exponents far beyond those of an amount.

func (a Amount) add(b Amount) Amount {
	d := a.Decimal()
	_, _ = apd.BaseContext.Add(d, d, b.Decimal())
	return amountOf(d)
}

func (a Amount) times(factor *apd.Decimal) Amount {
	d := a.Decimal()
	_, _ = apd.BaseContext.Mul(d, d, factor)
	return amountOf(d)
}

func (a Amount) half() Amount { return a.times(apd.New(5, -1)) }

func (a Amount) part(p price.Percent) Amount { return a.times(p.Decimal()).times(apd.New(1, -2)) }

func (a Amount) reaches(b Amount) bool { return a.Compare(b) >= 0 }

// Compare returns -1, 0 or +1 as a is below, equal to or above b.
func (a Amount) Compare(b Amount) int { return a.Decimal().Cmp(b.Decimal()) }

// Equal reports whether a == b.
func (a Amount) Equal(b Amount) bool { return a == b }

// String prints a with no needless zeros: "60000", "0.125".
func (a Amount) String() string { return cmp.Or(a.text, "0") }

// MarshalText returns the text of [Amount.String].
func (a Amount) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

var plainDecimal = regexp.MustCompile(`^[0-9]{1,64}(\.[0-9]{1,64})?$`)

// UnmarshalText reads a plain decimal with no sign, and up to 64 digits each side of the point.
func (a *Amount) UnmarshalText(text []byte) error {
	if !plainDecimal.Match(text) {
		return fmt.Errorf("amount %.40q %w", text, price.ErrSyntax)
	}
	*a = amountOf(Amount{string(text)}.Decimal())
	return nil
}
