package book

import (
	"github.com/hicert-go/hicert/internal/ladder"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// trade makes the largest trade between two entries at a price, unless that breaches Limit 2.
// The price becomes the dynamic price (art. 18 b).
func (b *Book) trade(x, y *ladder.Entry, at price.Price) {
	if b.checker.terms.BreachesLimit2(b.prices.Dynamic, at) {
		b.suspend(x, y, b.prices.Dynamic, at)
		return
	}
	b.prices.Dynamic = at
	b.trades++
	quantity := min(x.Open, y.Open)
	e := b.emit(Traded)
	t := &e.Trade
	t.ISIN, t.Number, t.Time = e.ISIN, b.trades, e.Time
	t.Quantity, t.Price = trading.Quantity(quantity), at
	if x.Side == trading.Sell {
		x, y = y, x
	}
	b.fill(x, quantity, &t.Buyer)
	b.fill(y, quantity, &t.Seller)
}

// fill takes quantity from e, whose rest keeps its priority (art. 15).
func (b *Book) fill(e *ladder.Entry, quantity int32, party *trading.Party) {
	if e.Quote {
		e.Open -= quantity
	} else {
		b.orders.Fill(e, quantity)
	}
	b.describe(party, e)
}

func (b *Book) describe(party *trading.Party, e *ladder.Entry) {
	party.Order, party.Open, party.Quote, party.Origin = e.ID, trading.Quantity(e.Open), e.Quote, e.Origin
	party.Member = b.instrument.Specialist
	if !e.Quote {
		party.Member = b.orders.Member(e)
	}
}

// suspend takes the place of a trade between x and y that would breach Limit 2. Art. 19 b cancels the
// order or quote that caused the breach, and stops trading for a while. The library takes the cause to
// be the one that was entered or changed last.
func (b *Book) suspend(x, y *ladder.Entry, dynamic, at price.Price) {
	e := b.emit(Breached)
	e.Price, e.MayDeclareStress = at, b.checker.terms.TriggersStress(dynamic, at)
	if b.lastChanged(y) > b.lastChanged(x) {
		x = y
	}
	if x.Quote {
		b.removeQuote(CauseLimit2)
	} else {
		b.cancel(x, CauseLimit2)
	}
	b.day.resumes = b.now + int64(b.timing().Suspension)
	b.due = min(b.due, b.day.resumes)
	b.updatePhase()
}

func (b *Book) lastChanged(e *ladder.Entry) uint64 {
	if e.Quote {
		return *b.quote.changed.of(e.Side)
	}
	return e.Rank
}
