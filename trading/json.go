package trading

import (
	"strings"

	"github.com/hicert-go/hicert/internal/lenient"
)

// DecodeJSON is json.Unmarshal for JSON that another language wrote. It reads an event, an order or any
// other value, your own structs too. In every field it also takes a space for the T of a time, an offset
// such as +0100, an integer written as 7.0 or "7", and "true" in quotes. A time must have an offset.
//
// It is a function because an UnmarshalJSON method on an event would be inherited by each struct that
// embeds one, whose own fields would then be dropped.
func DecodeJSON[T any](data []byte, into *T) error { return lenient.Unmarshal(data, into) }

// UnmarshalJSON reads a whole number, written as 1000, 1000.0, 1e3 or "1000". A fraction of a piece is an
// error, and so is "1.000", which may be a thousand.
func (q *Quantity) UnmarshalJSON(data []byte) error { return lenient.Whole(q, data) }

// UnmarshalJSON reads a whole number as [Quantity.UnmarshalJSON] does.
func (id *OrderID) UnmarshalJSON(data []byte) error { return lenient.Whole(id, data) }

// UnmarshalJSON reads a whole number as [Quantity.UnmarshalJSON] does.
func (n *TradeNumber) UnmarshalJSON(data []byte) error { return lenient.Whole(n, data) }

// UnmarshalText reads a code in any case. Other text is kept as it is, for [Instrument.Validate] to refuse.
func (c *Currency) UnmarshalText(text []byte) error {
	*c = Currency(strings.ToUpper(strings.TrimSpace(string(text))))
	if !c.IsValid() {
		*c = Currency(text)
	}
	return nil
}
