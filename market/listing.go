package market

import (
	"cmp"
	"encoding/json"
	"fmt"
	"unique"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/internal/inside"
	"github.com/hicert-go/hicert/internal/revision"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// listing is an instrument's book, and all that the market keeps beside it.
//
// The order of the fields matters for speed. Those that a quote needs come first and end with link,
// which holds the book, so that they fill few cache lines. touch relies on this order.
type listing struct {
	book       *book.Book // points into link
	specialist trading.Member
	isin       trading.ISIN
	place      int32   // its index in Market.listings
	makers     *makers // only with Rules.MiFIDTest

	// The figures of the latest session, which is that of date.
	own     otr.Counts // the Specialist's
	monitor spread.Monitor

	// Each book has a clock of its own, so that looking at one never fires its timers out of turn.
	link inside.Link[book.Book, inside.BookControls[book.Notice, book.Option]]

	due    int64                          // when the book's next timer fires
	others map[trading.Member]*otr.Counts // of every member but the Specialist
	rfes   *rfe.Figures                   // nil until the session's first RFE
	month  spread.Month
	date   calendar.Date
	class  trading.Class

	// The method and agreement that hold from the next session. bound says that last month's firm quotes
	// hold the Specialist to the MiFID agreement (art. 8 a).
	method    trading.Method
	agreement trading.Agreement
	bound     bool

	// What notices have set, if not zero.
	maxSpread   price.Percent
	minQuantity trading.Quantity

	grounds  []ground // why it is under stress, exempt or halted, if it is
	register register
}

// touch brings the listing's fields that a quote needs into the processor's cache, by reading one in
// each cache line. The sum means nothing, and only keeps the compiler from dropping the reads.
func (l *listing) touch() uint64 {
	m := &l.monitor
	return uint64(len(l.specialist)) + uint64(l.own.Trades) + uint64(m.Quote.Bid.Quantity) +
		uint64(m.Meter.Presence.Firm) + uint64(l.link.UnixNano())
}

func (l *listing) rfeFigures() rfe.Figures {
	if l.rfes == nil {
		return rfe.Figures{}
	}
	return *l.rfes
}

func (m *Market) list(instrument trading.Instrument) error {
	if m.byISIN.get(&instrument.ISIN) != nil {
		return faults.Refuse(trading.ErrDuplicate, fmt.Sprintf("%s has been listed already", instrument.ISIN), "")
	}
	if len(m.listings) >= m.rules.MaxInstruments {
		return faults.Refuse(trading.ErrFull, fmt.Sprintf("the market holds its limit of %d instruments", m.rules.MaxInstruments), "")
	}
	l := &listing{method: instrument.Method, agreement: instrument.Agreement}
	l.link.Revision = &m.revision
	l.link.Set(m.time())
	var err error
	l.book, err = book.New(instrument, &l.link, m.bookOptions...)
	if err != nil {
		return err
	}
	m.add(l)
	l.monitor.SetPhase(m.time(), l.book.Phase())
	m.startSession(l)
	from := len(m.out.Events)
	m.emit(l, book.Listed).Phase = l.monitor.Phase
	m.settle(l, from)
	return m.applyStanding(l)
}

func (m *Market) add(l *listing) {
	instrument := l.book.Instrument()
	l.place, l.isin, l.class = int32(len(m.listings)), instrument.ISIN, instrument.Type.Class()
	// A Specialist's listings share one copy of its name, so checking it seldom waits for memory.
	l.specialist = unique.Make(instrument.Specialist).Value()
	m.listings = append(m.listings, l)
	m.byISIN.add(l)
	if l.book.Phase() != calendar.Delisted {
		m.member(l.specialist).count(l.class, +1)
	}
}

// obligations returns what the Specialist owes, notices included.
func (m *Market) obligations(l *listing) spread.Terms {
	terms, _ := m.rules.Spread.Terms(l.book.Instrument()) // it cannot fail: the rules and the instrument were checked
	terms.MaxSpread, terms.MinQuantity = cmp.Or(l.maxSpread, terms.MaxSpread), cmp.Or(l.minQuantity, terms.MinQuantity)
	return terms
}

// Obligations returns what an instrument's Specialist owes now or, while the book is closed, in
// the next session, with notices and stress taken into account.
func (m *Market) Obligations(isin trading.ISIN) (spread.Terms, error) {
	l, err := m.lookUp(isin)
	if err != nil {
		return spread.Terms{}, err
	}
	return m.obligations(l).Under(l.monitor.Conditions), nil
}

// terms returns what the venue publishes of an instrument.
func (m *Market) terms(l *listing) book.Listing {
	t := book.Listing{Instrument: l.book.Instrument(), Notice: l.link.Controls.Notice(), MaxSpread: l.maxSpread}
	t.Instrument.MinQuantity = cmp.Or(l.minQuantity, t.Instrument.MinQuantity)
	// Hours for all instruments are an exception to each one's own, and so are published as a notice is.
	if rules := &m.rules.Book; rules.Hours != (calendar.Hours{}) {
		n := cmp.Or(t.Notice, &book.Notice{})
		n.Hours, n.Timing.PreTrading = cmp.Or(n.Hours, rules.Hours), cmp.Or(n.Timing.PreTrading, rules.Timing.PreTrading)
		t.Notice = n
	}
	return t
}

// publishTerms puts the instrument's terms in an event.
func (m *Market) publishTerms(l *listing, e *book.Event) {
	if !m.revision.Has(revision.FeedLacksTerms) {
		text, _ := json.Marshal(m.terms(l)) // every field has been checked
		e.Terms = book.Published(text)
	}
}

func (l *listing) inSession() bool {
	return l.monitor.Phase != calendar.Closed && l.monitor.Phase != calendar.Delisted
}
