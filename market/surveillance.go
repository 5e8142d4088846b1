package market

import (
	"time"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// observe updates, from one of a listing's events, the Specialist's presence (art. 8), its use of the
// RFE (art. 23), the order-to-trade (OTR) counts (Trading Guide §8) and the register of trades.
func (m *Market) observe(l *listing, e *book.Event) {
	switch e.Kind {
	case book.Accepted:
		m.counts(l, e.Member).Enter(e.Open)
	case book.Modified:
		m.counts(l, e.Member).Modify(e.Replaced, e.Open)
	case book.Cancelled:
		// Only a cancellation that follows from the member's own order counts against it. Those by the
		// venue or by a kill switch do not.
		if e.Cause == book.CauseRequested || e.Cause == book.CauseIOC || e.Cause == book.CauseFOK {
			m.counts(l, e.Member).Cancel(e.Open)
		}
	case book.Quoted:
		countQuote(m.ownCounts(l), &l.monitor.Quote, &e.Quote)
		l.monitor.SetQuote(e.Time, e.Quote)
	case book.Unquoted:
		if e.Cause == book.CauseRequested {
			m.counts(l, e.Member).Unquote(e.Quote)
		}
		l.monitor.SetQuote(e.Time, trading.Quote{})
	case book.Traded:
		m.countTrade(l, &e.Trade, (*otr.Counts).Trade)
		l.monitor.Trade(e.Trade)
		m.record(l, &e.Trade)
	case book.Busted:
		// Only the latest session's counts are kept, so the bust of an older trade changes none.
		if calendar.DateOf(e.Trade.Time) == l.date {
			m.countTrade(l, &e.Trade, (*otr.Counts).Bust)
		}
	case book.RFEOpened:
		if l.rfes == nil {
			l.rfes = new(rfe.Figures)
		}
		l.rfes.Open()
		m.openRFEs++
	case book.RFEClosed:
		e.Conditions = l.monitor.Conditions
		l.rfes.Close(e.Result, e.Conditions)
		m.openRFEs--
	case book.StressChanged, book.ExemptionChanged:
		l.monitor.SetConditions(e.Time, e.Conditions)
	case book.Listed:
		m.publishTerms(l, e)
	case book.TermsChanged:
		m.publishTerms(l, e)
		m.renewObligations(l, e.Time)
	case book.ReferenceSet:
		m.renewObligations(l, e.Time)
	case book.PhaseChanged:
		m.observePhase(l, e.Time, e.Phase)
	default:
	}
	if l.makers != nil {
		l.makers.observe(l, e)
	}
}

func (m *Market) renewObligations(l *listing, at time.Time) {
	if l.inSession() {
		l.monitor.SetTerms(at, m.obligations(l))
	}
}

// counts returns a member's OTR counts, for the caller to add to. At the member's first order of the
// session it also notes the listing, where the kill switch will look for its orders.
func (m *Market) counts(l *listing, name trading.Member) *otr.Counts {
	if name == l.specialist {
		return m.ownCounts(l)
	}
	if l.others == nil {
		l.others = map[trading.Member]*otr.Counts{}
	}
	counts := l.others[name]
	if counts == nil {
		counts = new(otr.Counts)
		l.others[name] = counts
	}
	if counts.Orders == 0 {
		m.markActive(l, name)
	}
	return counts
}

// ownCounts is [Market.counts] for the Specialist, whose counts are kept outside the map because every
// quote adds to them.
func (m *Market) ownCounts(l *listing) *otr.Counts {
	if l.own.Orders == 0 {
		m.markActive(l, l.specialist)
	}
	return &l.own
}

func (m *Market) markActive(l *listing, name trading.Member) {
	mb := m.member(name)
	mb.active = append(mb.active, l)
}

// countQuote counts as [otr.Counts.Quote] does: each side of the old quote as a cancellation, and each
// side of the next as an order, which weigh the same. It takes pointers, since copying both quotes would
// cost more than the counting.
func countQuote(counts *otr.Counts, old, next *trading.Quote) {
	count := func(side trading.QuoteSide) {
		if !side.IsZero() {
			counts.Enter(side.Quantity)
		}
	}
	count(old.Bid)
	count(old.Ask)
	count(next.Bid)
	count(next.Ask)
}

// countTrade counts a trade for both its members, and once if they are the same.
func (m *Market) countTrade(l *listing, t *trading.Trade, count func(*otr.Counts, trading.Quantity)) {
	count(m.counts(l, t.Buyer.Member), t.Quantity)
	if t.Seller.Member != t.Buyer.Member {
		count(m.counts(l, t.Seller.Member), t.Quantity)
	}
}

func (m *Market) observePhase(l *listing, at time.Time, phase calendar.Phase) {
	wasInSession := l.inSession()
	l.monitor.SetPhase(at, phase)
	switch {
	case l.inSession() && !wasInSession:
		m.startSession(l)
	case wasInSession && !l.inSession():
		l.month.Add(l.monitor.Day(m.time(), 0), m.rules.Spread)
		m.endMakersDay(l)
	}
	if phase == calendar.Closed {
		m.renewAgreement(l)
	}
	if phase == calendar.Delisted {
		m.member(l.specialist).count(l.class, -1)
	}
}

// startSession starts the day's figures anew. Until now a bust could change the last session's,
// so only now do they go into the month's totals.
func (m *Market) startSession(l *listing) {
	m.addSession(l, m.member)
	today := calendar.DateOf(m.time())
	if today.FirstOfMonth() != l.date.FirstOfMonth() {
		l.month = spread.Month{}
	}
	l.date, l.own, l.others, l.rfes = today, otr.Counts{}, nil, nil
	l.monitor.StartDay(m.time(), m.obligations(l))
	if m.rules.MiFIDTest && l.inSession() {
		l.makers = newMakers()
	}
}
