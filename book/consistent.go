package book

import (
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/ladder"
	"github.com/hicert-go/hicert/trading"
)

// consistent checks what the matching code takes for granted between two commands. Restore calls it to
// refuse a snapshot whose checksum is right but whose state would break that code.
func (b *Book) consistent() error {
	var f faults.List
	b.checkDay(&f)
	b.checkStandingQuote(&f)
	if bid, ask := b.best(trading.Buy), b.best(trading.Sell); b.phase == calendar.Continuous && b.quoted() {
		f.Require(ask == nil || bid.Price.Less(ask.Price), "the book is crossed")
	}
	if r := b.rfe; r.IsOpen() {
		f.Require(b.phase == calendar.Continuous && b.quoted() && b.quote.flagged && !b.staging.idle(), "nothing waits for the RFE")
		f.Require(r.Last.Number > 0 && !r.Opened.After(b.time()) && !r.Last.Deadline.Before(b.time()) &&
			r.Last.Deadline.Sub(r.Opened) <= 24*time.Hour, "the RFE's times are impossible")
		f.Require(isFreePlace(b.staging.barrier) && b.staging.barrier <= justBehind(b.rank), "the RFE's priority is impossible")
	}
	return f.Err("book")
}

func (b *Book) checkDay(f *faults.List) {
	d, today := &b.day, calendar.DateOf(b.time())
	f.Require(b.due > b.now, "a timer is overdue")
	f.Require(d.resumes == never || d.session == calendar.Continuous && d.resumes-b.now <= int64(24*time.Hour), "the suspension is impossible")
	inSession := d.session == calendar.PreTrading || d.session == calendar.Continuous
	f.Require(inSession || b.orders.Len() == 0 && !b.quote.exists(), "orders or a quote have outlived the close")
	switch {
	case inSession:
		f.Require(d.date == today && b.rules.Calendar.IsOpen(today), "the session is not today's")
	case d.session == calendar.Closed:
		f.Require(d.date == b.rules.Calendar.OnOrAfter(today) || d.date == b.rules.Calendar.Add(today, 1), "the next day is not next")
	default:
		f.Require(d.session == calendar.Delisted, "the phase is impossible")
	}
}

func (b *Book) checkStandingQuote(f *faults.List) {
	for _, side := range bothSides {
		if e := b.quote.side(side); e.Open > 0 {
			f.Require(e.Price.IsPositive() && trading.Quantity(e.Open) <= trading.MaxQuantity &&
				e.Rank <= *b.quote.changed.of(side) && *b.quote.changed.of(side) <= b.rank, "a side of the quote is impossible")
		}
	}
	q := b.quote.value()
	f.Require(q.Ask.IsZero() || b.instrument.Method == trading.BidOffer && q.Bid.Price.Less(q.Ask.Price), "the ask is impossible")
	f.Require(!q.RFE || b.instrument.RFE, "the quote may not be flagged")
}

// belongs reports whether a restored order is where commands would have put it. An order that came
// during the open RFE is staged, and an older one only if it reaches the quote (art. 15 a 2). IOC and
// FOK orders do not rest, so they can only be of the first sort.
func (b *Book) belongs(o *ladder.Entry) bool {
	if b.rfe.IsOpen() && b.staging.cameDuring(o) {
		return o.Staged
	}
	return !validity(o).immediate() && o.Staged == (b.rfe.IsOpen() && b.quote.reachedBy(o))
}
