package book

import (
	"cmp"

	"github.com/hicert-go/hicert/internal/ladder"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// staging is what the book knows about the open RFE, beside the staged orders themselves.
type staging struct {
	// barrier is a rank behind every order from before the RFE, and ahead of all others.
	barrier uint64
	// waiting counts the staged orders that reach the quote. It is zero with no RFE open.
	waiting bySide[int32]
	lists   *lists
}

// idle reports whether no order waits for the quote.
func (s *staging) idle() bool { return s.waiting == bySide[int32]{} }

// fromBefore reports whether o was in the book before the RFE opened.
func (s *staging) fromBefore(o *ladder.Entry) bool { return o.Rank < s.barrier }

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
	e.RFE, _ = b.rfe.Open(e.Time) // none is open, since nothing matches during one
	b.due = min(b.due, b.timeout())
}

func (b *Book) stage(o *ladder.Entry) {
	b.orders.Stage(o)
	if b.quote.reachedBy(o) {
		*b.staging.waiting.of(o.Side)++
	}
}

// stopWaiting comes before an order is cancelled or changed.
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
// changes ranks behind the orders from before the RFE, and ahead of the rest (art. 15 ii). If the
// answer is refused, the RFE stays open.
func (b *Book) ValidateWith(n rfe.Number, q trading.Quote) error {
	if err := b.answerable(n); err != nil {
		return err
	}
	q.RFE = true
	if err := b.checkQuote(q); err != nil {
		return err
	}
	b.setQuote(q, b.staging.barrier, b.nextRank())
	b.validated()
	return nil
}

func (b *Book) answerable(n rfe.Number) error {
	if err := b.Advance(); err != nil {
		return err
	}
	return b.rfe.Check(b.time(), n)
}

// withdrawIdleRFE ends an RFE early once no order waits for the quote, which stays.
func (b *Book) withdrawIdleRFE() {
	if b.staging.idle() && b.rfe.IsOpen() {
		b.withdrawRFE()
	}
}

func (b *Book) withdrawRFE() {
	b.closeRFE(rfe.Withdrawn)
	b.release(&pass{within: b.quoteRange()}, b.unstage())
}

func (b *Book) timeOutRFE() {
	e := b.emitClosed()
	e.Result, _ = b.rfe.Expire(nanos.Time(b.timeout()))
	b.missValidation(CauseTimeout)
}

func (b *Book) closeRFE(outcome rfe.Outcome) {
	e := b.emitClosed()
	e.Result, _ = b.rfe.Close(e.Time, e.RFE.Number, outcome) // it is open, or it would have timed out
}

func (b *Book) emitClosed() *Event {
	b.staging.waiting = bySide[int32]{}
	e := b.emitSpecialist(RFEClosed)
	e.RFE = b.rfe.Last
	return e
}
