// Package limits bounds the prices and sizes that the venue accepts (art. 16 to 19, Trading
// Guide §2, §6 and §7).
//
// Limit 1 keeps orders and quotes near the static price. Limit 2 keeps each trade near the
// dynamic price, and a breach suspends trading. The previous reference price and the
// instrument's class pick both from the [Table], with the maximum quantity and turnover:
// together they are the day's [Terms]. [Prices] follows the three prices through a day.
//
// A limit is broken only when it is strictly exceeded, and all comparisons are exact.
package limits

import (
	"encoding/json"
	"strings"

	"github.com/hicert-go/hicert/price"
)

// Limit is how far a price may be from a centre, either way, or [Off]. The zero value allows no
// variation at all, and stands for "not set" where a limit is optional.
type Limit struct {
	percent price.Percent
	off     bool
}

// Of returns the limit of so many percent.
func Of(percent price.Percent) Limit { return Limit{percent: percent} }

// Off returns a limit that is switched off (Trading Guide §2).
func Off() Limit { return Limit{off: true} }

// Percent returns the limit's width, and false if it is off.
func (l Limit) Percent() (price.Percent, bool) { return l.percent, !l.off }

// Band returns the prices that the limit allows around centre. The downside stops at 100%.
func (l Limit) Band(centre price.Price) price.Band {
	if l.off {
		return price.Band{High: price.Max()}
	}
	return price.Around(centre, l.percent, l.percent)
}

// Allows reports whether p is in the [Limit.Band] around centre.
func (l Limit) Allows(centre, p price.Price) bool {
	from, to := max(centre.Units(), 0), p.Units()
	return to >= 0 && (l.off || l.percent.CompareRatio(uint64(max(to-from, from-to)), uint64(from)) >= 0)
}

// IsZero reports whether l is the zero value.
func (l Limit) IsZero() bool { return l == Limit{} }

// Equal reports whether l == other.
func (l Limit) Equal(other Limit) bool { return l == other }

// String prints "20%" or "off".
func (l Limit) String() string {
	if l.off {
		return "off"
	}
	return l.percent.String()
}

// MarshalText returns the text of [Limit.String].
func (l Limit) MarshalText() ([]byte, error) { return []byte(l.String()), nil }

// UnmarshalJSON reads a JSON string, or a number of percent.
func (l *Limit) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	var text string
	if json.Unmarshal(data, &text) != nil {
		text = string(data)
	}
	var percent price.Percent
	if percent.UnmarshalJSON(data) == nil {
		*l = Of(percent)
		return nil
	}
	return l.UnmarshalText([]byte(text))
}

// UnmarshalText reads a percentage or "off".
func (l *Limit) UnmarshalText(text []byte) error {
	if strings.EqualFold(string(text), "off") {
		*l = Off()
		return nil
	}
	percent, err := price.ParsePercent(string(text))
	if err == nil {
		*l = Of(percent)
	}
	return err
}
