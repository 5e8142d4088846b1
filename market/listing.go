package market

import (
	"cmp"
	"fmt"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// listing is an instrument's book, and all that the market keeps beside it.
type listing struct {
	// Each book has a clock of its own, so that looking at one never fires its timers out of turn.
	clock      calendar.ManualClock
	book       *book.Book
	due        int64
	place      int32
	isin       trading.ISIN
	specialist trading.Member

	// The figures of the latest session, which is that of date.
	own     otr.Counts // the Specialist's
	monitor spread.Monitor
	others  map[trading.Member]*otr.Counts
	rfes    rfe.Figures
	date    calendar.Date
	month   spread.Month

	// What notices have set, if not zero.
	maxSpread   price.Percent
	minQuantity trading.Quantity

	// The Specialist's terms from the next session, and whether art. 8 binds it to MiFID.
	method    trading.Method
	agreement trading.Agreement
	bound     bool

	register register
}

func (m *Market) list(instrument trading.Instrument) error {
	if m.byISIN[instrument.ISIN] != nil {
		return faults.Refuse(trading.ErrDuplicate, fmt.Sprintf("%s has been listed already", instrument.ISIN), "")
	}
	if len(m.listings) >= m.rules.MaxInstruments {
		return faults.Refuse(trading.ErrFull, fmt.Sprintf("the market holds its limit of %d instruments", m.rules.MaxInstruments), "")
	}
	l := &listing{method: instrument.Method, agreement: instrument.Agreement}
	l.clock.Set(m.time())
	var err error
	if l.book, err = book.New(instrument, &l.clock, m.bookOptions...); err != nil {
		return err
	}
	m.add(l)
	m.startSession(l)
	l.monitor.SetPhase(m.time(), l.book.Phase())
	from := len(m.out.Events)
	m.emit(l, book.Listed).Phase = l.monitor.Phase
	m.settle(l, from)
	return nil
}

func (m *Market) add(l *listing) {
	instrument := l.book.Instrument()
	l.place, l.isin, l.specialist = int32(len(m.listings)), instrument.ISIN, instrument.Specialist
	m.listings, m.byISIN[l.isin] = append(m.listings, l), l
	if l.book.Phase() != calendar.Delisted {
		m.member(l.specialist).count(instrument.Type.Class(), +1)
	}
}

// obligations returns what the Specialist owes, notices included.
func (m *Market) obligations(l *listing) spread.Terms {
	terms, _ := m.rules.Spread.Terms(l.book.Instrument()) // both have been checked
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

func (l *listing) inSession() bool {
	return l.monitor.Phase != calendar.Closed && l.monitor.Phase != calendar.Delisted
}
