package trading

import (
	"fmt"
	"time"

	"github.com/cockroachdb/apd/v3"

	"github.com/hicert-go/hicert/internal/enum"
	"github.com/hicert-go/hicert/price"
)

// Side is buy or sell.
type Side uint8

// The sides.
const (
	Buy Side = iota + 1
	Sell
)

var sides = enum.New[Side]("side", "", "buy", "sell")

// IsValid reports whether s is [Buy] or [Sell].
func (s Side) IsValid() bool { return s == Buy || s == Sell }

// Opposite returns the other side.
func (s Side) Opposite() Side { return Buy + Sell - s }

// String returns the name of s.
func (s Side) String() string { return sides.String(s) }

// MarshalText returns the name of s.
func (s Side) MarshalText() ([]byte, error) { return sides.Marshal(s) }

// UnmarshalText reads a name, in any case.
func (s *Side) UnmarshalText(text []byte) error { return sides.Unmarshal(s, text) }

// Quantity is a number of pieces.
type Quantity int64

// MaxQuantity is the most that any rules may allow in one order or quote side: a hundred times
// the ceiling of Trading Guide §7.
const MaxQuantity Quantity = 1_000_000_000

// OrderID is a member's own number for an order, from 1. Two members may use the same one.
type OrderID uint64

// TradeNumber numbers an instrument's trades from 1, across days.
type TradeNumber uint64

// Party is the buyer or the seller in a trade.
type Party struct {
	Member Member `json:"member,omitzero"`
	// Order is the order that traded. It is zero if the Specialist's quote did.
	Order OrderID `json:"order,omitzero"`
	// Open is what the trade left of that order or quote side.
	Open   Quantity `json:"open,omitzero"`
	Quote  bool     `json:"quote,omitzero"`
	Origin Origin   `json:"origin,omitzero"`
}

// String prints "ALFA/7" for an order, "quote" for the quote, and "?" for a party that is hidden.
func (p Party) String() string {
	switch {
	case p.Quote:
		return "quote"
	case p.Member == "":
		return "?"
	}
	return fmt.Sprintf("%s/%d", p.Member, p.Order)
}

// Trade is a contract between two parties.
type Trade struct {
	ISIN     ISIN        `json:"isin,omitzero"`
	Number   TradeNumber `json:"number"`
	Time     time.Time   `json:"time"`
	Quantity Quantity    `json:"quantity"`
	Price    price.Price `json:"price"`
	Buyer    Party       `json:"buyer,omitzero"`
	Seller   Party       `json:"seller,omitzero"`
}

// Turnover returns quantity × price, exactly.
func (t Trade) Turnover() *apd.Decimal { return t.Price.Times(int64(t.Quantity)) }

// String prints t as "trade 1 400@2.01 buy=ALFA/7 sell=quote".
func (t Trade) String() string {
	return fmt.Sprintf("trade %d %d@%s buy=%s sell=%s", t.Number, t.Quantity, t.Price, t.Buyer, t.Seller)
}
