package hicerttest

import (
	"fmt"
	"time"

	"github.com/hicert-go/hicert/calendar"
)

// Invariant names something that must hold in any stream of commands and events. Test for one
// with errors.Is.
type Invariant string

// The invariants, each with its article.
const (
	// Quantity is conserved: an order trades or is cancelled for no more and no less than it has.
	QuantityConserved Invariant = "quantity is conserved (art. 15)"
	// An accepted command has its event, and no such event comes without its command.
	CommandsAnswered Invariant = "events answer commands (art. 16)"
	// What is accepted has a free ID, passes the entry checks, and comes in a phase that takes it.
	EntryChecked Invariant = "only admissible orders and quotes enter (art. 14, 16, 19 a)"
	// No order trades beyond its own limit.
	WithinLimit Invariant = "no trade outside an order's limit (art. 16)"
	// No trade is outside the range with which its pass began.
	WithinRange Invariant = "no trade outside the quote's range (art. 15 a, b)"
	// No trade is too far from the dynamic price.
	WithinLimit2 Invariant = "no trade beyond Limit 2 (art. 19 b)"
	// No entry trades ahead of a better one, but for the takers after a validation, which meet
	// only what is on display, and for FOK orders, which skip each other.
	PriceTimePriority Invariant = "price-time priority holds (art. 15 a)"
	// No order trades while the quote's side stands ahead of it, not even after a validation.
	QuoteKeepsPriority Invariant = "no order trades ahead of a quote side that outranks it (art. 15 ii)"
	// An order against the quote trades at the quote's price.
	QuotePrice Invariant = "the quote trades at its own price (art. 15 a)"
	// Two orders trade at the earlier one's price, or at the nearer edge of the range.
	EarlierPrice Invariant = "two orders trade at the earlier one's price (art. 15 a)"
	// Trades happen in continuous trading only.
	OnlyContinuous Invariant = "no trade outside continuous trading (art. 14, 15)"
	// Nothing trades while an RFE is open.
	NoTradeDuringRFE Invariant = "no trade during an RFE (art. 15 a 2)"
	// A pass needs a quote at its start, but for the one after a missed validation.
	NoTradeUnquoted Invariant = "no trade without a quote (art. 15 a)"
	// A flagged quote trades only in the pass after its validation.
	FlaggedValidated Invariant = "a flagged quote trades only once validated (art. 15 a 2)"
	// RFEs are numbered in turn, and each closes once, within 600 ms.
	RFEClosesOnce Invariant = "every RFE closes once, within its window (art. 15)"
	// A FOK order fills whole or not at all.
	FOKAllOrNothing Invariant = "a FOK order is all or nothing (Trading Guide §3)"
	// No IOC or FOK order is live, unless it waits for an RFE.
	IOCNeverRests Invariant = "an IOC order never rests (Trading Guide §3)"
	// A good-till order goes at its time, and not before.
	ExpiresOnTime Invariant = "a good-till order expires on time (Trading Guide §3)"
	// The display is not crossed while the instrument is quoted and trading.
	NotCrossed Invariant = "the displayed book is not crossed (art. 15)"
	// The display is what the events imply, with no staged order.
	DisplayAgrees Invariant = "the display agrees with the events (art. 15)"
	// A refused command has no event, and leaves the display alone.
	RefusalChangesNothing Invariant = "a refusal changes nothing (art. 16)"
	// The close comes on time, and no order, quote or RFE is left after it.
	NothingOutlivesClose Invariant = "nothing outlives the close (art. 15)"
)

// Error returns the invariant's text.
func (i Invariant) Error() string { return string(i) }

// Violation is the error for a broken invariant.
type Violation struct {
	Invariant Invariant `json:"invariant"`
	Time      time.Time `json:"time"`
	Detail    string    `json:"detail"`
}

func (v *Violation) Error() string {
	return fmt.Sprintf("at %s, against %q: %s", calendar.TimeOfDayOf(v.Time), string(v.Invariant), v.Detail)
}

// Unwrap returns the invariant.
func (v *Violation) Unwrap() error { return v.Invariant }
