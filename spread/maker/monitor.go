package maker

import (
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/spread"
	"github.com/hicert-go/hicert/trading"
)

// Lapse is the longest that a side is free of the minimum quantity after a fill takes it below
// (art. 20). Refilling the side (reintegro) ends it sooner, and further fills do not prolong it.
const Lapse = 5 * time.Minute

// Monitor measures one market maker in one instrument. Give it Terms, then tell it the facts in
// order of time, each phase among them: a time before the last one is taken as the last one. Time
// is owed only from when it hears of continuous trading until it hears otherwise, and unless the
// maker is exempt. It takes the facts on trust, and a day with no time owed is met, so look at that
// time too. [Terms.Validate] checks terms that were made by hand.
//
// It is a plain value, so it can be copied and stored; read its fields, and set them by its methods.
type Monitor struct {
	Terms      Terms              `json:"terms"`
	Quote      trading.Quote      `json:"quote,omitzero"`
	Phase      calendar.Phase     `json:"phase,omitzero"`
	Conditions trading.Conditions `json:"conditions,omitzero"`
	// BidDue and AskDue are when each side's [Lapse] runs out, or zero if it had none at the last
	// fact.
	BidDue time.Time    `json:"bidDue,omitzero"`
	AskDue time.Time    `json:"askDue,omitzero"`
	Meter  spread.Meter `json:"meter"`
}

// StartDay forgets the time counted so far, and goes on under a new day's terms.
func (m *Monitor) StartDay(now time.Time, terms Terms) {
	m.SetTerms(now, terms)
	m.Meter.Presence = spread.Presence{}
}

// SetTerms notes a change of terms during the day, such as the start or end of bid-only quoting.
func (m *Monitor) SetTerms(now time.Time, terms Terms) {
	m.advance(now)
	m.Terms = terms
	m.settle()
}

// SetQuote notes a new quote. The zero quote is its removal. [spread.TwoSided] makes a quote of an
// Order Driven Specialist's orders.
func (m *Monitor) SetQuote(now time.Time, q trading.Quote) {
	m.advance(now)
	m.Quote = q
	m.settle()
}

// Trade notes a trade, which starts a [Lapse] if it takes a side below the minimum. The party that
// is the maker must have Quote set.
func (m *Monitor) Trade(t trading.Trade) {
	m.advance(t.Time)
	after, due := m.Quote.After(t), m.Meter.Since.Add(Lapse)
	// The ordinary minimum counts even in stress, which may end before the lapse does.
	if !m.Terms.short(m.Quote.Bid) && m.Terms.short(after.Bid) {
		m.BidDue = due
	}
	if !m.Terms.short(m.Quote.Ask) && m.Terms.short(after.Ask) {
		m.AskDue = due
	}
	m.Quote = after
	m.settle()
}

// SetPhase notes a change of phase. The close removes the quote, whether or not a log says so.
func (m *Monitor) SetPhase(now time.Time, phase calendar.Phase) {
	m.advance(now)
	if m.Phase = phase; phase == calendar.Closed {
		m.Quote, m.BidDue, m.AskDue = trading.Quote{}, time.Time{}, time.Time{}
	}
	m.settle()
}

// SetConditions notes that stress (art. 21) or an exemption starts or ends. Exempt stands both for
// one that the maker asked for (esenzione) and for one that the venue declared (esonero).
func (m *Monitor) SetConditions(now time.Time, c trading.Conditions) {
	m.advance(now)
	m.Conditions = c
	m.settle()
}

// State returns how the maker stands at now. It changes nothing.
func (m *Monitor) State(now time.Time) spread.State { return m.at(now).State }

// Day returns the verdict at now, with so much continuous trading still to come. It changes
// nothing.
func (m *Monitor) Day(now time.Time, remaining time.Duration) Day {
	return m.Terms.judge(m.at(now).Presence, remaining)
}

func (m *Monitor) at(now time.Time) spread.Meter {
	ahead := *m
	ahead.advance(now)
	return ahead.Meter
}

// advance counts the time up to now. It stops where each lapse runs out, since no fact marks that.
func (m *Monitor) advance(now time.Time) {
	first, second := m.BidDue, m.AskDue
	if second.Before(first) {
		first, second = second, first
	}
	for _, stop := range [...]time.Time{first, second, now} {
		if !stop.After(now) {
			m.Meter.Set(stop, m.Meter.State)
			m.settle()
		}
	}
}

// settle ends the lapses that are over, and sets the state that holds from the meter's time on.
func (m *Monitor) settle() {
	now := m.Meter.Since
	excused := func(due *time.Time, side trading.QuoteSide) bool {
		if !due.After(now) || !m.Terms.short(side) {
			*due = time.Time{}
		}
		return !due.IsZero()
	}
	bid, ask := excused(&m.BidDue, m.Quote.Bid), excused(&m.AskDue, m.Quote.Ask)
	m.Meter.Set(now, spread.State{
		Owed:   m.Phase == calendar.Continuous && !m.Conditions.Exempt,
		Faults: m.Terms.Under(m.Conditions).check(m.Quote, bid, ask),
	})
}
