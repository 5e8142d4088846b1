// Package inside is what the library's layers ask of each other beyond the public API, where every
// name is a promise for good. It lies below them all, so it takes their types as parameters.
package inside

import (
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/revision"
	"github.com/hicert-go/hicert/trading"
)

// Link joins a book to its market. The market gives it to the book as its clock. The book then
// makes itself in Book, beside what the market keeps about it, and sets Controls.
type Link[Book, Controls any] struct {
	Controls Controls
	calendar.ManualClock
	Book     Book
	Revision *revision.Revision
}

// BookControls is what only a market may do with a book.
type BookControls[Notice, Option any] interface {
	// Waiting reports whether an order on that side waits for the end of the open RFE.
	Waiting(side trading.Side) bool
	// Touch reads from each cache line that a quote needs, and returns a sum that means nothing.
	Touch() uint64
	// Halted reports whether a halt stands, which a closed book does not show in its phase.
	Halted() bool
	// Notice returns a copy of the exceptions in force, or nil.
	Notice() *Notice
	// Amend gives a closed book the rules in these options.
	Amend([]Option)
	// GoDown suspends trading for an outage, and ComeBack ends that. Both go within one command.
	GoDown(dropQuote bool)
	ComeBack()
}
