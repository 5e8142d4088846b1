package price

import (
	"encoding"
	"encoding/json"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"
)

// Why a text or a decimal is not a [Price] or a [Percent]. Test for them with [errors.Is].
var (
	ErrSyntax    = errors.New("is not a plain decimal number")
	ErrPrecision = errors.New("has more than 8 decimals")
	ErrRange     = errors.New("is out of range: the largest is 92233720368.54775807")
)

const unitsPerOne = 100_000_000

func parseUnits(s string) (int64, error) {
	s, negative := strings.CutPrefix(s, "-")
	whole, fraction, dotted := strings.Cut(s, ".")
	if !isDigits(whole) || dotted && !isDigits(fraction) {
		return 0, ErrSyntax
	}
	if fraction = strings.TrimRight(fraction, "0"); len(fraction) > Decimals {
		return 0, ErrPrecision
	}
	// The magnitude of the lowest int64 is one more than that of the highest.
	limit := uint64(math.MaxInt64)
	if negative {
		limit++
	}
	var units uint64
	for _, digits := range [...]string{whole, fraction, "00000000"[len(fraction):]} {
		for _, c := range []byte(digits) {
			digit := uint64(c - '0')
			if units > (limit-digit)/10 {
				return 0, ErrRange
			}
			units = units*10 + digit
		}
	}
	if negative {
		units = -units
	}
	return int64(units), nil
}

func isDigits(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' })
}

func appendUnits(b []byte, units int64, minDecimals int) []byte {
	magnitude := uint64(units)
	if units < 0 {
		b, magnitude = append(b, '-'), -magnitude
	}
	b = strconv.AppendUint(b, magnitude/unitsPerOne, 10)
	// The leading 1 keeps the fraction's zeros, and gives way to the point.
	point := len(b)
	b = strconv.AppendUint(b, unitsPerOne+magnitude%unitsPerOne, 10)
	b[point] = '.'
	for len(b) > point+1+minDecimals && b[len(b)-1] == '0' {
		b = b[:len(b)-1]
	}
	if len(b) == point+1 {
		return b[:point]
	}
	return b
}

func decimal(units int64, minDecimals int32) *apd.Decimal {
	decimals := int32(Decimals)
	for ; decimals > minDecimals && units%10 == 0; decimals-- {
		units /= 10
	}
	return apd.New(units, -decimals)
}

func decimalUnits(d *apd.Decimal) (int64, error) {
	if d == nil || d.Form != apd.Finite {
		return 0, ErrSyntax
	}
	// The exponent is bounded first, since printing costs as much as it is large.
	switch digits := d.NumDigits() + int64(d.Exponent); {
	case d.IsZero():
		return 0, nil
	case digits > 11:
		return 0, ErrRange
	case digits < -Decimals:
		return 0, ErrPrecision
	}
	return parseUnits(d.Text('f'))
}

func unmarshalJSON(data []byte, into encoding.TextUnmarshaler) error {
	text := string(data)
	switch {
	case text == "null":
		return nil
	case strings.HasPrefix(text, `"`):
		if err := json.Unmarshal(data, &text); err != nil {
			return err
		}
	}
	return unmarshalNumber(strings.TrimSpace(text), into)
}

// unmarshalNumber also takes an exponent, since other languages write small numbers as 5E-7.
func unmarshalNumber(text string, into encoding.TextUnmarshaler) error {
	if strings.ContainsAny(text, "eE") {
		if d, _, err := apd.NewFromString(text); err == nil {
			p, err := FromDecimal(d)
			if err != nil {
				return err
			}
			text = p.String()
		}
	}
	return into.UnmarshalText([]byte(text))
}
