// Package host names the controls that a market gives to packages journal and live, and a journal to live.
package host

import (
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/history"
	"github.com/hicert-go/hicert/internal/inside"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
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

	// ApplyEach is ApplyBatch into answers. It calls after as soon as each command has its own.
	ApplyEach(commands []market.Command, answers []error, after func(i int))

	// StoredQuote reads a binary record into q and returns its time, if it is a Specialist's quote in
	// one of its instruments. Otherwise it returns 0. It is much faster than the record's own reader.
	StoredQuote(record []byte, q *market.Quote) (unixNano int64)

	// These start Snapshot, PictureFor and Report as walks.
	WalkSnapshot() (inside.Walk[[]byte], error)
	WalkPicture(trading.Member) (inside.Walk[market.MemberPicture], error)
	WalkReport() (inside.Walk[market.Report], error)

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

// Journal is a journal's controls, with which matching can go on while the disk syncs. Only Await may be
// called beside the others.
type Journal interface {
	// Stage and StageBatch carry out commands, whose records and answers are not yet durable.
	Stage(market.Command) error
	StageBatch([]market.Command) []error
	// Submit fires the timers that are due, empties the outbox, and returns the number of the batch
	// that will make all so far durable.
	Submit() (batch uint64)
	// Await returns once that batch is durable or the journal has failed, with the last one that is.
	Await(batch uint64) (durable uint64, err error)
	// Compact starts a compaction, or joins one. Once step has reported that it is done, any
	// goroutine may wait for the result.
	Compact() (step func(instruments int) (done bool), result func() error, err error)
}

// JournalOf returns the controls of an engine that is a journal, or nil. Package journal sets it once,
// when the program starts.
var JournalOf func(market.View) Journal
