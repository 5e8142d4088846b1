package price

import (
	"fmt"
	"io"
	"strings"

	"github.com/cockroachdb/apd/v3"
)

// Format lets package fmt print p as a number. %.4f and %8.2f are exact, and round half-even. %f has six
// decimals, or more if p has. %e and %g print [Price.Float64], and %v, %s and %q print [Price.String].
//
// A struct that embeds a Price inherits Format, which fmt prefers to the struct's own String.
func (p Price) Format(f fmt.State, verb rune) {
	if verb == 'v' && f.Flag('#') {
		fmt.Fprintf(f, "price.Price{units:%d}", p.units)
		return
	}
	format(f, verb, p.units, p.String())
}

// Format is like [Price.Format]. The verbs for numbers print the number of percent, with no sign %.
func (p Percent) Format(f fmt.State, verb rune) {
	if verb == 'v' && f.Flag('#') {
		fmt.Fprintf(f, "price.Percent{units:%#x}", p.units)
		return
	}
	format(f, verb, int64(p.units), p.String())
}

func format(f fmt.State, verb rune, units int64, text string) {
	_, padded := f.Width()
	_, cut := f.Precision()
	switch {
	case (verb == 'v' || verb == 's') && !padded && !cut:
		_, _ = io.WriteString(f, text) // fmt writes to memory
	case verb == 'f' || verb == 'F':
		formatFixed(f, units)
	case strings.ContainsRune("eEgG", verb):
		formatFloat(f, verb, units)
	case strings.ContainsRune("vsqxX", verb):
		fmt.Fprintf(f, fmt.FormatString(f, verb), text)
	default:
		fmt.Fprintf(f, fmt.FormatString(f, verb), struct{ units int64 }{units})
	}
}

// formatFixed prints %f, with the flags that fmt has for a float.
func formatFixed(f fmt.State, units int64) {
	d := decimal(units, 6)
	decimals, given := f.Precision()
	if !given {
		decimals = int(-d.Exponent)
	}
	digits, negative := strings.CutPrefix(roundHalfEven(d, min(decimals, Decimals)).Text('f'), "-")
	digits += strings.Repeat("0", max(decimals-Decimals, 0))
	var sign string
	switch {
	case negative:
		sign = "-"
	case f.Flag('+'):
		sign = "+"
	case f.Flag(' '):
		sign = " "
	}
	width, _ := f.Width()
	switch {
	case f.Flag('-'):
		width = -width
	case f.Flag('0'):
		digits = strings.Repeat("0", max(width-len(sign)-len(digits), 0)) + digits
	}
	fmt.Fprintf(f, "%*s", width, sign+digits)
}

// roundHalfEven rounds d in place to so many decimals, at most 8. It must be below 10¹¹.
func roundHalfEven(d *apd.Decimal, decimals int) *apd.Decimal {
	context := apd.BaseContext.WithPrecision(12 + Decimals)
	context.Rounding = apd.RoundHalfEven
	_, _ = context.Quantize(d, d, int32(-decimals)) // the precision holds every result
	return d
}
