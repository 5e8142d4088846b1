package trading

import "github.com/hicert-go/hicert/price"

// Reason is why a command was refused, as a short code. Test for one with errors.Is.
type Reason string

// Error returns the code.
func (r Reason) Error() string { return string(r) }

// The reasons for refusing an order or a quote, in the order in which they are checked.
const (
	ErrInvalid       Reason = "invalid"         // malformed: a field is missing or has no meaning
	ErrDuplicate     Reason = "duplicate"       // the ID is that of one of the member's live orders
	ErrUnknown       Reason = "unknown"         // no such order, quote, trade or instrument
	ErrPhase         Reason = "phase"           // not taken in this phase
	ErrNoQuote       Reason = "no-quote"        // the instrument is not quoted
	ErrNoPrice       Reason = "no-price"        // a market-to-limit order faces an empty side
	ErrRFEOpen       Reason = "rfe-open"        // the Specialist must answer the RFE first
	ErrRFENotAllowed Reason = "rfe-not-allowed" // the instrument was admitted without RFE
	ErrNoRFE         Reason = "no-rfe"          // that RFE is not open
	ErrSides         Reason = "sides"           // the quote's sides do not fit the quoting method
	ErrQuantity      Reason = "quantity"        // not a positive multiple of the lot
	ErrTick          Reason = "tick"            // not a positive multiple of the tick
	ErrLimit1        Reason = "limit1"          // too far from the static price
	ErrMaxQuantity   Reason = "max-quantity"    // above the maximum quantity
	ErrMaxTurnover   Reason = "max-turnover"    // above the maximum turnover
	ErrCrossed       Reason = "crossed"         // the quote's bid is not below its ask
	ErrExpiry        Reason = "expiry"          // the good-till time is past, or after the close
	ErrFull          Reason = "full"            // a stated limit of the library is reached
)

// Refusal is the error for a refused command. Get it with errors.As for the figures.
type Refusal struct {
	Reason Reason `json:"reason"`
	Detail string `json:"detail"`
	// Rule is the article or section behind the refusal, if there is one.
	Rule string `json:"rule,omitzero"`

	// The figures that were tested and the bound that they failed, where the reason has them.
	Price       price.Price `json:"price,omitzero"`
	Quantity    Quantity    `json:"quantity,omitzero"`
	Lot         Quantity    `json:"lot,omitzero"`
	Tick        price.Price `json:"tick,omitzero"`
	Band        price.Band  `json:"band,omitzero"`
	MaxQuantity Quantity    `json:"maxQuantity,omitzero"`
	MaxTurnover price.Price `json:"maxTurnover,omitzero"`
}

// Error reads like "price 2.001 is off the 0.005 tick (Trading Guide §4)".
func (r *Refusal) Error() string {
	if r.Rule == "" {
		return r.Detail
	}
	return r.Detail + " (" + r.Rule + ")"
}

// Unwrap returns the reason.
func (r *Refusal) Unwrap() error { return r.Reason }
