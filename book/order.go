package book

import (
	"fmt"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/enum"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// Validity is how long an order lasts (Trading Guide §3). None outlives the day.
type Validity uint8

// The validities.
const (
	Day      Validity = iota // until it is cancelled, or the close
	GoodTill                 // until [Order.Until]
	IOC                      // immediate or cancel: what does not trade at once is cancelled
	FOK                      // fill or kill: all of it trades at once, or none
)

var validities = enum.New[Validity]("validity", "day", "good-till", "ioc", "fok")

func (v Validity) immediate() bool { return v >= IOC }

// String returns the name of v.
func (v Validity) String() string { return validities.String(v) }

// MarshalText returns the name of v.
func (v Validity) MarshalText() ([]byte, error) { return validities.Marshal(v) }

// UnmarshalText reads a name, in any case.
func (v *Validity) UnmarshalText(text []byte) error { return validities.Unmarshal(v, text) }

// Order is an order to buy or sell (art. 16). The first five fields make a limit order for the day.
type Order struct {
	Member   trading.Member   `json:"member"`
	ID       trading.OrderID  `json:"id"`
	Quantity trading.Quantity `json:"quantity"`
	Price    price.Price      `json:"price"`
	Side     trading.Side     `json:"side"`

	// MarketToLimit takes the best opposite price on display as the limit. Leave Price zero.
	MarketToLimit bool           `json:"marketToLimit,omitzero"`
	Validity      Validity       `json:"validity,omitzero"`
	Origin        trading.Origin `json:"origin,omitzero"`
	// Until is when a [GoodTill] order expires: after now, and at the close at the latest.
	Until time.Time `json:"until,omitzero"`
}

// String prints o as "ALFA/7 buy 400@2.02 ioc".
func (o Order) String() string {
	limit := o.Price.String()
	if o.MarketToLimit {
		limit = "market"
	}
	s := fmt.Sprintf("%s/%d %s %d@%s", o.Member, o.ID, o.Side, o.Quantity, limit)
	switch o.Validity {
	case Day:
		return s
	case GoodTill:
		return s + " until=" + calendar.TimeOfDayOf(o.Until).String()
	default:
		return s + " " + o.Validity.String()
	}
}

// wellFormed refuses an order whose fields have no meaning. The member is checked apart.
func (o *Order) wellFormed() error {
	var fault string
	switch {
	case o.ID == 0:
		fault = "ID is missing"
	case !o.Side.IsValid():
		fault = "Side must be Buy or Sell"
	case o.Validity > FOK:
		fault = "Validity is unknown"
	case !o.Origin.Account.IsValid():
		fault = "Account is unknown"
	case o.MarketToLimit && !o.Price.IsZero():
		fault = "MarketToLimit takes no Price"
	case (o.Validity == GoodTill) == o.Until.IsZero():
		fault = "Until and the GoodTill Validity go together"
	default:
		return nil
	}
	return faults.Invalid("order", fault)
}

// Change is a modification of a live order, which keeps its side, validity and origin. Give both
// Quantity and Price, even if one stays as it is.
type Change struct {
	Member trading.Member  `json:"member"`
	ID     trading.OrderID `json:"id"`
	// Quantity is the new total, fills included.
	Quantity trading.Quantity `json:"quantity"`
	Price    price.Price      `json:"price"`
}
