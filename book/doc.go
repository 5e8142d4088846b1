// Package book is the matching core for one instrument: articles 12 to 19 of the rules.
//
// A [Book] takes commands and gives events. A command returns an error, usually a
// [trading.Refusal], if it is refused, and then it has changed nothing. All that happens goes to
// an outbox, which [Book.Events] drains. The book has no goroutine: each call reads the clock
// once, and first fires the timers that have come due, with the times at which they were due.
// [Book.NextDeadline] says when that is next.
//
// # Matching
//
// Orders and the two sides of the Specialist's quote rank by price, then time. They trade only in
// continuous trading, while the quote stands, and at a price from its bid to its ask. An order
// against the quote trades at the quote's price, and two orders at the earlier one's.
//
// If the quote carries the RFE flag, an order that reaches it is staged and the Specialist gets a
// Request for Execution. Nothing trades until it answers with [Book.Validate] or
// [Book.ValidateWith], or 600 ms pass and the quote is removed.
//
// A trade that would breach Limit 2 does not happen: its cause is cancelled, and trading is
// suspended for 90 seconds. The close empties the book and sets the next day's limits.
//
// # Without a book
//
// A [Checker] puts an order through the entry checks with no book and no clock.
//
// # Time
//
// A clock that steps back is taken to stand still. So is one outside the years 1981 to 2199,
// and while it is there commands fail with [calendar.ErrRange].
package book
