package book

import (
	"cmp"
	"slices"

	"github.com/hicert-go/hicert/calendar"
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
	waiting int
	// Room for the lists at the end of an RFE, kept to spare allocations.
	staged, scratch []*ladder.Entry
}

// openRFE stages every order that reaches the flagged quote, and asks the Specialist to validate
// it (art. 15 a 2). An incoming order, if there is one, is the last of them.
func (b *Book) openRFE(incoming *ladder.Entry) {
	for _, side := range bothSides {
		for o := b.orders.Best(side); o != nil && b.quote.reachedBy(o); o = b.orders.Best(side) {
			b.orders.Unlink(o)
			b.stage(o)
		}
	}
	b.staging.barrier = b.rank + 1
	if incoming != nil {
		b.staging.barrier = incoming.Rank - 1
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
		b.staging.waiting++
	}
}

// stopWaiting comes before an order is cancelled or changed.
func (b *Book) stopWaiting(o *ladder.Entry) {
	if b.staging.waiting > 0 && o.Staged && b.quote.reachedBy(o) {
		b.staging.waiting--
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

// validated is art. 15 ii: the staged orders meet the quote first, and then each other.
func (b *Book) validated() {
	b.closeRFE(rfe.Validated)
	p, staged := pass{within: b.quoteRange()}, b.unstage()
	b.takeTurns(&p, staged)
	b.release(&p, staged)
	b.publishLevels()
}

// missValidation is art. 15 i: the quote goes, and orders still trade within its last range.
func (b *Book) missValidation(cause Cause) {
	p := pass{within: b.quoteRange(), missed: true}
	b.removeQuote(cause)
	b.release(&p, b.unstage())
}

// withdrawIdleRFE ends an RFE early once no order waits for the quote, which stays.
func (b *Book) withdrawIdleRFE() {
	if b.staging.waiting == 0 && b.rfe.IsOpen() {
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
	b.staging.waiting = 0
	e := b.emitSpecialist(RFEClosed)
	e.RFE = b.rfe.Last
	return e
}

// unstage empties the staging area, and returns its orders by time priority.
func (b *Book) unstage() []*ladder.Entry {
	b.staging.staged = b.orders.Unstage(b.staging.staged[:0])
	slices.SortFunc(b.staging.staged, ladder.ByTime)
	return b.staging.staged
}

// takeTurns lets each taker match against what is on display: first the side with the oldest
// taker, in price-time order, then the other. The takers are the staged orders, and the resting
// ones that now reach the quote. Staged orders from before the RFE are back on display.
func (b *Book) takeTurns(p *pass, staged []*ladder.Entry) {
	takers := b.staging.scratch[:0]
	takers = append(takers, staged...)
	for _, side := range bothSides {
		for o := b.orders.Best(side); o != nil && b.quote.reachedBy(o); o = b.orders.Next(o) {
			takers = append(takers, o)
		}
	}
	for _, o := range staged {
		if o.Rank < b.staging.barrier {
			o.Staged = false
			b.orders.Show(o)
		}
	}
	sortBySide(takers, slices.MinFunc(takers, ladder.ByTime).Side)
	for _, taker := range takers {
		if taker.Open > 0 && b.phase == calendar.Continuous {
			b.take(p, taker)
		}
	}
	clear(takers)
	b.staging.scratch = takers
}

// sortBySide puts one side first, and each in price-time order.
func sortBySide(orders []*ladder.Entry, first trading.Side) {
	if len(orders) < 2 {
		return
	}
	slices.SortFunc(orders, func(x, y *ladder.Entry) int {
		if x.Side == y.Side {
			return ladder.ByPriceTime(x, y)
		}
		if x.Side == first {
			return -1
		}
		return 1
	})
}

// release ends every RFE. Staged orders, book and quote uncross together, if trading goes on.
// Then the rests of IOC and FOK orders are cancelled, and the others stay with their priority.
func (b *Book) release(p *pass, staged []*ladder.Entry) {
	foks, sells := b.staging.scratch[:0], 0
	for _, o := range staged {
		switch {
		case o.Open == 0 || o.Shown():
		case validity(o) == FOK:
			if foks = append(foks, o); o.Side == trading.Sell {
				sells++
			}
		default:
			b.orders.Show(o)
		}
	}
	sortBySide(foks, trading.Sell)
	p.foks[trading.Sell&1], p.foks[trading.Buy&1] = foks[:sells], foks[sells:]
	b.uncross(p)
	for _, o := range staged {
		o.Staged = false
		b.cancelImmediate(o)
	}
	clear(staged)
	clear(foks)
	b.staging.scratch = foks
}
