// Package book is the matching core for one instrument: articles 12 to 19 of the rules.
//
// A [Book] takes commands and gives events. A command returns an error, usually a
// [trading.Refusal], if it is refused, and then the command itself has changed nothing. All that
// happens goes to an outbox, which [Book.Events] drains. The book has no goroutine: each call, even
// one that is refused, first reads the clock and fires the timers that have come due, with the
// times at which they were due. [Book.NextDeadline] says when that is next.
//
// # Matching
//
// Orders and the two sides of the Specialist's quote rank by price, then time. They trade only in
// continuous trading, and at a price from the quote's bid to its ask, or from the bid up if the
// instrument is bid-only. An order against the quote trades at the quote's price. Two orders trade
// at the earlier one's, brought into that range if need be. With no quote, matching does not start.
//
// If the quote carries the RFE flag, an order that reaches it is staged and the Specialist gets a
// Request for Execution (RFE). Nothing trades while that is open. The Specialist answers with
// [Book.Validate] or [Book.ValidateWith]. If 600 ms pass first, the quote is removed, and the orders
// that cross trade with each other within its last prices. An RFE also ends if the quote is
// removed, if no order waits for it any more, or if trading stops.
//
// A trade that would breach Limit 2 does not happen: its cause is cancelled, and trading is
// suspended for 90 seconds. The close empties the book and sets the next day's limits.
//
// # Without a book
//
// A [Checker] puts an order through the entry checks with no book and no clock. A router calls
// [Checker.Round] to put a client's price on the tick, and [Checker.CheckAt] for hours and maturity.
//
// # Time
//
// A clock that steps back is taken to stand still. So is one outside the years 1981 to 2199,
// and while it is there commands fail with [calendar.ErrRange].
package book
