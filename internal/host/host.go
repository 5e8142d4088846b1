// Package host names the controls that a market gives to packages journal and live.
package host

import (
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/history"
	"github.com/hicert-go/hicert/internal/inside"
	"github.com/hicert-go/hicert/market"
)

// Market is a market's controls.
type Market interface {
	// Now returns the time up to which its timers have fired.
	Now() time.Time
	// SwapClock puts it on another clock, and returns the one that it had.
	SwapClock(calendar.Clock) calendar.Clock
	// ReadClock reads the clock, and fires no timer.
	ReadClock()
	// Step fires timers that are due by the last reading. After some thousands of events it stops at
	// the end of an instant, and reports that there may be more.
	Step() (more bool)
	// AnyRFE reports whether an RFE is open in any instrument. It fires no timer.
	AnyRFE() bool

	// Next takes the oldest event from the outbox, or returns nil. It fires no timer.
	Next() *book.Event
	// Discard empties the outbox.
	Discard()
	// History makes it keep its events from now on, and returns them. It goes on from earlier, if
	// that ends where the market stands, and otherwise from the events in the outbox.
	History(earlier *history.Log) *history.Log
	// Keys counts the keys that it has remembered. A refusal that raises it must be recorded.
	Keys() uint64
	// Retention returns how many events are to be kept.
	Retention() int
}

// Of returns the controls of the market behind a view.
func Of(view market.View) Market { return inside.Controls(view).(Market) }
