package book

import (
	"cmp"

	"github.com/hicert-go/hicert/internal/ladder"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// staging is what the book knows about the open RFE, beside the staged orders themselves. An order is
// staged when it has been accepted but waits, off display, for the RFE to end (art. 15 a 2).
type staging struct {
	// barrier is the place in time priority at which the RFE opened: behind every order from before it,
	// and ahead of all others. A side of the quote that the validation changes takes this place.
	barrier uint64
	// waiting counts the staged orders that reach the quote. It is zero with no RFE open.
	waiting bySide[int32]
	lists   *lists
}

// idle reports whether no order waits for the quote.
func (s *staging) idle() bool { return s.waiting == bySide[int32]{} }

// fromBefore reports whether o was in the book before the RFE opened.
func (s *staging) fromBefore(o *ladder.Entry) bool { return o.Rank < s.barrier }

// cameDuring reports whether o opened the RFE, or was entered or changed while it was open.
func (s *staging) cameDuring(o *ladder.Entry) bool { return o.Rank > s.barrier }

// openRFE stages every order that reaches the flagged quote, and asks the Specialist to validate
// it (art. 15 a 2). An incoming order, if there is one, is the last of them.
func (b *Book) openRFE(incoming *ladder.Entry) {
	for _, side := range bothSides {
		for o := b.orders.Best(side); o != nil && b.quote.reachedBy(o); o = b.orders.Best(side) {
			b.orders.Unlink(o)
			b.stage(o)
		}
	}
	b.staging.barrier = justBehind(b.rank)
	if incoming != nil {
		b.staging.barrier = justAhead(incoming.Rank)
		b.stage(incoming)
	}
	b.rfe.Window = cmp.Or(b.notice.Timing.RFEWindow, b.rules.Timing.RFEWindow)
	e := b.emitSpecialist(RFEOpened)
	e.RFE, _ = b.rfe.Open(e.Time) // it cannot fail: only matching opens an RFE, and none runs during one
	b.due = min(b.due, b.timeout())
}

func (b *Book) stage(o *ladder.Entry) {
	b.orders.Stage(o)
	if b.quote.reachedBy(o) {
		*b.staging.waiting.of(o.Side)++
	}
}

// stopWaiting takes o out of the count of orders that wait for the quote. Call it before o is cancelled
// or changed, while o still has the price at which it was counted.
func (b *Book) stopWaiting(o *ladder.Entry) {
	if !b.staging.idle() && o.Staged && b.quote.reachedBy(o) {
		*b.staging.waiting.of(o.Side)--
	}
}

// Validate answers RFE n, and confirms the quote as it stands (art. 15 ii).
func (b *Book) Validate(n rfe.Number) error {
	if err := b.answerable(n); err != nil {
		return err
	}
	b.validated()
	return nil
}

// ValidateWith answers RFE n with new prices and quantities. The quote stays flagged. A side that
// changes ranks behind the orders from before the RFE, and ahead of the rest (art. 15 ii). If q fails
// the checks on a quote, the RFE stays open.
func (b *Book) ValidateWith(n rfe.Number, q trading.Quote) error {
	if err := b.answerable(n); err != nil {
		return err
	}
	q.RFE = true
	if err := b.checkQuote(q); err != nil {
		return err
	}
	whenRFEOpened, now := b.staging.barrier, b.nextRank()
	b.setQuote(q, whenRFEOpened, now)
	b.validated()
	return nil
}

func (b *Book) answerable(n rfe.Number) error {
	if err := b.Advance(); err != nil {
		return err
	}
	return b.rfe.Check(b.time(), n)
}

// withdrawIdleRFE ends an RFE early once no order waits for the quote, as when the last such order is
// cancelled (art. 15 a 2). The Specialist has missed nothing, so its quote stays.
func (b *Book) withdrawIdleRFE() {
	if b.staging.idle() && b.rfe.IsOpen() {
		b.withdrawRFE()
	}
}

func (b *Book) withdrawRFE() {
	b.closeRFE(rfe.Withdrawn)
	b.release(&pass{within: b.quoteRange()}, b.unstage())
}

// timeOutRFE ends an RFE that the Specialist has not answered in time (art. 15 i).
func (b *Book) timeOutRFE() {
	e := b.emitClosed()
	e.Result, _ = b.rfe.Expire(nanos.Time(b.timeout()))
	b.missValidation(CauseTimeout)
}

func (b *Book) closeRFE(outcome rfe.Outcome) {
	e := b.emitClosed()
	e.Result, _ = b.rfe.Close(e.Time, e.RFE.Number, outcome) // it cannot fail: a late RFE has timed out already
}

// emitClosed appends the event that ends the RFE, for the caller to give it a result. From then on no
// order waits for the quote.
func (b *Book) emitClosed() *Event {
	b.staging.waiting = bySide[int32]{}
	e := b.emitSpecialist(RFEClosed)
	e.RFE = b.rfe.Last
	return e
}
