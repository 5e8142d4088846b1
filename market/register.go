package market

import (
	"slices"
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/nanos"
	"github.com/hicert-go/hicert/mistrade"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// register is an instrument's trades that have not yet settled, in order. They are kept because a
// mistrade (art. 22) or a knock-out (art. 21) may still bust them. Their numbers are not stored: they
// run without a gap up to last.
type register struct {
	trades []entry
	last   trading.TradeNumber
	// settled is the latest trade that has left the register and was not busted.
	settled *settledTrade
}

// settledTrade is kept so that a late knock-out can report that it came too late for some trades. A
// snapshot of version 1 did not store it, and then only its number is known.
type settledTrade struct {
	number trading.TradeNumber
	entry
}

// entry is a trade, packed.
type entry struct {
	time             int64
	price            price.Price
	buyer, seller    party
	quantity         int32
	settles          calendar.Date
	busted, filtered bool
	// After an amendment has shortened the settlement lag, a trade can settle before an earlier one. To
	// keep the numbers without a gap it stays in the register, marked as settled, and is passed over.
	settled bool
}

type party struct {
	member trading.Member
	order  trading.OrderID
	open   int32
	origin trading.Origin
	quote  bool
}

func pack(p *trading.Party) party { return party{p.Member, p.Order, int32(p.Open), p.Origin, p.Quote} }

func (p party) unpack() trading.Party {
	return trading.Party{Member: p.member, Order: p.order, Open: trading.Quantity(p.open), Origin: p.origin, Quote: p.quote}
}

func (m *Market) record(l *listing, t *trading.Trade) {
	r := &l.register
	r.last, r.trades = t.Number, append(r.trades, entry{
		time: t.Time.UnixNano(), price: t.Price, buyer: pack(&t.Buyer), seller: pack(&t.Seller), quantity: int32(t.Quantity),
		settles: m.settlementDate(l.date), filtered: t.Buyer.Member == t.Seller.Member && m.member(t.Buyer.Member).filters,
	})
}

func (m *Market) settlementDate(traded calendar.Date) calendar.Date {
	if m.traded != traded {
		m.traded, m.settles = traded, m.rules.Book.Settlement.Add(traded, m.rules.SettlementDays)
	}
	return m.settles
}

func (r *register) dropSettled(today calendar.Date) {
	latest := -1
	for i := range r.trades {
		e := &r.trades[i]
		e.settled = e.settles.Before(today)
		if e.settled && !e.busted {
			latest = i
		}
	}
	if latest >= 0 && (r.settled == nil || r.settled.number < r.number(latest)) {
		r.settled = &settledTrade{r.number(latest), r.trades[latest]}
	}
	gone := 0
	for gone < len(r.trades) && r.trades[gone].settled {
		gone++
	}
	r.trades = slices.Delete(r.trades, 0, gone)
	if len(r.trades) == 0 {
		r.trades = nil
	}
}

// putOff moves the settlement dates after an amendment has closed some settlement days. Each trade
// settles as many open days after it was made as it would have by the old calendar.
func (r *register) putOff(old, amended calendar.Calendar) {
	for i := range r.trades {
		e := &r.trades[i]
		traded := calendar.DateOf(nanos.Time(e.time))
		e.settles = amended.Add(traded, old.Count(traded.AddDays(1), e.settles))
	}
}

func (r *register) number(i int) trading.TradeNumber {
	return r.last - trading.TradeNumber(len(r.trades)-1-i)
}

func (r *register) find(n trading.TradeNumber) *entry {
	if n > r.last || r.last-n >= trading.TradeNumber(len(r.trades)) {
		return nil
	}
	return &r.trades[len(r.trades)-1-int(r.last-n)]
}

// since returns the numbers of the trades made at t or later that can still be busted.
func (r *register) since(t time.Time) (numbers []trading.TradeNumber) {
	for i := range r.trades {
		if e := &r.trades[i]; e.time >= t.UnixNano() && !e.busted && !e.settled {
			numbers = append(numbers, r.number(i))
		}
	}
	return numbers
}

// Last and Find make a listing a mistrade.Register.
func (l *listing) Last() trading.TradeNumber { return l.register.last }

func (l *listing) Find(n trading.TradeNumber) (mistrade.Record, bool) {
	e := l.register.find(n)
	if e == nil || e.settled {
		return mistrade.Record{}, false
	}
	return mistrade.Record{Busted: e.busted, Trade: e.unpack(l.isin, n)}, true
}

func (e *entry) unpack(isin trading.ISIN, n trading.TradeNumber) trading.Trade {
	return trading.Trade{
		ISIN: isin, Number: n, Time: nanos.Time(e.time), Quantity: trading.Quantity(e.quantity), Price: e.price,
		Buyer: e.buyer.unpack(), Seller: e.seller.unpack(),
	}
}

// settledSince returns the latest trade that has settled, and reports whether it was made at t or later.
// If its time is not known, it reports instead whether a trade made at t would have settled by now.
func (m *Market) settledSince(l *listing, t time.Time) (trading.Trade, bool) {
	s := l.register.settled
	switch {
	case s == nil:
		return trading.Trade{}, false
	case s.time == 0:
		settles := m.settlementDate(calendar.DateOf(t))
		return trading.Trade{ISIN: l.isin, Number: s.number}, settles.Before(calendar.DateOf(m.time()))
	}
	return s.unpack(l.isin, s.number), s.time >= t.UnixNano()
}

// Trades returns an instrument's trades in the register, busted ones too, oldest first. A trade
// is kept until the end of its settlement day.
func (m *Market) Trades(isin trading.ISIN) ([]mistrade.Record, error) {
	l, err := m.lookUp(isin)
	if err != nil {
		return nil, err
	}
	records := make([]mistrade.Record, 0, len(l.register.trades))
	for i := range l.register.trades {
		if record, ok := l.Find(l.register.number(i)); ok {
			records = append(records, record)
		}
	}
	return records, nil
}

// Review returns the decision that a [Mistrade] command would bring now, with its working. It does not
// carry the decision out.
func (m *Market) Review(c Mistrade) (mistrade.Decision, error) {
	l, err := m.lookUp(c.ISIN)
	if err != nil {
		return mistrade.Decision{}, err
	}
	return m.decide(l, c.Request)
}

func (m *Market) decide(l *listing, request mistrade.Request) (mistrade.Decision, error) {
	return m.rules.Mistrade.Decide(l.class, request, m.time(), l)
}

func (m *Market) mistrade(l *listing, request mistrade.Request) error {
	decision, err := m.decide(l, request)
	if err != nil {
		return err
	}
	for _, finding := range decision.Findings {
		if finding.Busted {
			m.bust(l, finding.Trade.Number, book.CauseMistrade)
		} else {
			m.emit(l, book.Upheld).Trade = finding.Trade
		}
	}
	return nil
}

// bust cancels a trade. It puts no quantity back on the book, and leaves the dynamic price.
func (m *Market) bust(l *listing, n trading.TradeNumber, cause book.Cause) {
	record, _ := l.Find(n)
	l.register.find(n).busted = true
	e := m.emit(l, book.Busted)
	e.Trade, e.Cause = record.Trade, cause
}
