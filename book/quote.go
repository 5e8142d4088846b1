package book

import (
	"fmt"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/ladder"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// quote is the Specialist's quote. Its sides rank with the orders but are kept apart from them,
// so that a new quote costs the same however deep the book is.
type quote struct {
	sides bySide[ladder.Entry]
	// changed is when each side last changed, as a rank. It differs from the side's own Rank after a
	// validation, which gives the side an earlier place in the queue (art. 15 ii). It decides who caused
	// a breach of Limit 2.
	changed bySide[uint64]
	flagged bool
}

func (q *quote) side(s trading.Side) *ladder.Entry { return q.sides.of(s) }

func (q *quote) exists() bool { return q.side(trading.Buy).Open > 0 || q.side(trading.Sell).Open > 0 }

func (q *quote) value() trading.Quote {
	side := func(s trading.Side) (v trading.QuoteSide) {
		if e := q.side(s); e.Open > 0 {
			v = trading.QuoteSide{Quantity: trading.Quantity(e.Open), Price: e.Price}
		}
		return v
	}
	return trading.Quote{Bid: side(trading.Buy), Ask: side(trading.Sell), RFE: q.flagged && q.exists()}
}

// set changes one side, which takes rank as its place in the queue and now as the time of its last
// change. With the same price and open quantity it keeps both as they were.
func (q *quote) set(s trading.Side, to trading.QuoteSide, rank, now uint64) {
	if e := q.side(s); e.Price != to.Price || e.Open != int32(to.Quantity) {
		e.Price, e.Open, e.Rank, *q.changed.of(s) = to.Price, int32(to.Quantity), rank, now
	}
}

// reachedBy reports whether order o would trade with the quote.
func (q *quote) reachedBy(o *ladder.Entry) bool {
	facing := q.side(o.Side.Opposite())
	return facing.Open > 0 && o.Accepts(facing.Price)
}

// quoted reports whether every side that the Specialist owes has quantity. Without that, continuous
// trading takes no order and starts no matching (art. 15 a, b).
func (b *Book) quoted() bool {
	return b.quote.side(trading.Buy).Open > 0 &&
		(b.quote.side(trading.Sell).Open > 0 || b.instrument.Method == trading.BidOnly)
}

// quoteRange returns the prices at which orders may trade: from bid to ask (art. 15 a), or from
// the bid up (art. 15 b).
func (b *Book) quoteRange() price.Band {
	r := price.Band{Low: b.quote.side(trading.Buy).Price, High: b.quote.side(trading.Sell).Price}
	if b.instrument.Method == trading.BidOnly {
		r.High = price.Max()
	}
	return r
}

// Quote enters the Specialist's quote, in place of any other. While an RFE is open it is refused:
// use [Book.ValidateWith].
func (b *Book) Quote(q trading.Quote) error {
	if err := b.Advance(); err != nil {
		return err
	}
	switch {
	case b.phase != calendar.Continuous && b.phase != calendar.PreTrading:
		return b.wrongPhase()
	case b.rfe.IsOpen():
		return faults.Say("RFE ").Number(uint64(b.rfe.Last.Number)).Say(" is open, so a quote must validate it").Refuse(trading.ErrRFEOpen, "art. 15")
	case q.RFE && !b.instrument.RFE:
		return faults.Refuse(trading.ErrRFENotAllowed, "the instrument was admitted without RFE", "art. 6")
	}
	if err := b.checkQuote(q); err != nil {
		return err
	}
	rank := b.nextRank()
	b.setQuote(q, rank, rank)
	if b.orders.Len() > 0 {
		b.resumeMatching()
		b.publishLevels()
	}
	return nil
}

func (b *Book) checkQuote(q trading.Quote) error {
	bidOnly := b.instrument.Method == trading.BidOnly
	if q.Bid.IsZero() || q.Ask.IsZero() != bidOnly {
		return faults.Refuse(trading.ErrSides, fmt.Sprintf("quote %s does not fit a %s instrument", q, b.instrument.Method), "art. 15")
	}
	if err := b.checker.check(q.Bid.Quantity, q.Bid.Price); err != nil || bidOnly {
		return err
	}
	if err := b.checker.check(q.Ask.Quantity, q.Ask.Price); err != nil {
		return err
	}
	if !q.Bid.Price.Less(q.Ask.Price) {
		return faults.Refuse(trading.ErrCrossed, fmt.Sprintf("bid %s is not below ask %s", q.Bid.Price, q.Ask.Price), "art. 15")
	}
	return nil
}

func (b *Book) setQuote(q trading.Quote, rank, now uint64) {
	b.quote.set(trading.Buy, q.Bid, rank, now)
	b.quote.set(trading.Sell, q.Ask, rank, now)
	b.quote.flagged = q.RFE
	b.prices.Sample(q)
	b.emitSpecialist(Quoted).Quote = q
}

// Unquote removes the quote, in any phase. During an RFE that is a missed validation.
func (b *Book) Unquote() error {
	if err := b.Advance(); err != nil {
		return err
	}
	if !b.quote.exists() {
		return faults.Refuse(trading.ErrUnknown, "there is no quote to remove", "")
	}
	b.pullQuote(CauseRequested)
	b.publishLevels()
	return nil
}

// pullQuote removes the quote at the Specialist's wish. During an RFE that counts as a missed validation
// (art. 15 i).
func (b *Book) pullQuote(cause Cause) {
	if b.rfe.IsOpen() {
		b.closeRFE(rfe.Unquoted)
		b.missValidation(cause)
	} else {
		b.removeQuote(cause)
	}
}

func (b *Book) removeQuote(cause Cause) {
	e := b.emitSpecialist(Unquoted)
	e.Quote, e.Cause = b.quote.value(), cause
	b.quote.side(trading.Buy).Open, b.quote.side(trading.Sell).Open = 0, 0
}

func (b *Book) emitSpecialist(kind Kind) *Event {
	e := b.emit(kind)
	e.Member = b.instrument.Specialist
	return e
}
