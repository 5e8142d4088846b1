package sim

import (
	"cmp"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/ticks"
	"github.com/hicert-go/hicert/trading"
)

// listing is what an agent knows of an instrument from the public feed, and what follows from that
// under the rules.
type listing struct {
	phase calendar.Phase
	quote trading.Quote // what is left of the Specialist's

	row         price.Band // the prices on the tick in the reference price's row of the table
	tick        int64      // that row's
	ticks       book.TickRule
	band        price.Band // the prices on the tick within Limit 1
	maxQuantity trading.Quantity
	maxTurnover price.Price
	owed        spread.Terms

	static price.Price
	book.Listing
}

func (l *listing) follow(e *book.Event, rules *market.Rules) {
	switch e.Kind {
	case book.Quoted:
		l.quote = e.Quote
	case book.Traded:
		l.quote = l.quote.After(e.Trade)
	case book.Unquoted:
		l.quote = trading.Quote{}
	case book.PhaseChanged:
		l.phase = e.Phase
	case book.Listed:
		l.Listing, _ = e.Terms.Listing()
		l.phase, l.quote, l.static = e.Phase, trading.Quote{}, l.Instrument.Reference
		l.derive(rules)
	case book.TermsChanged:
		if terms, ok := e.Terms.Listing(); ok {
			l.Listing = terms
			l.derive(rules)
		}
	case book.ReferenceSet:
		l.Instrument.Reference, l.static = e.Price, e.Price
		l.derive(rules)
	case book.StaticSet:
		l.static = e.Price
		l.derive(rules)
	default:
	}
}

// derive works out the day's limits and obligations. A notice overrides the tables (art. 16, 19).
func (l *listing) derive(rules *market.Rules) {
	l.Instrument = l.Instrument.WithDefaults()
	notice := cmp.Or(l.Notice, &book.Notice{})
	l.ticks = rules.Book.Ticks
	if own, err := ticks.NewTable(notice.Ticks); err == nil && len(notice.Ticks) > 0 {
		l.ticks = own
	}
	l.row = price.Band{Low: price.Max(), High: price.Price{}} // empty, for a host's own rule
	if table, ok := l.ticks.(ticks.Table); ok {
		row := table.Band(l.Instrument.Reference)
		l.row, l.tick = price.Band{Low: l.up(row.Low.Units()), High: l.down(row.High.Units())}, table.Tick(l.Instrument.Reference).Units()
	}
	day := rules.Book.Limits.Terms(l.Instrument.Type.Class(), l.Instrument.Reference)
	l.maxQuantity = min(cmp.Or(notice.MaxQuantity, day.MaxQuantity), trading.MaxQuantity)
	l.maxTurnover = cmp.Or(notice.MaxTurnover, day.MaxTurnover)
	limit1 := cmp.Or(notice.Limit1, day.Limit1).Band(l.static)
	l.band = price.Band{Low: l.up(max(limit1.Low.Units(), 1)), High: l.down(limit1.High.Units())}
	l.owed, _ = rules.Spread.Terms(l.Instrument) // the venue has listed the instrument, so it is valid
	l.owed.MaxSpread = cmp.Or(l.MaxSpread, l.owed.MaxSpread)
}

// up and down round so many hundred-millionths to the tick. They give zero beyond the table.
func (l *listing) up(units int64) price.Price {
	if l.row.Contains(price.FromUnits(units)) { // as most are, which spares a search of the table
		return price.FromUnits(units - 1 - (units-1)%l.tick + l.tick)
	}
	p, _ := l.ticks.Up(price.FromUnits(units))
	return p
}

func (l *listing) down(units int64) price.Price {
	if l.row.Contains(price.FromUnits(units)) {
		return price.FromUnits(units - units%l.tick)
	}
	p, _ := l.ticks.Down(price.FromUnits(units))
	return p
}

// size returns wanted in whole lots, rounded up, but no more than Trading Guide §7 allows at p.
func (l *listing) size(wanted trading.Quantity, p price.Price) trading.Quantity {
	lot := l.Instrument.Lot
	most := min(l.maxQuantity, trading.Quantity(l.maxTurnover.Units()/max(p.Units(), 1)))
	if lot == 1 {
		return min(wanted, most)
	}
	return min(min(wanted, most)+lot-1, most) / lot * lot
}

// worth returns how many pieces cost about so many euros, and at least one.
func (l *listing) worth(euros int64) trading.Quantity {
	return trading.Quantity(max(euros*100_000_000/max(l.Instrument.Reference.Units(), 1), 1))
}

func (l *listing) takesQuotes() bool {
	return l.phase == calendar.PreTrading || l.phase == calendar.Continuous
}

// step returns the price n ticks above p, or below it if n is negative.
func (l *listing) step(p price.Price, n int64) price.Price {
	for ; n > 0; n-- {
		p = l.up(p.Units() + 1)
	}
	for ; n < 0; n++ {
		p = l.down(p.Units() - 1)
	}
	return p
}
